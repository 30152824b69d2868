//! How the USB devices in a capture are named and picked.

use std::fmt;
use std::str::FromStr;

use keyloom_keymap::{Code, Diagnostic};

use crate::ProductId;

const NOT_A_DEVICE: Code = Code(919);

/// Where a device is plugged in. It prints as in Wireshark, `BUS.DEVICE`, with `@INTERFACE` after it
/// if that is not the file's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Address {
    /// The pcapng interface that saw it. Those of merged files may use the same bus numbers.
    pub interface: u32,
    /// The bus.
    pub bus: u16,
    /// The device's number on the bus.
    pub number: u16,
}

impl Address {
    /// Reads Wireshark's `BUS.DEVICE.ENDPOINT`, of which the endpoint may be left out.
    pub(super) fn parse(text: &str) -> Option<(Self, Option<u8>)> {
        let mut parts = text.splitn(3, '.');
        let (bus, number) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let endpoint = parts.next().map(str::parse).transpose().ok()?;
        Some((Self { interface: 0, bus, number }, endpoint))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.bus, self.number)?;
        if self.interface == 0 { Ok(()) } else { write!(formatter, "@{}", self.interface) }
    }
}

/// What a capture shows of a device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// Where it is plugged in.
    pub address: Address,
    /// Its make and model, if the host asked for them.
    pub id: Option<ProductId>,
    /// What it calls itself, if the host asked.
    pub name: Option<String>,
    /// What it is.
    pub kind: DeviceKind,
    /// How many reports it sent.
    pub reports: u64,
    /// How many times a key went down.
    pub presses: u64,
}

/// What a device is. One that is several things counts as the first of them here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// It has keys.
    Keyboard,
    /// A mouse.
    Mouse,
    /// Mass storage.
    Storage,
    /// A hub.
    Hub,
    /// Something else, or nothing says.
    #[default]
    Other,
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Keyboard => "keyboard",
            Self::Mouse => "mouse",
            Self::Storage => "storage",
            Self::Hub => "hub",
            Self::Other => "other",
        })
    }
}

/// Picks devices: `1.3`, Wireshark's `1.3.1`, `1.3@2` or `046d:c31c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selector(Wanted);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wanted {
    At { bus: u16, number: u16, interface: Option<u32> },
    Product(ProductId),
}

impl Selector {
    pub(super) fn picks(self, address: Option<Address>, id: Option<ProductId>) -> bool {
        match self.0 {
            Wanted::Product(wanted) => id == Some(wanted),
            Wanted::At { bus, number, interface } => address.is_some_and(|at| {
                at == Address { interface: interface.unwrap_or(at.interface), bus, number }
            }),
        }
    }
}

impl Wanted {
    fn parse(text: &str) -> Option<Self> {
        if let Some(id) = ProductId::parse(text) {
            return Some(Self::Product(id));
        }
        let (address, interface) = match text.split_once('@') {
            Some((address, interface)) => (address, Some(interface.parse().ok()?)),
            None => (text, None),
        };
        let (Address { bus, number, .. }, _) = Address::parse(address)?;
        Some(Self::At { bus, number, interface })
    }
}

impl FromStr for Selector {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Wanted::parse(text).map(Self).ok_or_else(|| {
            Diagnostic::error(NOT_A_DEVICE, "name a device as BUS.DEVICE or as VENDOR:PRODUCT")
        })
    }
}
