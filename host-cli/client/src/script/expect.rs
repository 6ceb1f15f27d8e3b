//! `expect VARIABLE VALUE`: reads a variable over the line, so it works on any screen.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uarttft_protocol::text::{Dialect, Kind, Reading, Statement, Subject, TextError, Variable};

use super::take_duration;
use crate::{Error, Screen};

/// The pause between two reads, while `within` allows another.
const RETRY: Duration = Duration::from_millis(50);

#[derive(Clone, Debug)]
pub(super) struct Expectation {
    variable: Variable,
    wanted: Reading,
    read: Statement,
    within: Duration,
}

impl Expectation {
    pub(super) fn parse(words: &[String], dialect: &Dialect) -> Result<Self, TextError> {
        let (words, within) = take_duration(words, "within", 2)?;
        let [name, value @ ..] = words else {
            return Err(usage());
        };
        if value.is_empty() {
            return Err(usage());
        }
        let mut variable = dialect.variable(name).or_else(|_| {
            let address = dialect.number(Subject::Variable, name)?;
            Ok::<_, TextError>(Variable::new("", address, value.len() as u16, Kind::Words))
        })?;
        // A value that a host may not write is still a fair question. The answer is "no".
        match &mut variable.kind {
            Kind::Number(number) => number.range = number.integer.range(),
            Kind::Text(text) => (text.length, text.fonts) = (None, Vec::new()),
            _ => {}
        }
        let bytes = variable.parse(&value.join(" "))?;
        if !matches!(variable.kind, Kind::Text(_)) {
            variable.words = (bytes.len() / 2) as u16;
        }
        Ok(Self {
            wanted: variable.read(&bytes).ok_or_else(usage)?,
            read: dialect.parse_line(&format!("read {} {}", variable.address, variable.words))?,
            variable,
            within: within.unwrap_or_default(),
        })
    }

    pub(super) async fn check(&self, screen: &Screen) -> Result<(), Error> {
        let deadline = Instant::now() + self.within;
        loop {
            let found = self.fetch(screen).await?;
            if found == self.wanted {
                return Ok(());
            } else if Instant::now() >= deadline {
                let (name, wanted) = (self.variable.label(), &self.wanted);
                return Err(Error::Unmet(format!(
                    "expected `{name}` to be {wanted}, but it is {found}"
                )));
            }
            sleep(RETRY).await;
        }
    }

    async fn fetch(&self, screen: &Screen) -> Result<Reading, Error> {
        let words = match screen.execute(&self.read).await?.reading {
            Some(Reading::Numbers(words)) => words,
            _ => Vec::new(),
        };
        let bytes: Vec<u8> = words
            .into_iter()
            .flat_map(|word| (word as u16).to_be_bytes())
            .collect();
        let reading = self.variable.read(&bytes);
        reading.ok_or(uarttft_protocol::Error::UnexpectedReply.into())
    }
}

fn usage() -> TextError {
    TextError::new("write `expect VARIABLE VALUE`, such as `expect limit 20`")
}
