//! An emulated screen at the other end of a serial line, which takes time and has a baud rate.

use std::{
    io,
    pin::Pin,
    sync::{
        Arc, Mutex, MutexGuard,
        atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed},
    },
    task::{Context, Poll},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, DuplexStream, ReadBuf},
    time::{Instant, sleep, timeout},
};
use uarttft::{Line, Options, Parity, Screen, Tunable};
use uarttft_emulator::{Machine, NorFlash, Setup};

/// Bytes on their way, for a test to tamper with.
pub(crate) struct Transit {
    pub(crate) bytes: Vec<u8>,
    pub(crate) to_screen: bool,
    pub(crate) baud: u32,
    /// Setting this pulls the plug, once these bytes have arrived.
    pub(crate) is_last: bool,
}

/// Damages or drops one byte in `period`, both ways.
pub(crate) fn noisy(period: u32) -> impl FnMut(&mut Transit) + Send {
    let mut random = fastrand::Rng::with_seed(5);
    move |transit| {
        transit.bytes.retain_mut(|byte| {
            let fate = random.u32(..2 * period);
            *byte ^= u8::from(fate == 0) << random.u8(..8);
            fate != 1
        });
    }
}

#[derive(Clone)]
pub(crate) struct Wire {
    machine: Arc<Mutex<Machine>>,
    /// How many bytes have been sent to the screen, and by it.
    counts: Arc<[AtomicUsize; 2]>,
}

impl Wire {
    pub(crate) fn to(flash: NorFlash, setup: Setup) -> Self {
        let mut machine = Machine::with_setup(flash, setup);
        machine.take_output();
        Self {
            machine: Arc::new(Mutex::new(machine)),
            counts: Arc::default(),
        }
    }

    pub(crate) fn to_ours(image: &[u8]) -> Self {
        Self::to(NorFlash::with_image(image), Setup::default())
    }

    pub(crate) fn to_stock(image: &[u8]) -> Self {
        Self::to(NorFlash::with_image(image), stock())
    }

    pub(crate) fn machine(&self) -> MutexGuard<'_, Machine> {
        self.machine.lock().unwrap()
    }

    pub(crate) fn holds(&self, image: &[u8]) -> bool {
        let mut contents = vec![0; image.len()];
        self.machine()
            .with_flash(|flash| flash.peek(0, &mut contents));
        contents == image
    }

    pub(crate) fn flash_writes(&self) -> u64 {
        self.machine().with_flash(|flash| flash.writes())
    }

    pub(crate) fn sent(&self) -> usize {
        self.counts[0].load(Relaxed)
    }

    pub(crate) fn received(&self) -> usize {
        self.counts[1].load(Relaxed)
    }

    pub(crate) fn connect(&self) -> Screen {
        self.connect_with(Options::default(), |_| {})
    }

    pub(crate) fn connect_with(
        &self,
        options: Options,
        tamper: impl FnMut(&mut Transit) + Send + 'static,
    ) -> Screen {
        let line = self.line(tamper);
        line.tune(options.link.baud, Parity::None);
        Screen::on(line, options)
    }

    /// The host's end, at 115200 baud. It closes when the flash loses its power.
    pub(crate) fn line(&self, tamper: impl FnMut(&mut Transit) + Send + 'static) -> Line {
        let (stream, far) = tokio::io::duplex(1 << 16);
        let baud = Arc::new(AtomicU32::new(115_200));
        tokio::spawn(self.clone().serve(far, baud.clone(), tamper));
        Line::tunable(Port { stream, baud })
    }

    async fn serve(
        self,
        mut host: DuplexStream,
        host_baud: Arc<AtomicU32>,
        mut tamper: impl FnMut(&mut Transit),
    ) -> Option<()> {
        let mut carry = |bytes: Vec<u8>, to_screen: bool, baud: u32, receiver_baud: u32| {
            self.counts[usize::from(!to_screen)].fetch_add(bytes.len(), Relaxed);
            let mut transit = Transit {
                bytes,
                to_screen,
                baud,
                is_last: false,
            };
            tamper(&mut transit);
            if baud != receiver_baud {
                transit.bytes.fill(0xF0);
            }
            transit
        };
        let mut before = Instant::now();
        loop {
            let mut input = Vec::with_capacity(128);
            let read = timeout(Duration::from_millis(10), host.read_buf(&mut input)).await;
            if matches!(read, Ok(Ok(0))) {
                return None;
            }
            let baud = host_baud.load(Relaxed);
            travel(input.len(), baud).await;
            let elapsed = std::mem::replace(&mut before, Instant::now()).elapsed();
            self.machine().advance(elapsed);
            // A screen that changes its rate replies at the old one.
            let screen_baud = self.machine().baud_rate();
            let input = carry(input, true, baud, screen_baud);
            self.machine().feed(&input.bytes);
            if input.is_last || !self.machine().with_flash(|flash| flash.is_powered()) {
                return None;
            }
            let output = self.machine().take_output();
            travel(output.len(), screen_baud).await;
            let output = carry(output, false, screen_baud, host_baud.load(Relaxed));
            host.write_all(&output.bytes).await.ok()?;
        }
    }
}

pub(crate) fn stock() -> Setup {
    let mut setup = Setup::default();
    setup.stock = true;
    setup
}

async fn travel(bytes: usize, baud: u32) {
    if bytes > 0 {
        sleep(Duration::from_secs(10 * bytes as u64) / baud).await;
    }
}

struct Port {
    stream: DuplexStream,
    baud: Arc<AtomicU32>,
}

impl Tunable for Port {
    fn tune(&mut self, baud: u32, _: Parity) -> io::Result<()> {
        self.baud.store(baud, Relaxed);
        Ok(())
    }
}

impl AsyncRead for Port {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Port {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
