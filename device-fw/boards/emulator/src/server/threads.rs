//! The emulator's threads.

use std::{
    io,
    sync::{Arc, Mutex, PoisonError},
    thread::{self, JoinHandle},
};

use tokio::{
    runtime::{self, Handle},
    sync::oneshot,
};

use super::hub::Hub;

/// Stops them when it is dropped.
pub(super) struct Threads {
    pub(super) hub: Arc<Hub>,
    /// Each thread, with a sender whose end it may be waiting for.
    running: Mutex<Vec<(oneshot::Sender<()>, JoinHandle<()>)>>,
}

impl Threads {
    pub(super) fn new(hub: Arc<Hub>) -> Self {
        Self {
            hub,
            running: Mutex::default(),
        }
    }

    /// Starts work that ends by itself once the hub [is stopping](Hub::is_stopping).
    pub(super) fn spawn(
        &self,
        name: &str,
        work: impl FnOnce(&Hub) + Send + 'static,
    ) -> io::Result<()> {
        let hub = self.hub.clone();
        self.start(name, move |_| work(&hub))
    }

    /// Starts a runtime with one thread.
    pub(super) fn runtime(&self, name: &str) -> io::Result<Handle> {
        let runtime = runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let handle = runtime.handle().clone();
        self.start(name, move |stopped| drop(runtime.block_on(stopped)))
            .map(|()| handle)
    }

    fn start(
        &self,
        name: &str,
        work: impl FnOnce(oneshot::Receiver<()>) + Send + 'static,
    ) -> io::Result<()> {
        let (stopper, stopped) = oneshot::channel();
        let thread = thread::Builder::new()
            .name(name.into())
            .spawn(|| work(stopped))?;
        self.running
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push((stopper, thread));
        Ok(())
    }

    /// Stops them and waits, so that the ports and the flash file are free afterwards.
    pub(super) fn stop(&self) {
        self.hub.stop();
        let running =
            std::mem::take(&mut *self.running.lock().unwrap_or_else(PoisonError::into_inner));
        for (stopper, thread) in running {
            drop(stopper);
            // The last connection to close drops this on the serial thread.
            if thread.thread().id() != thread::current().id() {
                let _ = thread.join();
            }
        }
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.stop();
    }
}
