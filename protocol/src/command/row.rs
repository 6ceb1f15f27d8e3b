//! What a row of the opcode table holds, and the macro that expands the table.

use core::num::NonZeroU8;

use super::{Opcode, field::Kind};

/// What a successful reply carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReplyForm {
    /// The request's first parameter, and a status.
    Status,
    /// A status. Firmwares disagree on the byte before it, so that cannot identify the request.
    BareStatus,
    Ready,
    Version,
    Clock,
    Register,
    /// Anything, since the opcode is not in the table.
    Unknown,
}

/// Whether a command may be sent again when its reply is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resend {
    /// Running it twice is the same as running it once.
    Safe,
    /// Likewise, but only if no other request is in flight with it: it changes what its neighbours
    /// do, it reads what they change, or an event can pass for its reply.
    Alone,
    /// It must not run twice.
    Once,
}

/// How long a screen may work on a command before it replies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It draws nothing.
    Quick,
    /// It draws one thing.
    Draw,
    /// It runs a whole macro, or restarts the screen.
    Slow,
    /// It waits for a person.
    User,
}

/// The part of a row that the codec and the link act on.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// The length of a request's body, unless it ends in text.
    pub(crate) length: Option<NonZeroU8>,
    pub(crate) reply: ReplyForm,
    pub(crate) resend: Resend,
    pub(crate) pace: Pace,
}

impl Rules {
    /// Customer code may do anything, so it is never sent twice.
    pub(crate) const UNKNOWN: Self = Self {
        length: None,
        reply: ReplyForm::Unknown,
        resend: Resend::Once,
        pace: Pace::Draw,
    };
}

/// The length of a body with these parameters, opcode included. Text has no fixed length.
pub(crate) const fn fixed_length(mut kinds: &[Kind]) -> Option<NonZeroU8> {
    let mut length = 1;
    while let [kind, rest @ ..] = kinds {
        if matches!(kind, Kind::Text) {
            return None;
        }
        length += kind.size();
        kinds = rest;
    }
    NonZeroU8::new(length)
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
        !matches!(self.rules().reply, ReplyForm::Unknown)
    }

    /// The length of a request's body, opcode included; `None` for text and for unknown opcodes.
    pub const fn body_length(self) -> Option<usize> {
        match self.rules().length {
            Some(length) => Some(length.get() as usize),
            None => None,
        }
    }

    /// Whether running it twice does no harm, so that it can be sent again when a reply is lost.
    pub const fn is_safe_to_resend(self) -> bool {
        !matches!(self.rules().resend, Resend::Once)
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

            pub(crate) const fn rules(self) -> Rules {
                match self.0 {
                    $($code => const {
                        Rules {
                            length: fixed_length(&[$($(<$type>::KIND),*)?]),
                            reply: ReplyForm::$reply,
                            resend: Resend::$resend,
                            pace: Pace::$pace,
                        }
                    },)*
                    _ => Rules::UNKNOWN,
                }
            }
        }

        /// A request of the command protocol. Text is borrowed, and already in the screen's encoding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        // Rust asks for this before it lets each variant have its opcode as its discriminant.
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
            pub const fn opcode(&self) -> Opcode {
                Opcode(match self {
                    $(Self::$variant { .. } => $code,)*
                    Self::Raw([code, ..]) => *code,
                    Self::Raw([]) => 0,
                })
            }

            // Inlined into a call that names one command, the match shrinks to that command's arm.
            // With the three callers that lead here, that saves the Cortex-M example 980 bytes.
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
