//! Serial ports and their control lines.

use std::{
    io,
    pin::Pin,
    task::{Context, Poll, ready},
    time::{Duration, Instant},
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
        .map_err(|error| classify(error, || exists(name)))?;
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
        byte_time: byte_time(options.link.baud, options.parity),
        sending_until: None,
    })
}

/// How long a byte is on the line, with its start, parity and stop bits.
fn byte_time(baud: u32, parity: Parity) -> Duration {
    let bits = if parity == Parity::None { 10 } else { 11 };
    Duration::from_secs(bits) / baud.max(1)
}

/// A port on Windows is no file, and is known only from the list.
fn exists(name: &str) -> bool {
    let is_listed = |port: &super::PortInfo| {
        port.name
            .eq_ignore_ascii_case(name.trim_start_matches(r"\\.\"))
    };
    super::ports().unwrap_or_default().iter().any(is_listed)
        || (cfg!(unix) && std::path::Path::new(name).exists())
}

/// The library folds a port that is in use and one that is absent into one kind of error.
fn classify(error: serialport::Error, exists: impl Fn() -> bool) -> io::Error {
    match error.kind {
        serialport::ErrorKind::NoDevice | serialport::ErrorKind::Io(io::ErrorKind::NotFound)
            if exists() =>
        {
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
    byte_time: Duration,
    /// While RTS is held, the earliest time at which the last byte can have left.
    sending_until: Option<Instant>,
}

impl Tunable for Serial<SerialStream> {
    fn tune(&mut self, baud: u32, parity: Parity) -> io::Result<()> {
        self.port.set_parity(parity_bit(parity))?;
        self.port.set_baud_rate(baud)?;
        self.byte_time = byte_time(baud, parity);
        Ok(())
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
        let Some(level) = self.rts_on_send else {
            return Pin::new(&mut self.port).poll_write(context, bytes);
        };
        if self.sending_until.is_none() {
            self.port.set_rts(level)?;
            self.sending_until = Some(Instant::now());
        }
        let count = ready!(Pin::new(&mut self.port).poll_write(context, bytes))?;
        let start = self.sending_until.max(Some(Instant::now()));
        self.sending_until = start.map(|start| start + self.byte_time * count as u32);
        Poll::Ready(Ok(count))
    }

    /// Blocks until the last bit has left, which only RS-485 needs.
    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if let (Some(level), Some(end)) = (self.rts_on_send, self.sending_until) {
            ready!(Pin::new(&mut self.port).poll_flush(context))?;
            // On Windows a flush returns at once, and a CH340 cannot tell when it is empty. The
            // runtime's timer is too coarse here: the reply may begin within a millisecond.
            std::thread::sleep(end.saturating_duration_since(Instant::now()));
            self.port.set_rts(!level)?;
            self.sending_until = None;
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

    fn serial(rts_on_send: Option<bool>) -> Serial<Vec<u8>> {
        Serial {
            port: Vec::new(),
            backlog: Bytes::new(),
            rts_on_send,
            byte_time: byte_time(9600, Parity::Even),
            sending_until: None,
        }
    }

    #[tokio::test]
    async fn rts_outlasts_a_flush_that_returns_at_once() {
        let (mut serial, start) = (serial(Some(true)), Instant::now());
        serial.write_all(&[0; 12]).await.unwrap();
        serial.write_all(&[0; 12]).await.unwrap();
        serial.flush().await.unwrap();
        // 24 bytes of 11 bits take 27.5 ms at 9600 baud. A slow machine can only add to that.
        assert!(start.elapsed() > Duration::from_millis(27));
        assert_eq!(serial.port.last(), Some(&b'L'));
    }

    #[test]
    fn a_port_that_exists_but_is_not_found_is_busy() {
        let denied =
            || serialport::Error::new(serialport::ErrorKind::NoDevice, "Access is denied.");
        assert_eq!(
            classify(denied(), || true).kind(),
            io::ErrorKind::ResourceBusy
        );
        assert_eq!(classify(denied(), || false).kind(), io::ErrorKind::NotFound);
    }

    #[tokio::test]
    async fn rts_is_held_from_the_first_byte_until_the_frame_has_left() {
        for (rts_on_send, expected) in [
            (Some(true), "H12LH12L"),
            (Some(false), "L12HL12H"),
            (None, "1212"),
        ] {
            let mut serial = serial(rts_on_send);
            for _ in 0..2 {
                serial.write_all(b"1").await.unwrap();
                serial.write_all(b"2").await.unwrap();
                serial.flush().await.unwrap();
            }
            assert_eq!(serial.port, expected.as_bytes());
        }
    }
}
