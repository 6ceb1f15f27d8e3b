//! Using a project's names and types, from the options or from the screen's own image.

use std::{fmt::Display, sync::Arc};

use uarttft_protocol::{
    Error::UnexpectedReply,
    Protocol,
    text::{Dialect, Reading, TextError},
};

use crate::{Error, Manifest, Screen, manifest};

/// A call that takes a name, or text whose encoding matters, uses the project in the
/// [options](crate::Options). If there is none, it asks the screen, once until that restarts.
impl Screen {
    /// Sets a variable by its name. The value is written as in the text form: `7.4`, `on`,
    /// `charging`, or the text itself.
    pub async fn set_named(&self, name: &str, value: impl Display) -> Result<(), Error> {
        let value = value.to_string();
        let set = |dialect: &Dialect| dialect.set(&dialect.variable(name)?, &value);
        self.execute(&self.interpret(set).await?).await.map(drop)
    }

    /// Reads a variable by its name.
    pub async fn get_named(&self, name: &str) -> Result<Reading, Error> {
        let get = |dialect: &Dialect| dialect.get(&dialect.variable(name)?);
        let answer = self.execute(&self.interpret(get).await?).await?;
        Ok(answer.reading.ok_or(UnexpectedReply)?)
    }

    /// What the screen's image says about itself. It is empty if the firmware cannot read its flash
    /// out, as the vendor's first generation cannot.
    pub async fn manifest(&self) -> Result<Arc<Manifest>, Error> {
        manifest::cached(self, self.find().await?.protocol).await
    }

    /// A handle to the same connection whose [`dialect`](Self::dialect) has the screen's
    /// [`manifest`](Self::manifest) as its project.
    pub async fn with_own_project(&self) -> Result<Self, Error> {
        self.with_own_project_by(self.find().await?.protocol).await
    }

    /// The same for a screen that is known to speak `protocol`, which saves finding that out.
    pub async fn with_own_project_by(&self, protocol: Protocol) -> Result<Self, Error> {
        let is_unconfirmed = !self.dialect().framing.acknowledges();
        let manifest = match manifest::cached(self, protocol).await {
            // A host that expects no acknowledgements may have no wire back from the screen.
            Err(error) if error.is_silence() && is_unconfirmed => return Ok(self.clone()),
            result => result?,
        };
        let mut dialect = self.dialect().clone();
        dialect.project = manifest.link().map(|_| manifest as _);
        Ok(self.with_dialect(dialect))
    }

    /// Runs `read` with the best dialect to be had, asking the screen only if that matters.
    pub(crate) async fn interpret<T>(
        &self,
        read: impl Fn(&Dialect) -> Result<T, TextError>,
    ) -> Result<T, Error> {
        if self.dialect().project.is_some() {
            return Ok(read(self.dialect())?);
        }
        let mut options = self.shared.options.clone();
        let protocol = match options.read_offline(|options| read(&options.dialect())) {
            (result, None) => return Ok(result?),
            (_, Some(protocol)) => protocol,
        };
        Ok(read(self.with_own_project_by(protocol).await?.dialect())?)
    }
}
