//! Plays a case to a target.

use std::{io, time::Duration};

use crate::{
    Picture, Target,
    case::{Action, Case, Step},
    report::{Failure, Verdict},
    wire::{self, Dialect, Frame, hex},
};

/// How long a frame may take. Stock screens need over a second to start, or to draw a large JPEG.
pub(crate) const PATIENCE: Duration = Duration::from_secs(3);
/// How long the line must be silent to count as quiet.
const QUIET: Duration = Duration::from_millis(30);
/// Bytes from a target without a frame among them, after which it is taken to be babbling.
const MAX_JUNK: usize = 1 << 17;
/// The opcode of the frame that a screen sends when it has started.
pub(crate) const POWER_ON: u8 = 0x9A;
/// The status of an opcode that is not built in.
pub(crate) const NO_SUCH_COMMAND: u8 = 0x02;

/// A target, with what it has sent cut into frames.
pub(crate) struct Session<'a> {
    pub(crate) target: &'a mut dyn Target,
    pub(crate) dialect: Dialect,
    input: Vec<u8>,
    marked: Option<Picture>,
    /// What the latest `send` cost on the SPI buses.
    pub(crate) bus_bytes: Option<u64>,
}

impl<'a> Session<'a> {
    /// Switches the target on.
    pub(crate) fn start(target: &'a mut dyn Target) -> io::Result<Self> {
        target.power_on()?;
        let bus_bytes = target.bus_bytes();
        Ok(Self {
            target,
            dialect: Dialect::USUAL,
            input: Vec::new(),
            marked: None,
            bus_bytes,
        })
    }

    pub(crate) fn next_frame(&mut self, patience: Duration) -> io::Result<Option<Frame>> {
        next_frame(&mut self.input, self.dialect, || {
            self.target.receive(patience)
        })
    }

    /// Skips frames until one of the command protocol starts with `opcode`, and returns its body.
    pub(crate) fn reply_to(&mut self, opcode: u8) -> io::Result<Option<Vec<u8>>> {
        // The steps of a macro may each send an error frame first.
        const MAX_STRAYS: usize = 64;
        for _ in 0..MAX_STRAYS {
            let Some(frame) = self.next_frame(PATIENCE)? else {
                break;
            };
            if let Some(body) = frame
                .command_body()
                .filter(|body| body.first() == Some(&opcode))
            {
                return Ok(Some(body.into()));
            }
        }
        Ok(None)
    }

    /// Sends a command, and returns the body of its reply.
    pub(crate) fn ask(&mut self, body: &[u8]) -> io::Result<Option<Vec<u8>>> {
        self.target.send(&wire::command(body))?;
        self.reply_to(body[0])
    }

    /// Runs the steps to their end, even after a failure, since the last ones may put the screen right.
    pub(crate) fn play(&mut self, case: &Case) -> io::Result<Verdict> {
        let mut verdict = Verdict::Passed;
        for step in &case.steps {
            let patience = if verdict == Verdict::Passed {
                PATIENCE
            } else {
                QUIET
            };
            let result = self.step(step, patience)?;
            verdict = verdict.or(result);
        }
        if let Some(frame) = self.next_frame(QUIET)? {
            verdict =
                verdict.or(
                    Failure::at_end(format!("an extra frame came: {}", frame.written())).into(),
                );
        }
        Ok(match self.target.faults().first() {
            Some(fault) => Verdict::Faulted(fault.clone()),
            None => verdict,
        })
    }

    fn step(&mut self, step: &Step, patience: Duration) -> io::Result<Verdict> {
        let mut problem = None;
        if matches!(step.action, Action::Send(_) | Action::Touch(_))
            && let Some(frame) = self.next_frame(Duration::ZERO)?
        {
            problem = Some(format!(
                "before this, an extra frame came: {}",
                frame.written()
            ));
        }
        match &step.action {
            Action::Send(bytes) => {
                let before = self.target.bus_bytes();
                self.target.send(bytes)?;
                self.bus_bytes = self
                    .target
                    .bus_bytes()
                    .zip(before)
                    .map(|(after, before)| after - before);
            }
            Action::Expect(pattern) => return self.expect(step, pattern, patience),
            Action::Wait(time) => {
                self.target.sounded();
                self.target.wait(*time)?;
            }
            Action::Touch(at) => self.target.touch(*at)?,
            Action::Lift => self.target.touch(None)?,
            Action::Mark => self.marked = self.target.picture(),
            Action::Look(check) => {
                problem = self
                    .target
                    .picture()
                    .and_then(|picture| check.judge(&picture, self.marked.as_ref()).err());
            }
            Action::Backlight(wanted) => {
                let percent = self.target.backlight().map(|duty| duty * 100.0);
                problem = percent
                    .filter(|got| (got - wanted).abs() > 0.5)
                    .map(|got| format!("it is at {got:.1}%"));
            }
            Action::Sound(wanted) => {
                let wrong = self.target.sounded().filter(|got| got != wanted);
                problem = wrong.map(|got| {
                    if got {
                        "there was sound"
                    } else {
                        "it was silent"
                    }
                    .into()
                });
            }
        }
        Ok(problem.map_or(Verdict::Passed, |problem| Failure::at(step, problem).into()))
    }

    fn expect(
        &mut self,
        step: &Step,
        mut pattern: &[Option<u8>],
        patience: Duration,
    ) -> io::Result<Verdict> {
        while !pattern.is_empty() {
            let Some(frame) = self.next_frame(patience)? else {
                let problem = match &self.input[..] {
                    [] => "no frame came".into(),
                    part => format!(
                        "only part of a frame came: {}",
                        hex(part.iter().copied().map(Some))
                    ),
                };
                return Ok(Failure::at(step, problem).into());
            };
            let fits = |wanted: &[Option<u8>]| {
                wanted
                    .iter()
                    .zip(&frame.bytes)
                    .all(|(w, got)| w.is_none_or(|w| w == *got))
            };
            match (
                pattern.split_at_checked(frame.bytes.len()),
                frame.command_body(),
            ) {
                (Some((wanted, rest)), _) if fits(wanted) && frame.body().is_some() => {
                    pattern = rest
                }
                (_, Some(&[opcode, _, NO_SUCH_COMMAND])) => {
                    return Ok(Verdict::Unsupported(format!("opcode {opcode:02X}")));
                }
                _ => return Ok(Failure::at(step, format!("got {}", frame.written())).into()),
            }
        }
        Ok(Verdict::Passed)
    }
}

/// Takes a frame from `input`, adding to that from `receive` until it returns nothing.
pub(crate) fn next_frame(
    input: &mut Vec<u8>,
    dialect: Dialect,
    mut receive: impl FnMut() -> io::Result<Vec<u8>>,
) -> io::Result<Option<Frame>> {
    let mut received = 0;
    loop {
        if let Some(frame) = Frame::take(input, dialect) {
            return Ok(Some(frame));
        }
        let more = receive()?;
        received += more.len();
        if more.is_empty() || received > MAX_JUNK {
            return Ok(None);
        }
        input.extend(more);
    }
}
