//! Running a script.

use std::{collections::VecDeque, ops::ControlFlow, time::Duration};

use tokio::time::{sleep, timeout};
use uarttft_protocol::{Frame, Protocol, text::Statement};

use super::{Action, LineError, Script, Step, ear::Ear};
use crate::{Answer, Error, Event, Opcode, Screen, calls::Begun, driver::SLOTS};

/// What a line of a script came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// A command succeeded.
    Answered(Answer),
    /// The event that it waited for came.
    Heard(Event),
    /// While it ran, the screen said that a step of a macro, or its graphics controller, had failed.
    /// The run goes on.
    Trouble(Event),
}

type Observer<'a> = &'a mut (dyn FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send);

/// Why a run ends early: an error, or else the observer's wish.
type Stop = Option<LineError>;

struct Run<'a> {
    screen: &'a Screen,
    observe: Observer<'a>,
    ear: Ear,
    pending: VecDeque<(&'a Step, &'a Statement, Begun)>,
}

impl Script {
    /// Runs it up to the first line that fails. `observe` gets each line's number, text and
    /// outcome, in order, and can end the run.
    ///
    /// With a window above 1, lines after the one that fails may already have run. A `wait-for`
    /// takes the first matching event that no earlier one, and no `reset`, has passed over.
    pub async fn run(
        &self,
        screen: &Screen,
        mut observe: impl FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send,
    ) -> Result<(), LineError> {
        let listens = self
            .steps
            .iter()
            .any(|step| matches!(step.action, Action::WaitFor(..)));
        let ear = Ear::new(screen.events(), listens);
        let mut run = Run {
            screen,
            observe: &mut observe,
            ear,
            pending: VecDeque::new(),
        };
        run.all(&self.steps)
            .await
            .or_else(|stop| stop.map_or(Ok(()), Err))
    }
}

impl<'a> Run<'a> {
    async fn all(&mut self, steps: &'a [Step]) -> Result<(), Stop> {
        // What only this screen cannot take is refused before anything is drawn, like any other mistake.
        for step in steps {
            let Action::Send(statement) = &step.action else {
                continue;
            };
            for frame in statement.frames() {
                self.screen
                    .guard_stock_qr(frame)
                    .await
                    .map_err(|error| LineError::new(step.line, error))?;
            }
        }
        // The link settles look-alikes only in runs, so keeping it busy takes more than a window.
        let ahead = if self.screen.shared.options.link.window > 1 {
            SLOTS
        } else {
            0
        };
        for step in steps {
            let failed = |error: Error| Some(LineError::new(step.line, error));
            let plain = matches!(&step.action, Action::Send(it) if !it.holds_the_time() && it.frames().len() == 1);
            self.settle(if plain { ahead } else { 0 }).await?;
            match &step.action {
                Action::Send(statement) => self.send(step, statement).await.map_err(failed)?,
                Action::Wait(duration) => {
                    self.ear.during(sleep(*duration)).await;
                    self.tell_trouble(step)?;
                }
                Action::WaitFor(pattern, limit) => {
                    let heard =
                        timeout(limit.unwrap_or(Duration::MAX), self.ear.wait_for(pattern)).await;
                    self.tell_trouble(step)?;
                    let event = heard
                        .map_err(|_| Error::NoEvent)
                        .and_then(|it| it.ok_or_else(|| self.screen.disconnected()));
                    self.tell(step, Outcome::Heard(event.map_err(failed)?))?;
                }
            }
        }
        self.settle(0).await
    }

    async fn send(&mut self, step: &'a Step, statement: &'a Statement) -> Result<(), Error> {
        let mut frames = statement
            .frames()
            .iter()
            .filter_map(|frame| Frame::new(frame, self.screen.dialect().framing));
        if frames.any(|frame| {
            frame.protocol() == Protocol::Command && frame.body().starts_with(&[Opcode::RESET.0])
        }) {
            // So that an earlier power-on does not pass for the one that follows.
            self.ear.start_afresh(self.screen.events_from_now());
        }
        let begun = if statement.holds_the_time() {
            self.screen
                .begin(&self.screen.dialect().parse_line(&step.source)?)
                .await?
        } else {
            self.screen.begin(statement).await?
        };
        self.pending.push_back((step, statement, begun));
        Ok(())
    }

    /// Reports the commands that have finished, and waits until at most `left` have not.
    async fn settle(&mut self, left: usize) -> Result<(), Stop> {
        while (self.pending.len() > left
            || self
                .pending
                .front()
                .is_some_and(|(.., begun)| begun.last.is_finished()))
            && let Some((step, statement, begun)) = self.pending.pop_front()
        {
            let answer = self.ear.during(Answer::of(statement, begun)).await;
            self.tell_trouble(step)?;
            self.tell(
                step,
                Outcome::Answered(answer.map_err(|error| LineError::new(step.line, error))?),
            )?;
        }
        Ok(())
    }

    fn tell(&mut self, step: &Step, outcome: Outcome) -> Result<(), Stop> {
        (self.observe)(step.line, &step.source, outcome)
            .continue_value()
            .ok_or(None)
    }

    fn tell_trouble(&mut self, step: &Step) -> Result<(), Stop> {
        let trouble = self.ear.take_trouble();
        trouble
            .into_iter()
            .try_for_each(|event| self.tell(step, Outcome::Trouble(event)))
    }
}
