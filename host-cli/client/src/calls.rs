//! Typed calls of the command protocol, for the commands that take text or give a value.

use std::{
    fmt,
    time::{Duration, Instant},
};

use uarttft_protocol::{
    Error::UnexpectedReply,
    Frame, Protocol,
    text::{Reading, Statement, TextError},
};

use crate::{Command, DateTime, Error, Opcode, Pending, Reply, Response, Screen};

/// One of the eight font slots, each of which has its own text fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    /// C0.
    Normal1,
    /// C1.
    Normal2,
    /// C2.
    Normal3,
    /// C3.
    Normal4,
    /// D0.
    Large1,
    /// D1.
    Large2,
    /// D2.
    Large3,
    /// D3.
    Large4,
}

/// The PC's clock, in its own time zone.
pub fn local_time() -> DateTime {
    let now = jiff::Zoned::now();
    let [month, day, hour, minute, second] = [
        now.month(),
        now.day(),
        now.hour(),
        now.minute(),
        now.second(),
    ]
    .map(i8::unsigned_abs);
    DateTime {
        year: now.year().unsigned_abs(),
        month,
        day,
        hour,
        minute,
        second,
    }
}

pub(crate) fn check_time(time: DateTime) -> Result<DateTime, TextError> {
    time.is_valid()
        .then_some(time)
        .ok_or_else(|| TextError::new(format!("{time} is not a time from 2000 to 2099")))
}

impl Screen {
    /// Asks whether the screen is there, and gives the time of the round trip.
    pub async fn ping(&self) -> Result<Duration, Error> {
        let start = Instant::now();
        self.send(Command::Ping).await?;
        Ok(start.elapsed())
    }

    /// Shows text in a field, encoded as the [options](crate::Options) or the screen's image have it.
    pub async fn text(&self, font: Font, entry: u8, text: &str) -> Result<(), Error> {
        let (normal, large) = (Opcode::TEXT.0, Opcode::LARGE_TEXT.0);
        let slot = font as u8;
        self.field(
            Opcode(if slot < 4 {
                normal + slot
            } else {
                large + slot - 4
            }),
            entry,
            text,
        )
        .await
    }

    /// Shows a number in one colour. It may have digits and a point, but no sign.
    pub async fn number(&self, entry: u8, value: impl fmt::Display) -> Result<(), Error> {
        self.field(Opcode::NUMBER, entry, &value.to_string()).await
    }

    /// Shows a number as full-colour pictures.
    pub async fn picture_number(&self, entry: u8, value: impl fmt::Display) -> Result<(), Error> {
        self.field(Opcode::PICTURE_NUMBER, entry, &value.to_string())
            .await
    }

    /// Shows text as a QR code. Beyond 97 bytes, the screen has to run the uarttft firmware.
    pub async fn qr(&self, entry: u8, text: &str) -> Result<(), Error> {
        self.field(Opcode::QR, entry, text).await
    }

    async fn field(&self, opcode: Opcode, entry: u8, text: &str) -> Result<(), Error> {
        let bytes = self
            .interpret(|dialect| dialect.encode_field(opcode, entry, text))
            .await?;
        let body = [vec![opcode.0, entry], bytes].concat();
        self.send(Command::Raw(&body)).await.map(drop)
    }

    /// Reads the clock.
    pub async fn clock(&self) -> Result<DateTime, Error> {
        let Reply::Clock(time) = self.send(Command::Clock).await?.reply() else {
            return Err(UnexpectedReply.into());
        };
        Ok(time)
    }

    /// Sets the clock, for instance to [`local_time`].
    pub async fn set_clock(&self, time: DateTime) -> Result<(), Error> {
        self.send(Command::SetClock {
            time: check_time(time)?,
        })
        .await
        .map(drop)
    }

    /// Selects one of the 256 registers and reads it. Another task's selection can come in between.
    pub async fn register(&self, register: u8) -> Result<u8, Error> {
        self.send(Command::SelectRegister { register }).await?;
        let response = self.send(Command::ReadRegister { register: 0 }).await?;
        let Reply::Register(value) = response.reply() else {
            return Err(UnexpectedReply.into());
        };
        Ok(value)
    }

    /// Selects one of the 256 registers and writes it. Another task's selection can come in between.
    pub async fn set_register(&self, register: u8, value: u8) -> Result<(), Error> {
        self.send(Command::SelectRegister { register }).await?;
        self.send(Command::WriteRegister { value }).await.map(drop)
    }

    /// Runs a line in the [text form](crate::text).
    pub async fn run(&self, line: &str) -> Result<Answer, Error> {
        let statement = self.interpret(|dialect| dialect.parse_line(line)).await?;
        self.execute(&statement).await
    }

    /// Runs a statement, stopping at the first of its frames that fails.
    pub async fn execute(&self, statement: &Statement) -> Result<Answer, Error> {
        Answer::of(statement, self.begin(statement).await?).await
    }

    /// Runs all but the last frame of a statement, and submits that one.
    pub(crate) async fn begin(&self, statement: &Statement) -> Result<Begun, Error> {
        let (last, others) = statement
            .frames()
            .split_last()
            .ok_or_else(|| TextError::new("there is nothing to send"))?;
        let mut words = Vec::new();
        for frame in others {
            if let Reply::Words { data, .. } =
                self.submit_frame(frame.clone()).await?.await?.reply()
            {
                words.extend_from_slice(data);
            }
        }
        Ok(Begun {
            words,
            last: self.submit_frame(last.clone()).await?,
        })
    }
}

/// A statement whose last frame is on its way.
pub(crate) struct Begun {
    /// What the frames before it read.
    words: Vec<u8>,
    pub(crate) last: Pending,
}

/// What a statement gave back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The response to its last frame.
    pub response: Response,
    /// The variables that it read, if any.
    pub reading: Option<Reading>,
}

impl Answer {
    pub(crate) async fn of(
        statement: &Statement,
        Begun { mut words, last }: Begun,
    ) -> Result<Self, Error> {
        let response = last.await?;
        let is_clock = |frame: Frame<'_>| {
            frame.protocol() == Protocol::Command && frame.body().starts_with(&[Opcode::CLOCK.0])
        };
        if response.reply() == Reply::Done && response.frame().is_some_and(is_clock) {
            return Err(UnexpectedReply.into());
        }
        let Reply::Words { data, .. } = response.reply() else {
            return Ok(Self {
                response,
                reading: None,
            });
        };
        words.extend_from_slice(data);
        Ok(Self {
            reading: Some(statement.reading(&words).ok_or(UnexpectedReply)?),
            response,
        })
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.reading {
            Some(reading) => reading.fmt(f),
            None => self.response.reply().fmt(f),
        }
    }
}
