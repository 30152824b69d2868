//! Firm events, and the keys whose up events are still owed.

use crate::Instant;

/// The order of the bytes in a C integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// As on SPARC.
    Big,
    /// As on x86.
    Little,
}

impl ByteOrder {
    /// The order of the machine that this code runs on.
    pub const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };

    /// Turns big-endian bytes to this order, or back.
    pub(super) fn arrange<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self == Self::Little {
            bytes.reverse();
        }
        bytes
    }
}

/// What the reader gets for a key in the two event modes: Sun's `Firm_event`.
///
/// ```
/// use keyloom_core::sun::{ByteOrder, FirmEvent};
///
/// let bytes = [0, 7, 1, b'g', 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0];
/// let control_g = FirmEvent::from_bytes(bytes, ByteOrder::Big);
/// assert_eq!((control_g.id, control_g.pair, control_g.down), (7, Some(b'g'), true));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FirmEvent {
    /// A character, a station, or a key counted from one of the constants here.
    pub id: u16,
    /// The character without Control and bucky bits, if that differs from the id.
    pub pair: Option<u8>,
    /// Whether the key went down.
    pub down: bool,
    /// When.
    pub time: Instant,
}

impl FirmEvent {
    /// The size of the C structure.
    pub const SIZE: usize = 16;

    /// The first id of the characters.
    pub const ASCII_FIRST: u16 = 0;
    /// The first id of the characters with Meta.
    pub const META_FIRST: u16 = 128;
    /// The first id of the characters with System.
    pub const TOP_FIRST: u16 = 256;
    /// What compatibility mode adds to the upper half of Latin-1.
    pub const ISO_FIRST: u16 = 512;
    /// The first id of the keys that are not characters.
    pub const VKEY_FIRST: u16 = 32512;
    /// The id of [`ShiftKey`](super::ShiftKey) 0.
    pub const SHIFT_FIRST: u16 = 32528;
    /// The id of [`Bucky`](super::Bucky) 0.
    pub const BUCKY_FIRST: u16 = 32534;
    /// The id of [`Function`](super::Function) 0.
    pub const FUNCTION_FIRST: u16 = 32554;
    /// The id of [`Pad`](super::Pad) 0.
    pub const PAD_FIRST: u16 = 32618;

    /// The C structure: id, pair type, pair, value, seconds, microseconds.
    pub fn to_bytes(self, order: ByteOrder) -> [u8; Self::SIZE] {
        let word = |value: u64| order.arrange((value as u32).to_be_bytes());
        let [i0, i1] = order.arrange(self.id.to_be_bytes());
        let [v0, v1, v2, v3] = word(self.down.into());
        let [s0, s1, s2, s3] = word(self.time.micros() / 1_000_000);
        let [m0, m1, m2, m3] = word(self.time.micros() % 1_000_000);
        let (pair_type, pair) = (self.pair.is_some().into(), self.pair.unwrap_or(0));
        [i0, i1, pair_type, pair, v0, v1, v2, v3, s0, s1, s2, s3, m0, m1, m2, m3]
    }

    /// Reads the C structure.
    pub fn from_bytes(bytes: [u8; Self::SIZE], order: ByteOrder) -> Self {
        let [i0, i1, pair_type, pair, v0, v1, v2, v3, s0, s1, s2, s3, micros @ ..] = bytes;
        let word = |bytes| u64::from(u32::from_be_bytes(order.arrange(bytes)));
        Self {
            id: u16::from_be_bytes(order.arrange([i0, i1])),
            pair: (pair_type != 0).then_some(pair),
            down: word([v0, v1, v2, v3]) != 0,
            time: Instant::from_micros(word([s0, s1, s2, s3]) * 1_000_000 + word(micros)),
        }
    }
}

/// A down event that was sent for a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Down {
    pub(super) station: u8,
    pub(super) id: u16,
    pub(super) pair: Option<u8>,
}

/// The down events that a release must send again. The order of the places shows in the order of
/// the up events, so it is the original's: filled from the last, emptied from the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Downs([Option<Down>; 15]);

impl Downs {
    pub(super) const NONE: Self = Self([None; 15]);

    /// Says whether there was room. If not, the first place's key loses its up event.
    pub(super) fn remember(&mut self, down: Down) -> bool {
        let place = self.place_of(down.station).or(self.0.iter().rposition(Option::is_none));
        if let Some(place) = self.0.get_mut(place.unwrap_or(0)) {
            *place = Some(down);
        }
        place.is_some()
    }

    pub(super) fn take(&mut self, station: u8) -> Option<Down> {
        let place = self.place_of(station)?;
        self.0.get_mut(place)?.take()
    }

    pub(super) fn take_first(&mut self) -> Option<Down> {
        self.0.iter_mut().find_map(Option::take)
    }

    fn place_of(&self, station: u8) -> Option<usize> {
        self.0.iter().position(|down| down.is_some_and(|down| down.station == station))
    }
}
