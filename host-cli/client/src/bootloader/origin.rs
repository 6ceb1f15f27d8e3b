//! Finding a screen again after it has left the USB bus. Its bootloader and its firmware are
//! different devices there.

use crate::{Line, Options, Port, PortInfo, ports};

pub(super) struct Origin {
    /// The port by its USB identity, and by the name that the user gave.
    names: [Port; 2],
    /// The other screens that were there at the start, if the port is a screen's own USB port.
    /// One that is not among them is then ours.
    others: Option<Vec<PortInfo>>,
}

fn screens() -> Vec<PortInfo> {
    let ports = ports().unwrap_or_default();
    ports.into_iter().filter(PortInfo::is_screen).collect()
}

impl Origin {
    pub(super) fn of(port: &Port) -> Self {
        let lasting = port.lasting();
        let is_ours = |screen: &PortInfo| match (&lasting, &screen.usb) {
            (Port::Usb(named), Some(usb)) => {
                (named.vendor, named.product) == (usb.vendor, usb.product)
                    && (named.serial.is_none() || named.serial == usb.serial)
            }
            _ => false,
        };
        let (ours, others): (Vec<_>, Vec<_>) = screens().into_iter().partition(is_ours);
        Self {
            others: (!ours.is_empty()).then_some(others),
            names: [lasting, port.clone()],
        }
    }

    /// Tries each place once.
    pub(super) async fn open(&self, options: &Options) -> Option<Line> {
        let is_new =
            |screen: &PortInfo| self.others.as_ref().is_some_and(|it| !it.contains(screen));
        let arrived = screens().into_iter().filter(is_new);
        let arrived = arrived.map(|screen| Port::Serial(screen.name));
        for port in self.names.iter().cloned().chain(arrived) {
            if let Ok(line) = port.open_line(options).await {
                return Some(line);
            }
        }
        None
    }
}
