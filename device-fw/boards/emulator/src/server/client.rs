//! One program on the line.

use std::{io, sync::Arc, time::Duration};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::TcpListener,
    sync::Notify,
    time::sleep,
};

use super::{cable::ClientId, hub::Hub};

/// How soon a client that is held back tries again.
const RETRY: Duration = Duration::from_millis(1);
/// How long the screen may take to act on a frame that came behind a cut-off one.
const LINGER: Duration = Duration::from_millis(150);

/// A place on the line, which is given up when this is dropped.
pub(super) struct Client {
    hub: Arc<Hub>,
    id: ClientId,
    has_output: Arc<Notify>,
}

impl Client {
    pub(super) fn new(hub: &Arc<Hub>) -> Self {
        let (id, has_output) = hub.lock().attach();
        Self {
            hub: hub.clone(),
            id,
            has_output,
        }
    }

    /// Puts bytes on the line, once it can take them.
    pub(super) async fn send(&self, bytes: &[u8]) {
        while !bytes.is_empty() && !self.hub.act(|state| state.offer(self.id, bytes)) {
            sleep(RETRY).await;
        }
    }

    #[cfg(unix)]
    pub(super) fn discard_output(&self) {
        let mut state = self.hub.lock();
        state.take_output(self.id);
        state.written(self.id);
    }

    /// Carries bytes both ways until the stream ends. With `half_close`, the other end may still be
    /// listening then, as `nc` is, and gets the replies that it is owed.
    pub(super) async fn serve(self, stream: impl AsyncRead + AsyncWrite, half_close: bool) {
        let (mut reader, mut writer) = tokio::io::split(stream);
        let read = async {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer).await {
                self.send(&buffer[..count]).await;
                // Lets the reply out before the next read, which would only find nothing.
                tokio::task::yield_now().await;
            }
            while half_close && {
                sleep(LINGER).await;
                self.hub.lock().owes(self.id)
            } {}
        };
        let write = async {
            loop {
                self.has_output.notified().await;
                let bytes = self.hub.lock().take_output(self.id);
                // What a client sent before it went away still counts, so only the reader ends this.
                let _ = writer.write_all(&bytes).await;
                self.hub.lock().written(self.id);
            }
        };
        tokio::select! {
            biased;
            () = read => {}
            () = write => {}
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.hub.lock().detach(self.id);
    }
}

/// Makes a client of each connection.
pub(super) async fn accept(listener: std::net::TcpListener, hub: Arc<Hub>) -> io::Result<()> {
    let listener = TcpListener::from_std(listener)?;
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                let _ = stream.set_nodelay(true);
                tokio::spawn(Client::new(&hub).serve(stream, true));
            }
            // Most likely the process is out of descriptors, until some client leaves.
            Err(_) => sleep(LINGER).await,
        }
    }
}
