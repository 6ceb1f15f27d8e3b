//! Reads case files.

use std::{str::FromStr, time::Duration};

use uarttft_image::{Area, Point, Size};

use crate::{
    Error,
    case::{Action, Case, Step},
    check::Check,
    picture::rgb565,
    wire::{Framing, Pattern},
};

/// The most bytes on one line, after repeats.
const MAX_BYTES: usize = 1 << 16;
/// The longest wait, in milliseconds.
const MAX_WAIT: u64 = 600_000;

/// How long a `tap` holds the finger down, and then up.
const TAP: Duration = Duration::from_millis(50);

const COLOURS: [(&str, [u8; 3]); 11] = [
    ("black", [0, 0, 0]),
    ("white", [255, 255, 255]),
    ("gray", [128, 128, 128]),
    ("red", [255, 0, 0]),
    ("lime", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
    ("navy", [0, 0, 128]),
    ("maroon", [128, 0, 0]),
];

impl Case {
    pub(crate) fn empty(name: &str) -> Self {
        Self {
            name: name.into(),
            steps: Vec::new(),
            any_project: false,
        }
    }

    /// Whether a file's text is only comments.
    pub(crate) fn has_no_steps(text: &str) -> bool {
        text.lines().all(|line| without_comment(line).is_empty())
    }

    /// Reads the cases in a file's text. Without a `case` line the file is one case, called `name`.
    pub fn parse(name: &str, text: &str) -> Result<Vec<Self>, Error> {
        let (mut cases, mut case) = (Vec::new(), Self::empty(name));
        for (text, line) in text.replace("\r\n", "\n").split(['\n', '\r']).zip(1..) {
            let text = without_comment(text);
            let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            match word.to_ascii_lowercase().as_str() {
                "" => {}
                "case" => cases.push(std::mem::replace(&mut case, Self::empty(rest.trim()))),
                "any-project" => case.any_project = true,
                word => {
                    let syntax = |problem| Error::Syntax {
                        file: format!("{name}.case"),
                        line,
                        problem,
                    };
                    let step = |action| Step {
                        line,
                        text: text.into(),
                        action,
                    };
                    case.steps
                        .push(step(action(word, rest.trim()).map_err(syntax)?));
                    if word == "tap" {
                        case.steps
                            .extend([Action::Wait(TAP), Action::Lift, Action::Wait(TAP)].map(step));
                    }
                }
            }
        }
        cases.push(case);
        cases.retain(|case| !case.steps.is_empty());
        if cases.is_empty() {
            return Err(Error::Syntax {
                file: format!("{name}.case"),
                line: 1,
                problem: "it has no steps".into(),
            });
        }
        Ok(cases)
    }
}

/// A comment starts a line, or follows a step as `# ` outside quotes, which tells it from a colour.
fn without_comment(line: &str) -> &str {
    let line = line.trim();
    let unquoted = |&at: &usize| line[..at].matches('"').count().is_multiple_of(2);
    let start = if line.starts_with('#') {
        Some(0)
    } else {
        line.match_indices("# ").map(|(at, _)| at).find(unquoted)
    };
    line[..start.unwrap_or(line.len())].trim_end()
}

fn action(word: &str, rest: &str) -> Result<Action, String> {
    let mut words: Vec<&str> = rest.split_whitespace().collect();
    let roughly =
        matches!(word, "pixel" | "area" | "box") && words.pop_if(|last| *last == "~").is_some();
    let point = |x, y| {
        Ok::<_, String>(Point {
            x: number(x)?,
            y: number(y)?,
        })
    };
    let area = |x, y, w, h| {
        Ok::<_, String>(Area {
            at: point(x, y)?,
            size: Size {
                width: number(w)?,
                height: number(h)?,
            },
        })
    };
    Ok(match (word, &words[..]) {
        ("send", [_, ..]) => Action::Send(fixed(rest)?),
        ("expect", [_, ..]) => Action::Expect(pattern(rest)?),
        ("wait", [time]) => match number(time)? {
            time @ ..=MAX_WAIT => Action::Wait(Duration::from_millis(time)),
            _ => return Err(format!("a wait is at most {MAX_WAIT} ms")),
        },
        ("touch" | "tap", &[x, y]) => Action::Touch(Some(point(x, y)?)),
        ("release", []) => Action::Touch(None),
        ("backlight", [duty]) => Action::Backlight(number(duty.trim_end_matches('%'))?),
        ("sound", []) => Action::Sound(true),
        ("silence", []) => Action::Sound(false),
        ("mark", []) => Action::Mark,
        ("changed", []) => Action::Look(Check::Changed),
        ("unchanged", []) => Action::Look(Check::Unchanged),
        ("qr", [_, ..]) => Action::Look(Check::Qr(fixed(rest)?)),
        ("screen", [c]) => Action::Look(Check::Screen(colour(c)?)),
        ("no", [c]) => Action::Look(Check::No(colour(c)?)),
        ("pixel", &[x, y, c]) => Action::Look(Check::Area {
            area: area(x, y, "1", "1")?,
            colour: colour(c)?,
            roughly,
        }),
        ("area", &[x, y, w, h, c]) => Action::Look(Check::Area {
            area: area(x, y, w, h)?,
            colour: colour(c)?,
            roughly,
        }),
        ("box", &[x, y, w, h, c]) => Action::Look(Check::Box {
            area: area(x, y, w, h)?,
            colour: colour(c)?,
            roughly,
        }),
        ("within", &[x, y, w, h, c]) => Action::Look(Check::Within {
            area: area(x, y, w, h)?,
            colour: colour(c)?,
        }),
        _ => return Err(usage(word)),
    })
}

fn usage(word: &str) -> String {
    let arguments = match word {
        "send" | "expect" | "qr" => "bytes",
        "wait" => "milliseconds",
        "touch" | "tap" => "X Y",
        "backlight" => "a percentage",
        "screen" | "no" => "COLOUR",
        "pixel" => "X Y COLOUR",
        "area" | "box" | "within" => "X Y WIDTH HEIGHT COLOUR",
        "release" | "sound" | "silence" | "mark" | "changed" | "unchanged" => "nothing",
        _ => {
            return format!(
                "{word:.40?} is not a step; the usual ones are send, expect, wait, touch and release"
            );
        }
    };
    format!("`{word}` takes {arguments}")
}

fn number<T: FromStr>(word: &str) -> Result<T, String> {
    word.parse()
        .map_err(|_| format!("{word:?} is not a number that fits here"))
}

fn colour(word: &str) -> Result<u16, String> {
    let named = COLOURS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|&(_, rgb)| rgb);
    let written = || fixed(word.strip_prefix('#')?).ok()?.try_into().ok();
    named
        .or_else(written)
        .map(rgb565)
        .ok_or_else(|| format!("{word:?} is not a colour; write it as #rrggbb"))
}

fn fixed(text: &str) -> Result<Vec<u8>, String> {
    pattern(text)?
        .into_iter()
        .collect::<Option<_>>()
        .ok_or("`??` can only be expected".into())
}

/// Reads hex, `??`, quoted text, frames in brackets, and `*N`, which repeats what stands before it.
fn pattern(mut text: &str) -> Result<Pattern, String> {
    const OPENERS: [(&str, Framing); 3] = [
        ("[", Framing::Command),
        ("var[", Framing::Variable),
        ("long[", Framing::Long),
    ];
    let word_end = |text: &str| {
        text.find(|c: char| c.is_whitespace() || "[]\"*".contains(c))
            .unwrap_or(text.len())
    };
    let mut bytes = Pattern::new();
    let mut open: Option<(Framing, usize)> = None;
    // Where the item starts that a `*` would repeat.
    let mut item = 0;
    while !text.is_empty() {
        let opener = OPENERS.iter().find(|(word, _)| {
            text.get(..word.len())
                .is_some_and(|w| w.eq_ignore_ascii_case(word))
        });
        let used = if let Some(&(word, framing)) = opener {
            item = bytes.len();
            if open.replace((framing, item)).is_some() {
                return Err("a `]` is missing".into());
            }
            word.len()
        } else if text.starts_with(']') {
            let (framing, start) = open.take().ok_or("a `[` is missing")?;
            let body = bytes.split_off(start);
            bytes.extend(
                framing
                    .wrap(&body)
                    .ok_or("the frame is too long for its length field")?,
            );
            item = start;
            1
        } else if let Some(rest) = text.strip_prefix('"') {
            let (quoted, _) = rest.split_once('"').ok_or("a `\"` is missing")?;
            item = bytes.len();
            bytes.extend(quoted.bytes().map(Some));
            quoted.len() + 2
        } else if let Some(rest) = text.strip_prefix('*') {
            let (count, repeated) = (&rest[..word_end(rest)], bytes.split_off(item));
            let length = repeated
                .len()
                .saturating_mul(number(count)?)
                .min(MAX_BYTES + 1);
            bytes.extend(repeated.iter().cycle().take(length));
            count.len() + 1
        } else {
            let word = &text[..word_end(text)];
            item = bytes.len();
            bytes.extend(
                hex_word(word).ok_or_else(|| format!("{word:.40?} is not pairs of hex digits"))?,
            );
            word.len()
        };
        if bytes.len() > MAX_BYTES {
            return Err(format!("a line holds at most {MAX_BYTES} bytes"));
        }
        text = text[used..].trim_start();
    }
    open.map_or(Ok(bytes), |_| Err("a `]` is missing".into()))
}

fn hex_word(word: &str) -> Option<Pattern> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let pairs = word.as_bytes().chunks(2).map(|pair| match *pair {
        [b'?', b'?'] => Some(None),
        [high, low] => Some(Some((digit(high)? << 4 | digit(low)?) as u8)),
        _ => None,
    });
    pairs.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only_action(line: &str) -> Action {
        Case::parse("test", line)
            .unwrap()
            .remove(0)
            .steps
            .remove(0)
            .action
    }

    #[test]
    fn brackets_add_the_framing() {
        assert_eq!(
            only_action("send [80 00]"),
            only_action("SEND aa80001b98e41b11ee")
        );
        assert_eq!(
            only_action("send var[10 2001 \"QRST\"]"),
            only_action("send 5AA509 10 2001 51525354 BC43")
        );
    }

    #[test]
    fn a_star_repeats_the_item_before_it() {
        assert_eq!(
            only_action("send 01 0203*2 \"# \"*2 # comment"),
            Action::Send(b"\x01\x02\x03\x02\x03# # ".into())
        );
        assert_eq!(
            only_action("send [80 00]*2"),
            only_action("send [80 00] [80 00]")
        );
    }

    #[test]
    fn an_open_byte_leaves_the_crc_open() {
        assert_eq!(
            only_action("expect [8D ??]"),
            only_action("expect AA 8D ?? ???? E41B11EE")
        );
    }

    #[test]
    fn mistakes_name_the_line_and_the_cause() {
        for (step, cause) in [
            ("send [80 0]", "\"0\" is not pairs of hex digits"),
            ("send [80 00", "a `]` is missing"),
            ("send 00*99999999999", "a line holds at most 65536 bytes"),
            ("send ??", "`??` can only be expected"),
            ("touch 1", "`touch` takes X Y"),
            ("wait 9999999", "a wait is at most 600000 ms"),
            (
                "screen teal",
                "\"teal\" is not a colour; write it as #rrggbb",
            ),
        ] {
            let error = Case::parse("mine", &format!("# First line.\r\n{step}")).unwrap_err();
            assert_eq!(error.to_string(), format!("mine.case, line 2: {cause}"));
        }
    }
}
