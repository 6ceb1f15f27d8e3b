//! A pseudo-terminal that behaves as a serial port does when programs open and close it.

use std::{
    ffi::OsString,
    fs::{self, File},
    io::{self, Read, Write},
    os::{
        fd::OwnedFd,
        unix::{ffi::OsStringExt, fs::MetadataExt},
    },
    path::{Path, PathBuf},
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use rustix::{
    fs::{Mode, OFlags},
    pty::{self, OpenptFlags},
    termios::{self, LocalModes, OptionalActions, QueueSelector},
};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf, unix::AsyncFd};

use super::{client::Client, hub::Hub};

/// How often a port that nobody has open is looked at. Nothing portable announces an `open`.
const LOOK_INTERVAL: Duration = Duration::from_millis(4);

#[derive(Debug)]
pub(super) struct Pty {
    master: File,
    device: PathBuf,
    link: Option<PathBuf>,
}

/// Whether `link` still leads to the terminal that it was made for, and not to a later one with its number.
fn is_in_use(link: &Path, ours: &Path) -> bool {
    let changed = |about: fs::Metadata| (about.ctime(), about.ctime_nsec());
    let times = fs::metadata(link)
        .map(changed)
        .ok()
        .zip(fs::symlink_metadata(link).map(changed).ok());
    fs::read_link(link).is_ok_and(|old| old.parent() == ours.parent() && old != ours)
        && times.is_some_and(|(terminal, link)| terminal <= link)
}

impl Pty {
    /// Makes a terminal, and a symbolic link to it if one is named.
    pub(super) fn open(link: Option<&Path>) -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let device = OsString::from_vec(pty::ptsname(&master, Vec::new())?.into_bytes()).into();
        let mut pty = Self {
            master: master.into(),
            device,
            link: None,
        };
        pty.clean()?;
        rustix::io::ioctl_fionbio(&pty.master, true)?;
        if let Some(link) = link {
            if is_in_use(link, &pty.device) {
                let message = format!(
                    "{}: another program's terminal has this name",
                    link.display()
                );
                return Err(io::Error::new(io::ErrorKind::AlreadyExists, message));
            }
            // An emulator that was killed leaves its link behind. Any other file is somebody's work.
            if fs::read_link(link)
                .is_ok_and(|old| old.parent() == pty.device.parent() || !link.exists())
            {
                fs::remove_file(link)?;
            }
            let named = |cause: io::Error| {
                io::Error::new(cause.kind(), format!("{}: {cause}", link.display()))
            };
            std::os::unix::fs::symlink(&pty.device, link).map_err(named)?;
            pty.link = Some(link.into());
        }
        Ok(pty)
    }

    /// What a program should open.
    pub(super) fn path(&self) -> &Path {
        self.link.as_ref().unwrap_or(&self.device)
    }

    /// Discards what the last program left unread, and makes the terminal raw unless it already is.
    fn clean(&self) -> io::Result<()> {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave: OwnedFd = rustix::fs::open(&self.device, flags, Mode::empty())?;
        termios::tcflush(&slave, QueueSelector::IFlush)?;
        termios::ioctl_tiocnxcl(&slave)?;
        let mut settings = termios::tcgetattr(&slave)?;
        if settings
            .local_modes
            .intersects(LocalModes::ICANON | LocalModes::ECHO)
        {
            settings.make_raw();
            termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;
        }
        Ok(())
    }

    /// Serves one program after another. Each is a new client, so none gets the replies of the last.
    pub(super) async fn serve(mut self, hub: Arc<Hub>) -> io::Result<()> {
        loop {
            let client = Client::new(&hub);
            let first_bytes = self.opened(&client).await;
            client.send(&first_bytes).await;
            #[allow(
                deprecated,
                reason = "it is sound for an owned `File`, and its successor is `unsafe`"
            )]
            let session = Session(AsyncFd::new(self.master.try_clone()?)?);
            client.serve(session, false).await;
            // A program that was killed while it held the port exclusively leaves it locked for good.
            if self.clean().is_err() && self.link.is_some() {
                self = Self::open(self.link.as_deref())?;
            }
        }
    }

    /// Waits until a program has the port open, or has written to it, and returns what it wrote.
    async fn opened(&self, client: &Client) -> Vec<u8> {
        let mut buffer = [0; 4096];
        loop {
            match (&self.master).read(&mut buffer) {
                Ok(count @ 1..) => return buffer[..count].into(),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Vec::new(),
                // As on a real port, what comes while it is closed is lost.
                Ok(0) | Err(_) => client.discard_output(),
            }
            tokio::time::sleep(LOOK_INTERVAL).await;
        }
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Some(link) = self
            .link
            .as_ref()
            .filter(|link| fs::read_link(link).is_ok_and(|to| to == self.device))
        {
            let _ = fs::remove_file(link);
        }
    }
}

/// The master's side, until the program closes the port.
struct Session(AsyncFd<File>);

impl AsyncRead for Session {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        loop {
            let mut guard = ready!(self.0.poll_read_ready(context))?;
            // Anything that is left may already be the next program's.
            if guard.ready().is_read_closed() {
                return Poll::Ready(Ok(()));
            }
            if let Ok(result) =
                guard.try_io(|master| master.get_ref().read(buffer.initialize_unfilled()))
            {
                return Poll::Ready(result.map(|count| buffer.advance(count)));
            }
        }
    }
}

impl AsyncWrite for Session {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        loop {
            let mut guard = ready!(self.0.poll_write_ready(context))?;
            if guard.ready().is_write_closed() {
                return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into()));
            }
            if let Ok(result) = guard.try_io(|master| master.get_ref().write(bytes)) {
                return Poll::Ready(result);
            }
        }
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_that_is_in_use_is_not_taken_over() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("tty");
        let first = Pty::open(Some(&link)).unwrap();
        assert_eq!(
            Pty::open(Some(&link)).unwrap_err().kind(),
            io::ErrorKind::AlreadyExists
        );
        assert_eq!(fs::read_link(&link).unwrap(), first.device);
    }
}
