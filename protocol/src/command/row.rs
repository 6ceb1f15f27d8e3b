//! What a row of the opcode table holds, and the macro that expands the table.

use super::{Opcode, field::Kind};

/// What a successful reply carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReplyForm {
    Status,
    Ready,
    Version,
    Clock,
    Register,
}

/// Whether running a command twice is the same as running it once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resend {
    Safe,
    Once,
}

/// How long a screen may work on a command before it replies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    Quick,
    Draw,
    Slow,
    User,
}

/// The part of a row that a microcontroller needs, packed so that the table costs a byte a row.
#[derive(Clone, Copy)]
pub(crate) struct Rules(u8);

impl Rules {
    const TEXT: u8 = 0x0F;
    const ONCE: u8 = 0x10;
    const KNOWN: u8 = 0x80;
    /// Customer code may do anything, so it is never sent twice.
    pub(crate) const UNKNOWN: Self = Self(Self::TEXT | Self::ONCE | (Pace::Draw as u8) << 5);

    pub(crate) const fn new(mut kinds: &[Kind], resend: Resend, pace: Pace) -> Self {
        let mut length = 1;
        while let [kind, rest @ ..] = kinds {
            length = if matches!(kind, Kind::Text) {
                Self::TEXT
            } else {
                length + kind.size()
            };
            kinds = rest;
        }
        let once = if matches!(resend, Resend::Once) {
            Self::ONCE
        } else {
            0
        };
        Self(Self::KNOWN | length | once | (pace as u8) << 5)
    }

    pub(crate) const fn pace(self) -> Pace {
        match self.0 >> 5 & 3 {
            0 => Pace::Quick,
            1 => Pace::Draw,
            2 => Pace::Slow,
            _ => Pace::User,
        }
    }
}

/// One parameter of a command.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "text"),
    expect(dead_code, reason = "only the text form reads it")
)]
pub(crate) struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
}

/// The part of a row that people read.
#[derive(Debug)]
#[cfg_attr(
    not(feature = "text"),
    expect(dead_code, reason = "only the text form reads all of it")
)]
pub(crate) struct Row {
    pub(crate) opcode: Opcode,
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) parameters: &'static [Parameter],
}

impl Opcode {
    /// Its name in the text form, if the table has it.
    pub fn name(self) -> Option<&'static str> {
        self.row().map(|row| row.name)
    }

    /// The opcode with this name in the text form.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ROWS
            .iter()
            .find(|row| row.name == name)
            .map(|row| row.opcode)
    }

    pub(crate) fn row(self) -> Option<&'static Row> {
        Self::ROWS.iter().find(|row| row.opcode == self)
    }

    /// Whether the table has it.
    pub const fn is_known(self) -> bool {
        self.rules().0 & Rules::KNOWN != 0
    }

    /// The length of a request's body, opcode included; `None` for text and for unknown opcodes.
    pub const fn body_length(self) -> Option<usize> {
        match self.rules().0 & Rules::TEXT {
            Rules::TEXT => None,
            length => Some(length as usize),
        }
    }

    /// Whether running it twice does no harm, so that it can be sent again when a reply is lost.
    pub const fn is_safe_to_resend(self) -> bool {
        self.rules().0 & Rules::ONCE == 0
    }
}

macro_rules! opcodes {
    ($(
        #[doc = $help:literal]
        $code:literal $constant:ident $name:literal $variant:ident $({ $($field:ident: $type:ty),* })?
            => $reply:ident, $resend:ident, $pace:ident;
    )*) => {
        /// The first byte of a body. Screens carry customer code, so any value may occur.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct Opcode(pub u8);

        impl<'a> Opcode {
            $(#[doc = $help] pub const $constant: Self = Self($code);)*

            /// Every opcode in the table.
            pub const ALL: &'static [Self] = &[$(Self($code)),*];

            pub(crate) const ROWS: &'static [Row] = &[$(Row {
                opcode: Self($code),
                name: $name,
                help: $help.trim_ascii(),
                parameters: &[$($(Parameter { name: stringify!($field), kind: <$type>::KIND }),*)?],
            }),*];

            /// Indexed by the low seven bits: every opcode in the table has the eighth set.
            const RULES: [Rules; 128] = {
                let mut rules = [Rules::UNKNOWN; 128];
                $(rules[$code - 0x80] = Rules::new(&[$($(<$type>::KIND),*)?], Resend::$resend, Pace::$pace);)*
                rules
            };

            pub(crate) const fn rules(self) -> Rules {
                let rules = &Self::RULES;
                if self.0 < 0x80 { Rules::UNKNOWN } else { rules[self.0 as usize - 0x80] }
            }

            pub(crate) const fn reply_form(self) -> ReplyForm {
                match self.0 {
                    $($code => ReplyForm::$reply,)*
                    _ => ReplyForm::Status,
                }
            }
        }

        /// A request of the command protocol. Text is borrowed, and already in the screen's encoding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Command<'a> {
            /// Any body, for opcodes that the table lacks. [`Command::parse`] never gives this.
            Raw(&'a [u8]) = 0,
            $(
                #[doc = $help]
                $variant $({ $(#[doc = concat!("The `", stringify!($field), "` parameter.")] $field: $type),* })? = $code,
            )*
        }

        impl<'a> Command<'a> {
            /// Reads the body of a frame.
            pub fn parse(body: &'a [u8]) -> Result<Self, ParseError> {
                let (&code, input) = body.split_first().ok_or(ParseError::WrongLength)?;
                if Opcode(code).body_length().is_some_and(|length| length != body.len()) {
                    return Err(ParseError::WrongLength);
                }
                match code {
                    $($code => {
                        let _rest = input;
                        $($(let Ok((_rest, $field)) = <$type>::read(_rest) else {
                            return Err(ParseError::WrongLength);
                        };)*)?
                        Ok(Self::$variant $({ $($field),* })?)
                    })*
                    _ => Err(ParseError::UnknownOpcode),
                }
            }

            /// Its first byte.
            #[inline]
            pub const fn opcode(&self) -> Opcode {
                Opcode(match self {
                    $(Self::$variant { .. } => $code,)*
                    Self::Raw([code, ..]) => *code,
                    Self::Raw([]) => 0,
                })
            }

            #[inline(always)]
            pub(crate) fn body(&self) -> Body<'a> {
                let mut body = Body::default();
                match *self {
                    $(Self::$variant $({ $($field),* })? => {
                        u8::write($code, &mut body);
                        $($(Field::write($field, &mut body);)*)?
                    })*
                    Self::Raw(bytes) => Field::write(bytes, &mut body),
                }
                body
            }
        }
    };
}
pub(crate) use opcodes;
