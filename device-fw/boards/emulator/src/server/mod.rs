//! A [`Machine`](crate::Machine) in real time, with ports and a web page.

mod access;
mod cable;
mod client;
mod design;
mod flash_file;
mod hub;
mod line;
mod log;
mod options;
mod previews;
#[cfg(unix)]
mod pty;
mod reload;
mod snapshot;
mod source;
mod state;
mod threads;
mod timing;
mod web;

use std::{
    io,
    net::{SocketAddr, TcpListener},
    path::{Path, PathBuf},
    sync::Arc,
    time::Instant,
};

use tokio::{io::DuplexStream, runtime::Handle, sync::broadcast};

use self::{
    client::Client, design::Editor, flash_file::FlashFile, hub::Hub, reload::Watched, state::State,
    threads::Threads,
};
pub use self::{
    line::Faults,
    options::{Error, Notice, Options},
    previews::Previews,
    source::Source,
};
use crate::{Machine, NorFlash, Picture};

/// A screen that runs in real time, on threads of its own, until this and its connections are dropped.
///
/// Any number of clients can share its line. Each gets the replies to its own requests, and every event.
///
/// ```
/// use tokio::io::{AsyncReadExt, AsyncWriteExt};
/// use uarttft_emulator::{Emulator, Options, Source};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let emulator = Emulator::start(Source::demo()?, Options::default())?;
/// let mut line = emulator.connect();
/// line.write_all(b"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE").await?;
/// let mut reply = [0; 10];
/// line.read_exact(&mut reply).await?;
/// assert_eq!(reply[1..4], [0x80, 0x00, 0x00]);
/// assert_eq!(emulator.picture().width(), 800);
/// # Ok(())
/// # }
/// ```
pub struct Emulator {
    threads: Arc<Threads>,
    serial: Handle,
    tcp: Option<SocketAddr>,
    http: Option<SocketAddr>,
    pty: Option<PathBuf>,
}

impl Emulator {
    /// Powers the screen on and opens its ports, which are ready when this returns.
    pub fn start(source: Source, options: Options) -> Result<Self, Error> {
        let real = |path: &Option<PathBuf>| path.as_ref().and_then(|path| path.canonicalize().ok());
        // An image that is also the flash file would be reloaded by each write.
        let is_flash_file = real(&source.path) == real(&options.flash_file);
        let watched = Watched::new(&source)
            .filter(|_| !is_flash_file)
            .map(Arc::new);
        let editor = match &watched {
            _ if !options.edit => None,
            Some(watched) if source.outline.is_some() => Some(Editor::new(watched.clone())),
            _ => return Err(Error::NotEditable),
        };

        let [tcp, http] =
            [&options.tcp, &options.http].map(|address| address.as_deref().map(listen).transpose());
        let (tcp, http) = (tcp?, http?);
        let address = |listener: &Option<TcpListener>| {
            listener.as_ref().map(TcpListener::local_addr).transpose()
        };
        let (tcp_address, http_address) = (address(&tcp)?, address(&http)?);

        let (name, image) = (source.name.clone(), source.image());
        let (flash_file, flash) = match &options.flash_file {
            Some(path) => FlashFile::open(path, image).map(|(file, flash)| (Some(file), flash))?,
            None => (None, NorFlash::with_image(image)),
        };
        let state = State::new(Arc::new(source), flash, flash_file, &options);
        let started = Instant::now();
        let hub = Arc::new(Hub::new(state, move || started.elapsed()));
        let threads = Threads::new(hub.clone());
        threads.spawn("clock", Hub::keep_time)?;

        let serial = threads.runtime("serial")?;
        let pty = start_pty(&options, &hub, &serial).map_err(Error::Pty)?;
        if let Some(listener) = tcp {
            supervise(
                &hub,
                &serial,
                "the TCP port",
                client::accept(listener, hub.clone()),
            );
        }
        if let (Some(listener), Some(written)) = (http, options.http) {
            let ports = [
                tcp_address.map(|at| format!("tcp://{at}")),
                pty.as_ref().map(|at| at.display().to_string()),
            ];
            let site = web::Site::new(
                hub.clone(),
                name,
                ports.into_iter().flatten().collect(),
                editor,
            );
            // On a runtime of its own, so that no browser can hold up the serial side.
            supervise(
                &hub,
                &threads.runtime("web")?,
                "the web page",
                site.serve(listener, written),
            );
        }
        if let Some(watched) = watched {
            threads.spawn("reload", move |hub| watched.follow(hub))?;
        }
        Ok(Self {
            threads: Arc::new(threads),
            serial,
            tcp: tcp_address,
            http: http_address,
            pty,
        })
    }

    /// Powers a screen on that has no threads and no ports: it runs on the caller's tokio runtime, by
    /// that runtime's clock. If the clock is [paused](https://docs.rs/tokio/1/tokio/time/fn.pause.html),
    /// a minute passes at once, and each run is the same. Of the options, only those of the line and
    /// the clock count.
    ///
    /// # Panics
    /// Outside a tokio runtime.
    pub fn in_runtime(source: Source, options: &Options) -> Self {
        let flash = NorFlash::with_image(source.image());
        let state = State::new(Arc::new(source), flash, None, options);
        let started = tokio::time::Instant::now();
        let hub = Arc::new(Hub::new(state, move || started.elapsed()));
        let threads = Arc::new(Threads::new(hub.clone()));
        tokio::spawn(async move { hub.keep_time_in_task().await });
        Self {
            threads,
            serial: Handle::current(),
            tcp: None,
            http: None,
            pty: None,
        }
    }

    /// A new client's end of the line. It keeps the emulator running.
    pub fn connect(&self) -> DuplexStream {
        let (theirs, ours) = tokio::io::duplex(1 << 16);
        let (client, threads) = (Client::new(&self.threads.hub), self.threads.clone());
        self.serial.spawn(async move {
            client.serve(ours, true).await;
            drop(threads);
        });
        theirs
    }

    /// Where the serial line listens.
    pub fn tcp(&self) -> Option<SocketAddr> {
        self.tcp
    }

    /// Where the web page is.
    pub fn http(&self) -> Option<SocketAddr> {
        self.http
    }

    /// The pseudo-terminal: its link, if it has one.
    pub fn pty(&self) -> Option<&Path> {
        self.pty.as_deref()
    }

    /// What the panel shows.
    pub fn picture(&self) -> Picture {
        self.threads.hub.lock().machine().picture()
    }

    /// Looks at the screen, which waits meanwhile.
    pub fn with_machine<T>(&self, look: impl FnOnce(&Machine) -> T) -> T {
        self.threads.hub.act(|state| look(state.machine()))
    }

    /// Puts the finger down, or moves it, and waits until the firmware has seen that.
    pub async fn touch(&self, x: u16, y: u16) {
        self.threads.hub.move_finger(Some((x, y))).await;
    }

    /// Lifts the finger, and waits until the firmware has seen that.
    pub async fn release(&self) {
        self.threads.hub.move_finger(None).await;
    }

    /// What happens from now on.
    pub fn notices(&self) -> broadcast::Receiver<Notice> {
        self.threads.hub.lock().notices.subscribe()
    }

    /// Closes the ports, also those from [`connect`](Self::connect), and waits until they are closed.
    pub fn stop(self) {
        self.threads.stop();
    }
}

fn listen(address: &str) -> Result<TcpListener, Error> {
    let bound = TcpListener::bind(address)
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    bound.map_err(|cause| Error::Listen {
        address: address.into(),
        cause,
    })
}

#[cfg(unix)]
fn start_pty(options: &Options, hub: &Arc<Hub>, runtime: &Handle) -> io::Result<Option<PathBuf>> {
    if !options.pty && options.pty_link.is_none() {
        return Ok(None);
    }
    let pty = pty::Pty::open(options.pty_link.as_deref())?;
    let path = pty.path().to_owned();
    supervise(hub, runtime, "the pty", pty.serve(hub.clone()));
    Ok(Some(path))
}

#[cfg(not(unix))]
fn start_pty(options: &Options, _: &Arc<Hub>, _: &Handle) -> io::Result<Option<PathBuf>> {
    options.pty_link.as_ref().map_or(Ok(None), |_| {
        Err(io::Error::other("this system has none; use TCP"))
    })
}

/// Runs a port, and reports if it fails.
fn supervise(
    hub: &Arc<Hub>,
    runtime: &Handle,
    name: &'static str,
    port: impl Future<Output = io::Result<()>> + Send + 'static,
) {
    let hub = hub.clone();
    runtime.spawn(async move {
        if let Err(cause) = port.await {
            hub.lock()
                .notify(Notice::Failed(format!("{name} has failed: {cause}")));
        }
    });
}
