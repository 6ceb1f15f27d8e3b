//! Screen tests: `run` on an emulator of its own, on virtual time, with a finger and an eye.

mod pictures;
mod widgets;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use tokio::time::sleep;
use uarttft::{
    Error,
    script::{Panel, PanelStep, Script, Target},
    text::TextError,
};
use uarttft_emulator::{Emulator, Machine, Source};

use self::widgets::{Place, Widgets};

/// Virtual time never runs out, so a `wait-for` that nothing can satisfy would spin for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(600);
/// How often the firmware looks at the finger.
const TICK: Duration = Duration::from_millis(10);
/// The pause after a finger is lifted, in which the screen reacts.
const REST: Duration = Duration::from_millis(100);

type Point = (u16, u16);

/// The panel of an emulator that runs one script.
pub(crate) struct TestPanel {
    pub(crate) emulator: Emulator,
    widgets: Widgets,
    /// Where the script's file names start from.
    folder: PathBuf,
    /// Whether `expect-screen` accepts what it sees.
    update: bool,
}

impl TestPanel {
    /// Stops the real clock, and starts the emulator for a script that is at `path`.
    pub(crate) fn start(
        source: Source,
        script: &mut Script,
        path: &Path,
        baud: Option<u32>,
        update: bool,
    ) -> Self {
        tokio::time::pause();
        script.limit_waits(LONGEST_WAIT);
        let mut settings = uarttft_emulator::Options::default();
        settings.baud = baud.and_then(std::num::NonZeroU32::new);
        settings.fixed_clock = script.check_without_panel().is_err();
        Self {
            widgets: Widgets::new(&source),
            emulator: Emulator::in_runtime(source, &settings),
            folder: path.parent().unwrap_or(Path::new("")).into(),
            update,
        }
    }

    fn locate(&self, target: &Target) -> Result<Point, Error> {
        match target {
            Target::Point(x, y) => Ok((*x, *y)),
            Target::Widget(name) => self.widgets.find(name, self.place()),
            _ => Err(TextError::new("this kind of target is not known").into()),
        }
    }

    fn place(&self) -> Place {
        self.emulator.with_machine(Place::of)
    }

    fn on_panel(&self, (x, y): Point) -> Result<Point, Error> {
        let point = self
            .emulator
            .with_machine(|machine| machine.panel_point(x, y));
        point.ok_or_else(|| {
            let picture = self.emulator.with_machine(Machine::upright_picture);
            let (width, height) = (picture.width(), picture.height());
            TextError::new(format!("{x} {y} is off the panel of {width}x{height}")).into()
        })
    }

    /// Presses, moves in a straight line, and lifts.
    async fn stroke(&self, from: Point, to: Point, time: Duration) -> Result<(), Error> {
        let (from, to) = (self.on_panel(from)?, self.on_panel(to)?);
        let moves = if from == to {
            0
        } else {
            time.div_duration_f64(TICK).clamp(1.0, 1000.0) as u32
        };
        self.emulator.touch(from.0, from.1).await;
        for step in 1..=moves {
            let share = f64::from(step) / f64::from(moves);
            let between = |a: u16, b: u16| {
                (f64::from(a) + (f64::from(b) - f64::from(a)) * share).round() as u16
            };
            let ((x, y), pause) = (
                (between(from.0, to.0), between(from.1, to.1)),
                sleep(time / moves),
            );
            tokio::join!(self.emulator.touch(x, y), pause);
        }
        sleep(if moves == 0 { time } else { TICK }).await;
        self.emulator.release().await;
        sleep(REST).await;
        Ok(())
    }

    async fn tap(&mut self, point: Point, time: Duration) -> Result<(), Error> {
        let before = self.place();
        self.stroke(point, point, time).await?;
        self.widgets.tapped(point, before, self.place());
        Ok(())
    }
}

impl Panel for TestPanel {
    async fn perform(&mut self, step: &PanelStep) -> Result<(), Error> {
        let picture = || self.emulator.with_machine(Machine::upright_picture);
        match step {
            PanelStep::Tap(target, time) => self.tap(self.locate(target)?, *time).await,
            PanelStep::Drag(from, to, time) => {
                self.stroke(self.locate(from)?, self.locate(to)?, *time)
                    .await
            }
            PanelStep::Type(text) => {
                for key in self.widgets.keys_for(text, self.place())? {
                    self.tap(key, REST).await?;
                }
                Ok(())
            }
            PanelStep::Screenshot(file) => pictures::save(&self.folder.join(file), &picture()),
            PanelStep::ExpectScreen(file) => {
                pictures::expect(&self.folder.join(file), &picture(), self.update)
            }
            _ => Err(TextError::new("the emulator does not know this step").into()),
        }
    }
}
