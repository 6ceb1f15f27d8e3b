//! Running a script.

use std::{collections::VecDeque, ops::ControlFlow, time::Duration};

use tokio::time::{sleep, timeout};
use uarttft_protocol::{
    Frame, Protocol,
    text::{EventPattern, Statement},
};

use super::{Action, LineError, Script, Step};
use crate::{Answer, Error, Event, Events, Notification, Opcode, Screen, calls::Begun, driver::SLOTS};

/// What a line of a script came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// A command succeeded.
    Answered(Answer),
    /// The event that it waited for came.
    Heard(Event),
}

type Observer<'a> = &'a mut (dyn FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send);

/// Why a run ends early: an error, or else the observer's wish.
type Stop = Option<LineError>;

struct Run<'a> {
    screen: &'a Screen,
    observe: Observer<'a>,
    events: Events,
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
        let mut run =
            Run { screen, observe: &mut observe, events: screen.events(), pending: VecDeque::new() };
        run.all(&self.steps).await.or_else(|stop| stop.map_or(Ok(()), Err))
    }
}

impl<'a> Run<'a> {
    async fn all(&mut self, steps: &'a [Step]) -> Result<(), Stop> {
        // The link settles look-alikes only in runs, so keeping it busy takes more than a window.
        let ahead = if self.screen.shared.options.link.window > 1 { SLOTS } else { 0 };
        for step in steps {
            let failed = |error: Error| Some(LineError::new(step.line, error));
            let plain =
                matches!(&step.action, Action::Send(it) if !it.holds_the_time() && it.frames().len() == 1);
            self.settle(if plain { ahead } else { 0 }).await?;
            match &step.action {
                Action::Send(statement) => self.send(step, statement).await.map_err(failed)?,
                Action::Wait(duration) => sleep(*duration).await,
                Action::WaitFor(pattern, limit) => {
                    let event = self.wait_for(pattern, *limit).await.map_err(failed)?;
                    self.tell(step, Outcome::Heard(event))?;
                }
            }
        }
        self.settle(0).await
    }

    async fn send(&mut self, step: &'a Step, statement: &'a Statement) -> Result<(), Error> {
        let mut frames =
            statement.frames().iter().filter_map(|frame| Frame::new(frame, self.screen.dialect().framing));
        if frames.any(|frame| {
            frame.protocol() == Protocol::Command && frame.body().starts_with(&[Opcode::RESET.0])
        }) {
            // So that an earlier power-on does not pass for the one that follows.
            self.events = self.screen.events_from_now();
        }
        let begun = if statement.holds_the_time() {
            self.screen.begin(&self.screen.dialect().parse_line(&step.source)?).await?
        } else {
            self.screen.begin(statement).await?
        };
        self.pending.push_back((step, statement, begun));
        Ok(())
    }

    /// Reports the commands that have finished, and waits until at most `left` have not.
    async fn settle(&mut self, left: usize) -> Result<(), Stop> {
        while (self.pending.len() > left
            || self.pending.front().is_some_and(|(.., begun)| begun.last.is_finished()))
            && let Some((step, statement, begun)) = self.pending.pop_front()
        {
            let answer =
                Answer::of(statement, begun).await.map_err(|error| LineError::new(step.line, error))?;
            self.tell(step, Outcome::Answered(answer))?;
        }
        Ok(())
    }

    fn tell(&mut self, step: &Step, outcome: Outcome) -> Result<(), Stop> {
        (self.observe)(step.line, &step.source, outcome).continue_value().ok_or(None)
    }

    async fn wait_for(&mut self, pattern: &EventPattern, limit: Option<Duration>) -> Result<Event, Error> {
        let heard = async {
            loop {
                match self.events.next().await.ok_or_else(|| self.screen.disconnected())? {
                    Notification::Event(event) if pattern.matches(&event) => return Ok(event),
                    _ => {}
                }
            }
        };
        timeout(limit.unwrap_or(Duration::MAX), heard).await.map_err(|_| Error::NoEvent)?
    }
}
