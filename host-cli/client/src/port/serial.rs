//! Serial ports and their control lines.

use std::{
    io,
    pin::Pin,
    task::{Context, Poll, ready},
};

use bytes::Bytes;
use serialport::SerialPort;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::{SerialPortBuilderExt, SerialStream};

use crate::{Options, Parity, Tunable};

fn parity_bit(parity: Parity) -> serialport::Parity {
    match parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
        Parity::Odd => serialport::Parity::Odd,
    }
}

pub(super) async fn open(name: &str, options: &Options) -> io::Result<Serial<SerialStream>> {
    let mut port = serialport::new(name, options.link.baud)
        .parity(parity_bit(options.parity))
        .open_native_async()
        .map_err(|error| classify(name, error))?;
    let failed = |line| {
        move |error| {
            io::Error::new(
                io::ErrorKind::Unsupported,
                format!("its {line} line cannot be set: {error}"),
            )
        }
    };
    if let Some(level) = options.dtr {
        port.write_data_terminal_ready(level)
            .map_err(failed("DTR"))?;
    }
    if let Some(level) = options.rts_on_send.map(|sending| !sending).or(options.rts) {
        port.write_request_to_send(level).map_err(failed("RTS"))?;
    }
    options.settle().await;
    // The runtime would report these only after the first request has gone, and a reply left over
    // from the port's last user would then answer it.
    let mut backlog = vec![0; port.bytes_to_read().unwrap_or(0) as usize];
    let count = if backlog.is_empty() {
        0
    } else {
        port.try_read(&mut backlog).unwrap_or(0)
    };
    backlog.truncate(count);
    Ok(Serial {
        port,
        backlog: backlog.into(),
        rts_on_send: options.rts_on_send,
        sending: false,
    })
}

/// The library folds a port that is in use and one that is absent into one kind of error.
fn classify(name: &str, error: serialport::Error) -> io::Error {
    match error.kind {
        serialport::ErrorKind::NoDevice if cfg!(unix) && std::path::Path::new(name).exists() => {
            io::Error::new(io::ErrorKind::ResourceBusy, "the port is busy")
        }
        _ if error.description.contains("typewriter") => {
            io::Error::other("it is not a serial port")
        }
        _ => error.into(),
    }
}

/// A port with an RTS line.
pub(super) trait Rts {
    fn set_rts(&mut self, level: bool) -> io::Result<()>;
}

impl Rts for SerialStream {
    fn set_rts(&mut self, level: bool) -> io::Result<()> {
        Ok(self.write_request_to_send(level)?)
    }
}

pub(super) struct Serial<P> {
    port: P,
    backlog: Bytes,
    rts_on_send: Option<bool>,
    sending: bool,
}

impl Tunable for Serial<SerialStream> {
    fn tune(&mut self, baud: u32, parity: Parity) -> io::Result<()> {
        self.port.set_parity(parity_bit(parity))?;
        Ok(self.port.set_baud_rate(baud)?)
    }
}

impl<P: AsyncRead + Unpin> AsyncRead for Serial<P> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if self.backlog.is_empty() {
            return Pin::new(&mut self.port).poll_read(context, buffer);
        }
        let count = self.backlog.len().min(buffer.remaining());
        buffer.put_slice(&self.backlog.split_to(count));
        Poll::Ready(Ok(()))
    }
}

impl<P: AsyncWrite + Rts + Unpin> AsyncWrite for Serial<P> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        if let (Some(level), false) = (self.rts_on_send, self.sending) {
            self.port.set_rts(level)?;
            self.sending = true;
        }
        Pin::new(&mut self.port).poll_write(context, bytes)
    }

    /// Flushing a serial port blocks until the last bit has left, which only RS-485 needs.
    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if let (Some(level), true) = (self.rts_on_send, self.sending) {
            ready!(Pin::new(&mut self.port).poll_flush(context))?;
            self.port.set_rts(!level)?;
            self.sending = false;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_flush(context)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncWriteExt;

    use super::*;

    /// Notes `H` and `L` among the bytes written.
    impl Rts for Vec<u8> {
        fn set_rts(&mut self, level: bool) -> io::Result<()> {
            self.push(if level { b'H' } else { b'L' });
            Ok(())
        }
    }

    #[tokio::test]
    async fn rts_is_held_from_the_first_byte_until_the_frame_has_left() {
        for (rts_on_send, expected) in [
            (Some(true), "H12LH12L"),
            (Some(false), "L12HL12H"),
            (None, "1212"),
        ] {
            let mut serial = Serial {
                port: Vec::new(),
                backlog: Bytes::new(),
                rts_on_send,
                sending: false,
            };
            for _ in 0..2 {
                serial.write_all(b"1").await.unwrap();
                serial.write_all(b"2").await.unwrap();
                serial.flush().await.unwrap();
            }
            assert_eq!(serial.port, expected.as_bytes());
        }
    }
}
