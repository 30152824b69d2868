//! What the keyboard sends.

use super::Station;
use crate::Behaviour;

pub(crate) const RELEASED: u8 = 0x80;
pub(crate) const ERROR: u8 = 0x7e;
pub(crate) const IDLE: u8 = 0x7f;
pub(crate) const RESET: u8 = 0xff;
const LAYOUT: u8 = 0xfe;
const SELF_TEST_FAILED: u8 = 0x01;

/// One message from the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Report {
    /// A key went down.
    Press(Station),
    /// A key went up.
    Release(Station),
    /// No key is down. This follows the last release.
    Idle,
    /// The keyboard has a fault.
    Error,
    /// It has started, and gives its type: 3, or 4 for Types 4, 5 and 6.
    Reset(u8),
    /// Its layout code, such as `0x21` for a US Type 5.
    Layout(u8),
    /// A byte that no keyboard sends. A line break reads as 0.
    Noise(u8),
}

impl Report {
    /// Gives the report's one or two bytes.
    pub fn write(self, mut emit: impl FnMut(u8)) {
        match self {
            Self::Press(station) => emit(station.number()),
            Self::Release(station) => emit(station.number() | RELEASED),
            Self::Idle => emit(IDLE),
            Self::Error => emit(ERROR),
            Self::Reset(id) => [RESET, id].into_iter().for_each(emit),
            Self::Layout(code) => [LAYOUT, code].into_iter().for_each(emit),
            Self::Noise(byte) => emit(byte),
        }
    }
}

/// Turns the keyboard's bytes into [`Report`]s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReportParser {
    behaviour: Behaviour,
    /// The last byte, if it changes the meaning of the next.
    prefix: Option<u8>,
}

impl ReportParser {
    /// A parser at the start of a report.
    pub const fn new() -> Self {
        Self::with(Behaviour::Mended)
    }

    /// Sun's `kb` takes the second byte of `FF FF 04`, sent at power-up, for the type, and the
    /// second of `7E 01`, a failed self-test, for the Stop key.
    pub(crate) const fn with(behaviour: Behaviour) -> Self {
        Self { behaviour, prefix: None }
    }

    /// Whether the next byte is the second of a report.
    pub const fn is_mid_report(&self) -> bool {
        matches!(self.prefix, Some(RESET | LAYOUT))
    }

    /// Takes one byte, and gives the report that it completes.
    pub fn feed(&mut self, byte: u8) -> Option<Report> {
        let strict = self.behaviour.is_strict();
        match (self.prefix.take(), byte) {
            (Some(RESET), id) if strict || id != RESET => Some(Report::Reset(id)),
            (Some(LAYOUT), code) => Some(Report::Layout(code)),
            (Some(ERROR), SELF_TEST_FAILED) if !strict => None,
            (_, RESET | LAYOUT | ERROR) => {
                self.prefix = Some(byte);
                (byte == ERROR).then_some(Report::Error)
            }
            (_, IDLE) => Some(Report::Idle),
            _ => Some(match Station::new(byte & !RELEASED) {
                Some(station) if byte & RELEASED == 0 => Report::Press(station),
                Some(station) => Report::Release(station),
                None => Report::Noise(byte),
            }),
        }
    }
}
