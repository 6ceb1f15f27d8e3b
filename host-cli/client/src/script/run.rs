//! Running a script.

use std::{collections::VecDeque, ops::ControlFlow, time::Duration};

use tokio::time::{sleep, timeout};
use uarttft_protocol::{Frame, Protocol, text::Statement};

use super::{
    Action, LineError, Panel, PanelStep, Script, Step, listener::Listener, panel::OutOfReach,
};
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
    /// An `expect` or an `expect-screen` was met.
    Met,
}

type Observer<'a> = &'a mut (dyn FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send);

/// Why a run ends early: an error, or else the observer's wish.
type Stop = Option<LineError>;

struct Run<'a> {
    screen: &'a Screen,
    observe: Observer<'a>,
    listener: Listener,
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
        observe: impl FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send,
    ) -> Result<(), LineError> {
        self.check_without_panel()?;
        self.run_on(screen, &mut OutOfReach, observe).await
    }

    /// The same, on a screen whose panel can be touched and seen.
    pub async fn run_on(
        &self,
        screen: &Screen,
        panel: &mut impl Panel,
        mut observe: impl FnMut(usize, &str, Outcome) -> ControlFlow<()> + Send,
    ) -> Result<(), LineError> {
        let listens = self
            .steps
            .iter()
            .any(|step| matches!(step.action, Action::WaitFor(..)));
        let listener = Listener::new(screen.events(), listens);
        let mut run = Run {
            screen,
            observe: &mut observe,
            listener,
            pending: VecDeque::new(),
        };
        run.all(&self.steps, panel)
            .await
            .or_else(|stop| stop.map_or(Ok(()), Err))
    }
}

impl<'a> Run<'a> {
    async fn all(&mut self, steps: &'a [Step], panel: &mut impl Panel) -> Result<(), Stop> {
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
                    self.listener.during(sleep(*duration)).await;
                    self.report_failures(step)?;
                }
                Action::WaitFor(pattern, limit) => {
                    let heard = timeout(
                        limit.unwrap_or(Duration::MAX),
                        self.listener.wait_for(pattern),
                    )
                    .await;
                    self.report_failures(step)?;
                    let event = heard
                        .map_err(|_| Error::NoEvent)
                        .and_then(|it| it.ok_or_else(|| self.screen.disconnected()));
                    self.report(step, Outcome::Heard(event.map_err(failed)?))?;
                }
                Action::Expect(expectation) => {
                    let met = self.listener.during(expectation.check(self.screen)).await;
                    self.report_failures(step)?;
                    met.map_err(failed)?;
                    self.report(step, Outcome::Met)?;
                }
                Action::Panel(action) => {
                    let done = self.listener.during(panel.perform(action)).await;
                    self.report_failures(step)?;
                    done.map_err(failed)?;
                    if matches!(action, PanelStep::ExpectScreen(_)) {
                        self.report(step, Outcome::Met)?;
                    }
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
            self.listener.restart(self.screen.events_from_now());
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
            let answer = self.listener.during(Answer::of(statement, begun)).await;
            self.report_failures(step)?;
            self.report(
                step,
                Outcome::Answered(answer.map_err(|error| LineError::new(step.line, error))?),
            )?;
        }
        Ok(())
    }

    fn report(&mut self, step: &Step, outcome: Outcome) -> Result<(), Stop> {
        (self.observe)(step.line, &step.source, outcome)
            .continue_value()
            .ok_or(None)
    }

    fn report_failures(&mut self, step: &Step) -> Result<(), Stop> {
        let failures = self.listener.take_failures();
        failures
            .into_iter()
            .try_for_each(|event| self.report(step, Outcome::Trouble(event)))
    }
}
