//! The real firmware at the other end of a stream, on tokio's paused clock.

use std::{
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::{Instant, timeout},
};
use uarttft::{Options, Screen};
use uarttft_emulator::Machine;

/// The image of a project that needs no files.
pub(crate) fn pack(project: &str) -> Vec<u8> {
    uarttft_pack::pack_sources(&[("screen.toml", project.as_bytes())], Default::default())
        .unwrap()
        .image
}

#[derive(Clone)]
pub(crate) struct Harness(Arc<Mutex<Machine>>);

impl Harness {
    pub(crate) fn new(machine: Machine) -> Self {
        Self(Arc::new(Mutex::new(machine)))
    }

    pub(crate) fn machine(&self) -> MutexGuard<'_, Machine> {
        self.0.lock().unwrap()
    }

    /// `line` may tamper with the host's bytes. The stream ends when the flash loses its power.
    pub(crate) fn connect(
        &self,
        options: Options,
        mut line: impl FnMut(&mut Vec<u8>) + Send + 'static,
    ) -> Screen {
        let ((near, mut far), harness) = (tokio::io::duplex(1 << 16), self.clone());
        tokio::spawn(async move {
            let mut before = Instant::now();
            loop {
                let output = harness.machine().take_output();
                let mut input = Vec::with_capacity(4096);
                if far.write_all(&output).await.is_err()
                    || matches!(
                        timeout(Duration::from_millis(10), far.read_buf(&mut input)).await,
                        Ok(Ok(0))
                    )
                {
                    return;
                }
                line(&mut input);
                let mut machine = harness.machine();
                machine.advance(std::mem::replace(&mut before, Instant::now()).elapsed());
                machine.feed(&input);
                if !machine.with_flash(|flash| flash.is_powered()) {
                    return;
                }
            }
        });
        Screen::with_options(near, options)
    }
}
