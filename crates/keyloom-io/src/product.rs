//! The two numbers by which a device says what it is.

use std::fmt;

/// A device's make and model. It prints as in lsusb: `046d:c31c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProductId {
    /// `idVendor`.
    pub vendor: u16,
    /// `idProduct`.
    pub product: u16,
}

impl ProductId {
    /// Reads `VENDOR:PRODUCT` in hex, with or without leading zeros.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (vendor, product) = text.split_once(':')?;
        let [vendor, product] = [vendor, product].map(|id| u16::from_str_radix(id, 16).ok());
        Some(Self { vendor: vendor?, product: product? })
    }
}

impl fmt::Display for ProductId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04x}:{:04x}", self.vendor, self.product)
    }
}
