//! HID reports to key events, by a report descriptor or by their looks.

mod columns;
mod descriptor;
mod guess;
mod items;
mod keyboard;
mod reports;

use std::borrow::Cow;
use std::fmt;

use keyloom_core::Instant;

pub(super) use columns::Columns;
pub use descriptor::Descriptor;
pub(crate) use guess::looks_like_boot_report;
pub(crate) use keyboard::ODD_REPORT;
pub(super) use keyboard::{Expected, Keyboard};
pub(super) use reports::Reports;

/// The length of a boot report.
pub(crate) const BOOT_LENGTH: usize = 8;

pub(super) struct Report<'a> {
    pub(super) endpoint: u8,
    pub(super) position: Position,
    pub(super) time: Option<Instant>,
    pub(super) bytes: Cow<'a, [u8]>,
}

/// Where in the input a report is.
#[derive(Clone, Copy)]
pub(super) enum Position {
    Packet(u64),
    Line(usize),
    Byte(u64),
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Packet(number) => write!(formatter, "in packet {number}"),
            Self::Line(number) => write!(formatter, "on line {number}"),
            Self::Byte(offset) => write!(formatter, "at byte {offset}"),
        }
    }
}
