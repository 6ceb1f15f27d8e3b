//! Naming, finding and opening ports.

mod serial;
mod usb;

use std::{fmt, io, str::FromStr, time::Duration};

use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
};
use uarttft_protocol::text::TextError;
pub use usb::{PortInfo, UsbIdentity, ports};

use crate::{Error, Line, Options};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

/// A line to a screen: anything that reads and writes bytes.
pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin + 'static {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin + 'static> Stream for S {}

/// Where a screen is. It reads from a device's name, `tcp://HOST:PORT` or `usb:VID:PID[:SERIAL]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Port {
    /// A serial port, by its path or a name such as `COM3`.
    Serial(String),
    /// `HOST:PORT` of an emulator or a serial bridge.
    Tcp(String),
    /// The one serial port with this USB identity.
    Usb(UsbIdentity),
}

impl Port {
    /// Opens it as a bare stream of bytes, with the line settings of `options`.
    pub async fn open(&self, options: &Options) -> Result<Box<dyn Stream>, Error> {
        Ok(Box::new(self.open_line(options).await?))
    }

    /// The same, as a line whose settings can be changed later if it is a serial one.
    pub async fn open_line(&self, options: &Options) -> Result<Line, Error> {
        self.connect(options).await.map_err(|cause| Error::Open {
            port: self.to_string(),
            cause,
        })
    }

    async fn connect(&self, options: &Options) -> io::Result<Line> {
        Ok(match self {
            Self::Serial(name) => Line::tunable(serial::open(name, options).await?),
            Self::Usb(identity) => {
                Line::tunable(serial::open(&identity.find(&ports()?)?, options).await?)
            }
            Self::Tcp(address) => {
                let stream =
                    tokio::time::timeout(CONNECT_TIMEOUT, TcpStream::connect(address)).await??;
                stream.set_nodelay(true)?;
                options.settle().await;
                Line::fixed(stream)
            }
        })
    }

    /// What will still name this port after it has been unplugged and has come back.
    pub(crate) fn lasting(&self) -> Self {
        let Self::Serial(name) = self else {
            return self.clone();
        };
        usb::identify(name, &ports().unwrap_or_default()).map_or_else(|| self.clone(), Self::Usb)
    }
}

impl FromStr for Port {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        let (scheme, rest) = text.split_once(':').unwrap_or_default();
        let port = match scheme.to_ascii_lowercase().as_str() {
            "tcp" => rest
                .strip_prefix("//")
                .filter(|address| {
                    address
                        .rsplit_once(':')
                        .is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok())
                })
                .map(|address| Self::Tcp(address.into())),
            "usb" => UsbIdentity::parse(rest).map(Self::Usb),
            _ if text.is_empty() || rest.starts_with("//") => None,
            _ => Some(Self::Serial(text.into())),
        };
        port.ok_or_else(|| {
            TextError::new(format!("`{text}` is not a port: write a device's name, tcp://HOST:PORT or usb:VID:PID, the ids in hex"))
        })
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(name) => f.write_str(name),
            Self::Tcp(address) => write!(f, "tcp://{address}"),
            Self::Usb(identity) => identity.fmt(f),
        }
    }
}
