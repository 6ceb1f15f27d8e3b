//! One request and its reply at a time, on a line that has no framing.

use std::{fmt, time::Duration};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::{Instant, sleep, timeout, timeout_at},
};
use uarttft_protocol::bootloader::{
    BAUD_RATES, ChipId, Greeting, Handshake, Packets, Purpose, REPLY_BYTES, Reply, Request,
    START_BAUD,
};

use super::{error::Error, origin::Origin};
use crate::{Line, Options, Parity, Port};

/// Zeros begin no packet, and this many complete any that was cut. It is a multiple of the short
/// packet's 64 bytes, in case a bootloader counts them off so.
const FILLER: [u8; 33 * 64] = [0; _];
/// A silence that should end whatever the bootloader was receiving or sending.
const GAP: Duration = Duration::from_millis(50);
/// How long a port may take no bytes before it counts as dead.
const STUCK: Duration = Duration::from_secs(10);
/// A check of the largest flash should not report its progress for longer than this.
const LONGEST_CHECK: Duration = Duration::from_secs(1200);

pub(super) struct Channel {
    pub(super) options: Options,
    pub(super) packets: Packets,
    line: Line,
    origin: Option<Origin>,
    baud: u32,
    input: Vec<u8>,
    /// The line returns what is sent. The echo of an erase request would pass for its success.
    echoes: bool,
    /// The number of the last handshake.
    number: u32,
}

fn lost(cause: impl fmt::Display) -> Error {
    crate::Error::Disconnected(cause.to_string()).into()
}

fn encode(request: Request<'_>, packets: Packets) -> Vec<u8> {
    let mut bytes = Vec::new();
    request.write(packets, &mut |part| bytes.extend(part));
    bytes
}

impl Channel {
    pub(super) fn new(line: Line, options: Options) -> Self {
        let (baud, echoes) = (options.link.baud, options.link.echo);
        Self {
            options,
            packets: Packets::Whole,
            line,
            origin: None,
            baud,
            input: Vec::new(),
            echoes,
            number: 0,
        }
    }

    pub(super) async fn open(port: &Port, options: Options) -> Result<Self, Error> {
        let mut channel = Self::new(port.open_line(&options).await?, options);
        channel.origin = Some(Origin::of(port));
        Ok(channel)
    }

    /// Tries once to open the port again. If that fails, the line goes on reading as lost.
    pub(super) async fn reopen(&mut self) {
        // While the old handle is open, the system gives the returning device another name.
        self.line = Line::fixed(tokio::io::empty());
        sleep(Duration::from_millis(250)).await;
        if let Some(origin) = &self.origin
            && let Some(line) = origin.open(&self.options).await
        {
            self.line = line;
        }
    }

    pub(super) fn line(&self) -> &Line {
        &self.line
    }

    pub(super) fn echoes(&self) -> bool {
        self.echoes
    }

    pub(super) fn baud(&self) -> u32 {
        self.baud
    }

    /// The highest of the bootloader's rates that the options allow.
    pub(super) fn fastest_baud(&self) -> u32 {
        let allowed = BAUD_RATES
            .into_iter()
            .filter(|&rate| rate <= self.options.fastest_baud());
        allowed.max().unwrap_or(START_BAUD)
    }

    /// Sets one of the bootloader's rates, and says whether the line took it.
    pub(super) fn tune(&mut self, baud: u32) -> bool {
        let tuned = self.line.tune(baud, Parity::None);
        if tuned {
            self.baud = baud;
        }
        tuned
    }

    /// Sets the line as the running firmware has it.
    pub(super) fn tune_to_firmware(&mut self) {
        self.baud = self.options.link.baud;
        self.line.tune(self.baud, self.options.parity);
    }

    fn travel(&self, bytes: usize) -> Duration {
        Duration::from_secs(11 * bytes as u64) / self.baud.max(1)
    }

    async fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let write = async {
            self.line.write_all(bytes).await?;
            self.line.flush().await
        };
        timeout(STUCK, write)
            .await
            .map_err(|_| lost("the port takes no more bytes"))?
            .map_err(lost)
    }

    /// Writes bytes that get no reply, and waits until they have left.
    pub(super) async fn tell(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.write(bytes).await?;
        sleep(self.travel(bytes.len()) + GAP).await;
        Ok(())
    }

    pub(super) async fn send(&mut self, request: Request<'_>) -> Result<(), Error> {
        self.tell(&encode(request, self.packets)).await
    }

    /// Completes a packet or a frame that the other end may still be waiting for.
    pub(super) async fn fill(&mut self) -> Result<(), Error> {
        self.tell(&FILLER).await
    }

    /// Reads more input. False if the deadline came first.
    async fn read(&mut self, deadline: Instant) -> Result<bool, Error> {
        self.input.reserve(4096);
        match timeout_at(deadline, self.line.read_buf(&mut self.input)).await {
            Ok(Ok(0)) => Err(lost("the other end closed it")),
            Ok(Err(error)) => Err(lost(error)),
            // A line that floods never lets the timer fire.
            Ok(Ok(_)) => Ok(Instant::now() < deadline + GAP),
            Err(_) => Ok(false),
        }
    }

    /// Waits for a reply's worth of input that begins with `code`, and leaves it there. What comes
    /// before is dropped: junk, or the 64th byte of the reply before.
    async fn peek(
        &mut self,
        code: u8,
        deadline: Instant,
    ) -> Result<Option<[u8; REPLY_BYTES]>, Error> {
        loop {
            let start = self.input.iter().position(|&byte| byte == code);
            self.input.drain(..start.unwrap_or(self.input.len()));
            if let Some(reply) = self.input.first_chunk() {
                return Ok(Some(*reply));
            }
            if !self.read(deadline).await? {
                return Ok(None);
            }
        }
    }

    /// A handshake that running firmware would ignore, since no frame could begin inside it.
    fn handshake(&mut self, purpose: Purpose, baud: Option<u32>) -> Handshake {
        let starts = [0xAA, self.options.link.framing.header[0]];
        loop {
            self.number += 1;
            let handshake = Handshake {
                purpose,
                number: self.number,
                chip: ChipId::LT7689,
                baud,
            };
            let crc = &encode(Request::Handshake(handshake), Packets::Whole)[8..12];
            if !crc.iter().any(|byte| starts.contains(byte))
                && !starts.contains(&(self.number as u8))
            {
                return handshake;
            }
        }
    }

    /// Sends a handshake, and gives the greeting of a known chip as soon as it comes. Failing that,
    /// it gives whatever else looked like a greeting.
    async fn greet(
        &mut self,
        handshake: Handshake,
        patience: Duration,
    ) -> Result<Vec<Greeting>, Error> {
        let packet = encode(Request::Handshake(handshake), Packets::Whole);
        self.write(&packet).await?;
        let deadline = Instant::now() + patience + self.travel(2 * packet.len());
        let mut doubtful = Vec::new();
        while let Some(reply) = self.peek(packet[0], deadline).await? {
            let is_echo = packet.starts_with(&reply);
            self.echoes |= is_echo;
            match handshake.greeting(&reply).filter(|_| !is_echo) {
                Some(greeting) if greeting.chip.name().is_some() => {
                    self.input.drain(..REPLY_BYTES);
                    return Ok(vec![greeting]);
                }
                greeting => doubtful.extend(greeting),
            }
            self.input.remove(0);
        }
        Ok(doubtful)
    }

    /// Asks who is there, at the line's present rate. It changes nothing in a screen.
    pub(super) async fn identify(&mut self, patience: Duration) -> Result<Option<Greeting>, Error> {
        let mut seen: Vec<Greeting> = Vec::new();
        for _ in 0..2 {
            let handshake = self.handshake(Purpose::Identify, None);
            // After junk or a late reply, the second try is given all the time that it may need.
            let full = self.patience(Request::Handshake(handshake));
            let found = self
                .greet(handshake, if seen.is_empty() { patience } else { full })
                .await?;
            let is_sure = |it: &&Greeting| {
                it.chip.name().is_some() || seen.iter().any(|old| old.chip == it.chip)
            };
            let sure = found.iter().find(is_sure).copied();
            if sure.is_some() || found.is_empty() {
                return Ok(sure);
            }
            seen = found;
        }
        Ok(None)
    }

    /// Says what comes next, and waits until the bootloader has heard it.
    pub(super) async fn announce(
        &mut self,
        purpose: Purpose,
        baud: Option<u32>,
    ) -> Result<(), Error> {
        // After a change of rate, a second try would not be heard.
        let retries = if baud.is_some() {
            0
        } else {
            self.options.link.retries
        };
        for _ in 0..=retries {
            let handshake = self.handshake(purpose, baud);
            let found = self
                .greet(handshake, self.patience(Request::Handshake(handshake)))
                .await?;
            if found.iter().any(|greeting| greeting.chip == ChipId::LT7689) {
                return Ok(());
            }
        }
        Err(Error::NoAnswer)
    }

    /// Moves both ends to `baud`, and checks that they hear each other there.
    pub(super) async fn change_baud(&mut self, baud: u32) -> Result<(), Error> {
        match self.announce(Purpose::Identify, Some(baud)).await {
            // If only the reply was lost, it has changed all the same.
            Ok(()) | Err(Error::NoAnswer) => sleep(GAP).await,
            Err(error) => return Err(error),
        }
        self.tune(baud);
        self.announce(Purpose::Identify, None).await
    }

    fn patience(&self, request: Request<'_>) -> Duration {
        Duration::from_millis(
            self.options
                .link
                .timeout_ms
                .unwrap_or(request.timeout_ms())
                .into(),
        )
    }

    /// Sends a request until it succeeds or the retries are spent.
    pub(super) async fn ask(&mut self, request: Request<'_>) -> Result<Reply, Error> {
        let mut error = Error::NoAnswer;
        for _ in 0..=self.options.link.retries {
            error = match self.exchange(request).await? {
                Some(Reply::Failed(status)) => {
                    sleep(GAP).await;
                    Error::Refused {
                        action: action(request),
                        status,
                    }
                }
                Some(reply) => return Ok(reply),
                None => {
                    // If a byte was lost, the next try would complete this packet, and the rest
                    // of its data would be taken for requests.
                    self.fill().await?;
                    Error::NoAnswer
                }
            };
        }
        Err(error)
    }

    async fn exchange(&mut self, request: Request<'_>) -> Result<Option<Reply>, Error> {
        // Replies have no sequence number, so all that came before the request is stale.
        while self.take_waiting().await? {}
        let packet = encode(request, self.packets);
        self.write(&packet).await?;
        let (start, patience) = (Instant::now(), self.patience(request));
        let mut deadline = start + patience + self.travel(packet.len() + REPLY_BYTES);
        if self.echoes && !self.skip_echo(&packet, deadline).await? {
            return Ok(None);
        }
        while let Some(code) = request.reply_code()
            && let Some(reply) = self.peek(code, deadline).await?
        {
            self.input.drain(..REPLY_BYTES);
            match Reply::parse(&reply) {
                Some(Reply::Progress(_)) if start.elapsed() < LONGEST_CHECK => {
                    deadline = Instant::now() + patience
                }
                Some(Reply::Progress(_)) => break,
                reply => return Ok(reply),
            }
        }
        Ok(None)
    }

    /// Drops the input that is waiting, and says whether there may be more.
    async fn take_waiting(&mut self) -> Result<bool, Error> {
        self.input.clear();
        let mut stale = [0; 4096];
        tokio::select! {
            biased;
            count = self.line.read(&mut stale) => Ok(count.map_err(lost)? == stale.len()),
            () = std::future::ready(()) => Ok(false),
        }
    }

    async fn skip_echo(&mut self, packet: &[u8], deadline: Instant) -> Result<bool, Error> {
        loop {
            if let Some(start) = self
                .input
                .windows(packet.len())
                .position(|bytes| bytes == packet)
            {
                self.input.drain(..start + packet.len());
                return Ok(true);
            }
            if !self.read(deadline).await? {
                return Ok(false);
            }
        }
    }
}

fn action(request: Request<'_>) -> &'static str {
    match request {
        Request::EraseMcu { .. } => "erase",
        Request::WriteMcu { .. } | Request::WriteFlash { .. } => "write",
        _ => "check the flash",
    }
}

impl fmt::Debug for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Channel")
            .field("baud", &self.baud)
            .finish_non_exhaustive()
    }
}
