//! Typed calls of the variable protocol.

use std::iter;

use uarttft_protocol::{
    Error::UnexpectedReply,
    text::{Encoding, TextError},
    variable::{
        Channels, Request, register,
        typed::{Get, Set},
    },
};

use crate::{DateTime, Error, Reply, Screen, calls::check_time};

fn check_span(address: u16, words: usize) -> Result<(), TextError> {
    let past = || {
        TextError::new(format!(
            "{words} words from {address:#06X} run past the last address"
        ))
    };
    (usize::from(address) + words <= 0x1_0000)
        .then_some(())
        .ok_or_else(past)
}

fn bytes_of(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The variable protocol. A transfer longer than a frame goes in several, and so is not atomic.
impl Screen {
    /// Writes a variable: a [typed constant](crate::variable::typed), as in `set(POWER, 7.4)`, or a
    /// 16, 32 or 64-bit integer at an address.
    pub async fn set<V>(&self, variable: impl Set<V>, value: V) -> Result<(), Error> {
        let writes: Vec<(u16, Vec<u8>)> = {
            let update = variable
                .encode(value)
                .map_err(|cause| TextError::new(cause.to_string()))?;
            let followers = update
                .followers()
                .map(|(address, word)| (address, word.into()));
            iter::once((update.address(), update.data().into()))
                .chain(followers)
                .collect()
        };
        for (address, data) in writes {
            self.store(address, &data).await?;
        }
        Ok(())
    }

    /// Reads a variable: a typed constant, or a 16, 32 or 64-bit integer at an address.
    pub async fn get<V>(&self, variable: impl Get<V>) -> Result<V, Error> {
        let (address, words) = {
            let (address, mut buffer) = variable.buffer();
            (address, buffer.as_mut().len() as u16 / 2)
        };
        let bytes = self.fetch(address, words).await?;
        variable.decode(&bytes).map_err(|_| UnexpectedReply.into())
    }

    /// Writes any number of consecutive words.
    pub async fn write(&self, address: u16, words: &[u16]) -> Result<(), Error> {
        self.store(address, &bytes_of(words)).await
    }

    /// Reads any number of consecutive words.
    pub async fn read(&self, address: u16, words: u16) -> Result<Vec<u16>, Error> {
        Ok(self
            .fetch(address, words)
            .await?
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u16::from_be_bytes)
            .collect())
    }

    /// Writes text and its terminator. With a project in the options, text that does not fit is refused.
    pub async fn set_text(
        &self,
        address: u16,
        text: &str,
        encoding: Encoding,
    ) -> Result<(), Error> {
        self.store(
            address,
            &self.dialect().encode_variable(address, text, encoding)?,
        )
        .await
    }

    /// Reads text of at most `words` words.
    pub async fn get_text(
        &self,
        address: u16,
        words: u16,
        encoding: Encoding,
    ) -> Result<String, Error> {
        Ok(encoding.decode(&self.fetch(address, words).await?))
    }

    /// The address of one of the [`register`]s, for [`get`](Self::get) and [`set`](Self::set).
    pub fn system(&self, register: u16) -> u16 {
        self.dialect().register_base.wrapping_add(register)
    }

    /// The page on show.
    pub async fn page(&self) -> Result<u16, Error> {
        self.get(self.system(register::PAGE)).await
    }

    /// Shows a page.
    pub async fn set_page(&self, page: u16) -> Result<(), Error> {
        self.set(self.system(register::PAGE), page).await
    }

    /// Sets the backlight, 0 to 63.
    pub async fn set_brightness(&self, level: u8) -> Result<(), Error> {
        self.set(self.system(register::BACKLIGHT), u16::from(level))
            .await
    }

    /// Sets the volume, 0 to 16.
    pub async fn set_volume(&self, level: u8) -> Result<(), Error> {
        self.set(self.system(register::VOLUME), u16::from(level))
            .await
    }

    /// Picks a language by its index.
    pub async fn set_language(&self, index: u16) -> Result<(), Error> {
        self.set(self.system(register::LANGUAGE), index).await
    }

    /// Plays a sound, counted from 1; 0 stops it.
    pub async fn play(&self, sound: u8, repeat: bool) -> Result<(), Error> {
        self.set(
            self.system(register::SOUND),
            u16::from(sound) | if repeat { register::SOUND_LOOP } else { 0 },
        )
        .await
    }

    /// Reads the clock registers.
    pub async fn time(&self) -> Result<DateTime, Error> {
        Ok(
            register::clock_time(&self.fetch(self.system(register::CLOCK), 6).await?)
                .ok_or(UnexpectedReply)?,
        )
    }

    /// Sets the clock registers, in the one write that stock firmware needs.
    pub async fn set_time(&self, time: DateTime) -> Result<(), Error> {
        self.store(
            self.system(register::CLOCK),
            &register::clock_words(check_time(time)?),
        )
        .await
    }

    /// Appends samples to curves, dealing them to the channels in turn.
    pub async fn append_curve(&self, channels: Channels, samples: &[u16]) -> Result<(), Error> {
        self.send_all(Request::appends(channels, &bytes_of(samples)).collect())
            .await
    }

    /// Clears curves.
    pub async fn clear_curve(&self, channels: Channels) -> Result<(), Error> {
        self.send(Request::Write {
            address: channels.clear_address(),
            data: &[],
        })
        .await
        .map(drop)
    }

    /// Restarts the screen into the vendor's bootloader, which speaks neither protocol.
    pub async fn enter_bootloader(&self) -> Result<(), Error> {
        self.set(self.system(register::BOOTLOADER), register::BOOTLOADER_KEY)
            .await
    }

    async fn store(&self, address: u16, data: &[u8]) -> Result<(), Error> {
        check_span(address, data.len() / 2)?;
        self.send_all(Request::writes(address, data).collect())
            .await
    }

    async fn send_all(&self, requests: Vec<Request<'_>>) -> Result<(), Error> {
        for request in requests {
            self.send(request).await?;
        }
        Ok(())
    }

    async fn fetch(&self, address: u16, words: u16) -> Result<Vec<u8>, Error> {
        check_span(address, words.into())?;
        let mut bytes = Vec::new();
        for request in Request::reads(address, words) {
            if let Reply::Words { data, .. } = self.send(request).await?.reply() {
                bytes.extend_from_slice(data);
            }
        }
        if bytes.len() == 2 * usize::from(words) {
            Ok(bytes)
        } else {
            Err(UnexpectedReply.into())
        }
    }
}
