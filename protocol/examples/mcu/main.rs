//! Runs the microcontroller program in `app.rs` on a PC, against `uarttft emulate --tcp ADDRESS`.
//! `../cortex-m` builds the same program for a chip.
//!
//! Usage: `mcu ADDRESS SECONDS`

mod app;

use std::{
    error::Error,
    io::{self, Read, Write},
    net::TcpStream,
    time::{Duration, Instant},
};

use uarttft_protocol::{Config, mcu::Screen};

/// Stands in for a UART.
struct Socket(TcpStream);

impl embedded_io::ErrorType for Socket {
    type Error = embedded_io::ErrorKind;
}

fn failed(_: io::Error) -> embedded_io::ErrorKind {
    embedded_io::ErrorKind::BrokenPipe
}

impl embedded_io::Read for Socket {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Self::Error> {
        self.0.read(bytes).map_err(failed)
    }
}

impl embedded_io::ReadReady for Socket {
    fn read_ready(&mut self) -> Result<bool, Self::Error> {
        Ok(self.0.peek(&mut [0]).is_ok())
    }
}

impl embedded_io::Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Self::Error> {
        self.0.write(bytes).map_err(failed)
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, address, seconds] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: mcu ADDRESS SECONDS".into());
    };
    let socket = TcpStream::connect(address)?;
    socket.set_read_timeout(Some(Duration::from_millis(1)))?;
    let (start, duration) = (Instant::now(), Duration::from_secs(seconds.parse()?));
    let mut screen = Screen::new(
        Socket(socket),
        || start.elapsed().as_millis() as u32,
        Config::DEFAULT,
    );
    app::draw(&mut screen)?;
    while start.elapsed() < duration {
        app::step(&mut screen)?;
    }
    println!("{:?}", screen.counters());
    Ok(())
}
