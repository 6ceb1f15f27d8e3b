//! The steps of a script that touch the panel or look at it. No serial line can do that, so
//! whoever runs the script brings a [`Panel`].

use std::{path::PathBuf, time::Duration};

use uarttft_protocol::text::{TextError, integer};

use super::take_duration;
use crate::Error;

/// How long a finger stays down in a `tap`, unless `for` says otherwise.
const TAP_TIME: Duration = Duration::from_millis(100);
/// How long a `drag` takes, unless `for` says otherwise.
const DRAG_TIME: Duration = Duration::from_millis(300);

/// Where a finger goes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Pixels from the top left corner, as the user sees the panel.
    Point(u16, u16),
    /// The widget with this name, caption or variable.
    Widget(String),
}

/// A step that needs a [`Panel`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PanelStep {
    /// `tap X Y` or `tap NAME`, held for a time.
    Tap(Target, Duration),
    /// `drag X Y X Y`, from one place to another in a time.
    Drag(Target, Target, Duration),
    /// `type TEXT`: taps these keys of the open keypad, and then its OK.
    Type(String),
    /// `screenshot FILE`.
    Screenshot(PathBuf),
    /// `expect-screen FILE`.
    ExpectScreen(PathBuf),
}

/// A finger and an eye on a screen, such as an emulator can offer.
pub trait Panel: Send {
    /// Carries out a step. A failed expectation is an [`Error::Unmet`].
    fn perform(&mut self, step: &PanelStep) -> impl Future<Output = Result<(), Error>> + Send;
}

/// The panel of a screen that is only reached through its line.
pub(super) struct OutOfReach;

impl Panel for OutOfReach {
    async fn perform(&mut self, _: &PanelStep) -> Result<(), Error> {
        Err(out_of_reach().into())
    }
}

pub(super) fn out_of_reach() -> TextError {
    TextError::new(
        "only the emulator can be touched and looked at: run this in a script, with --port emulator:PROJECT",
    )
}

impl PanelStep {
    /// `None` if `verb` is not one of these steps.
    pub(super) fn parse(verb: &str, words: &[String]) -> Option<Result<Self, TextError>> {
        let text = |usage: &str| match words.join(" ") {
            text if text.is_empty() => Err(TextError::new(format!("write `{verb} {usage}`"))),
            text => Ok(text),
        };
        // A script from Windows names its files with the other slash.
        let file = || text("FILE.png").map(|name| PathBuf::from(name.replace('\\', "/")));
        Some(match verb {
            "tap" => tap(words),
            "drag" => drag(words),
            "type" => text("TEXT").map(Self::Type),
            "screenshot" => file().map(Self::Screenshot),
            "expect-screen" => file().map(Self::ExpectScreen),
            _ => return None,
        })
    }
}

fn tap(words: &[String]) -> Result<PanelStep, TextError> {
    let (words, time) = take_duration(words, "for", 1)?;
    let target = match words {
        [] => return Err(TextError::new("write `tap X Y`, or `tap NAME`")),
        [x, y] if integer(x).is_some() && integer(y).is_some() => point(x, y)?,
        caption => Target::Widget(caption.join(" ")),
    };
    Ok(PanelStep::Tap(target, time.unwrap_or(TAP_TIME)))
}

fn drag(words: &[String]) -> Result<PanelStep, TextError> {
    let (words, time) = take_duration(words, "for", 2)?;
    let widget = |name: &String| Target::Widget(name.clone());
    let (from, to) = match words {
        [x1, y1, x2, y2] => (point(x1, y1)?, point(x2, y2)?),
        [from, x, y] if integer(from).is_none() => (widget(from), point(x, y)?),
        [x, y, to] if integer(to).is_none() => (point(x, y)?, widget(to)),
        [from, to] if integer(from).is_none() => (widget(from), widget(to)),
        _ => {
            return Err(TextError::new(
                "write `drag X Y X Y`, from the first point to the second; a widget's name may stand for a point",
            ));
        }
    };
    Ok(PanelStep::Drag(from, to, time.unwrap_or(DRAG_TIME)))
}

fn point(x: &str, y: &str) -> Result<Target, TextError> {
    let pixel = |word: &str| integer(word).and_then(|number| u16::try_from(number).ok());
    let point = pixel(x).zip(pixel(y)).map(|(x, y)| Target::Point(x, y));
    point.ok_or_else(|| TextError::new(format!("`{x} {y}` is not a point: count pixels from 0")))
}
