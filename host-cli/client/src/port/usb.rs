//! The serial ports of this machine, and their USB identities.

use std::{fmt, io};

use serialport::SerialPortType;

/// The USB id of the vendor's firmware.
const VENDORS_ID: (u16, u16) = (0xEEEF, 0x268A);
/// Our firmware has the test id of pid.codes, which many other devices share.
const SHARED_TEST_ID: (u16, u16) = (0x1209, 0x0001);

/// What a USB serial port calls itself, which outlasts the name that the system gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UsbIdentity {
    /// The vendor id.
    pub vendor: u16,
    /// The product id.
    pub product: u16,
    /// The serial number. When looking for a port, `None` matches any.
    pub serial: Option<String>,
}

/// A serial port.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PortInfo {
    /// What to open it by.
    pub name: String,
    /// Its identity, if it is on USB.
    pub usb: Option<UsbIdentity>,
    /// Its maker's and its own name, if it says.
    pub description: Option<String>,
}

impl PortInfo {
    /// Whether its USB id is a screen's own. A screen behind an adapter cannot be told.
    pub fn is_screen(&self) -> bool {
        let Some(usb) = &self.usb else { return false };
        match (usb.vendor, usb.product) {
            VENDORS_ID => true,
            // Windows gives the driver's name in place of the product's, but keeps the serial
            // number. The first release of our firmware has only the name.
            SHARED_TEST_ID => {
                let is_our_serial = |serial: &String| serial.to_uppercase().starts_with("UARTTFT");
                usb.serial.as_ref().is_some_and(is_our_serial)
                    || self
                        .description
                        .as_ref()
                        .is_some_and(|name| name.contains("uarttft screen"))
            }
            _ => false,
        }
    }
}

/// Lists the serial ports by name, without opening any.
pub fn ports() -> io::Result<Vec<PortInfo>> {
    // Some containers have no such folder, and so no ports.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    let info = |port: serialport::SerialPortInfo| {
        let SerialPortType::UsbPort(usb) = port.port_type else {
            return PortInfo {
                name: port.port_name,
                usb: None,
                description: None,
            };
        };
        let description = [usb.manufacturer, usb.product]
            .into_iter()
            .flatten()
            .reduce(|a, b| format!("{a} {b}"));
        let usb = UsbIdentity {
            vendor: usb.vid,
            product: usb.pid,
            serial: usb.serial_number,
        };
        PortInfo {
            name: port.port_name,
            usb: Some(usb),
            description,
        }
    };
    let mut ports: Vec<PortInfo> = serialport::available_ports()?
        .into_iter()
        .map(info)
        .collect();
    // macOS lists each port twice; `cu.` is the one for calling out.
    ports.retain(|port| !port.name.starts_with("/dev/tty."));
    ports.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(ports)
}

/// The identity of a named port, if that singles it out.
pub(super) fn identify(name: &str, ports: &[PortInfo]) -> Option<UsbIdentity> {
    let real = std::fs::canonicalize(name).unwrap_or_else(|_| name.into());
    let identity = ports
        .iter()
        .find(|port| port.name == name || real.as_os_str() == port.name.as_str())?
        .usb
        .clone()?;
    identity.find(ports).is_ok().then_some(identity)
}

impl UsbIdentity {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut parts = text.splitn(3, ':');
        let mut id = || u16::from_str_radix(parts.next()?.trim_start_matches("0x"), 16).ok();
        Some(Self {
            vendor: id()?,
            product: id()?,
            serial: parts.next().map(String::from),
        })
    }

    /// The name of the one port that matches.
    pub(super) fn find(&self, ports: &[PortInfo]) -> io::Result<String> {
        let matches = |usb: &Self| {
            (usb.vendor, usb.product) == (self.vendor, self.product)
                && (self.serial.is_none() || usb.serial == self.serial)
        };
        let names: Vec<&str> = ports
            .iter()
            .filter(|port| port.usb.as_ref().is_some_and(matches))
            .map(|port| &*port.name)
            .collect();
        match names[..] {
            [name] => Ok(name.into()),
            [] => Err(io::Error::new(
                io::ErrorKind::NotFound,
                "no serial port has this USB id",
            )),
            _ => Err(io::Error::other(format!(
                "several ports have this USB id: {}",
                names.join(", ")
            ))),
        }
    }
}

impl fmt::Display for UsbIdentity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "usb:{:04X}:{:04X}", self.vendor, self.product)?;
        self.serial
            .as_ref()
            .map_or(Ok(()), |serial| write!(f, ":{serial}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str, identity: &str) -> PortInfo {
        PortInfo {
            name: name.into(),
            usb: UsbIdentity::parse(identity),
            description: None,
        }
    }

    #[test]
    fn an_adapter_that_comes_back_under_another_name_is_found() {
        let identity = identify(
            "COM3",
            &[port("COM3", "0403:6001:A1"), port("COM4", "0403:6001:B2")],
        )
        .unwrap();
        assert_eq!(
            identity
                .find(&[port("COM3", "0403:6001:B2"), port("COM7", "0403:6001:A1")])
                .unwrap(),
            "COM7"
        );
    }

    #[test]
    fn twins_without_serial_numbers_are_never_guessed_between() {
        let twins = [port("COM3", "1a86:7523"), port("COM4", "1a86:7523")];
        assert_eq!(identify("COM3", &twins), None);
        assert!(
            twins[0]
                .usb
                .as_ref()
                .unwrap()
                .find(&twins)
                .unwrap_err()
                .to_string()
                .contains("COM3, COM4")
        );
    }

    #[test]
    fn only_the_screens_own_id_marks_a_screen() {
        assert!(port("COM3", "eeef:268a").is_screen());
        assert!(port("COM3", "1209:0001:UARTTFT").is_screen());
        assert!(!port("COM3", "1209:0001:A1").is_screen());
        assert!(!port("COM3", "0403:6001").is_screen() && !port("COM3", "1209:0001").is_screen());
        assert!(
            PortInfo {
                description: Some("uarttft screen".into()),
                ..port("COM3", "1209:0001")
            }
            .is_screen()
        );
    }
}
