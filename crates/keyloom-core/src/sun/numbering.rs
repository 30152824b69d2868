//! The two ways in which Sun numbers keys, and their keycodes.

use crate::Keycode;
use crate::keys::{KEY_HENKAN, KEY_KATAKANAHIRAGANA, KEY_KPEQUAL, KEY_MUHENKAN, KEY_UNKNOWN};
use crate::wire::hid::Usage;
use crate::wire::sun::Station;

/// Keys at stations that Linux leaves out, or gives to another key: Type 4 has `=` where Type 5
/// has Mute.
const STAND_INS: [(Keycode, u8); 4] =
    [(KEY_KPEQUAL, 45), (KEY_MUHENKAN, 115), (KEY_HENKAN, 116), (KEY_KATAKANAHIRAGANA, 117)];

/// What the stations of a keymap are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Numbering {
    /// The codes of a serial keyboard, 0 to 127.
    Serial,
    /// USB HID usages, 0 to 254.
    Usb,
}

impl Numbering {
    /// How many stations a table has.
    pub const fn stations(self) -> u8 {
        match self {
            Self::Serial => 128,
            Self::Usb => 255,
        }
    }

    /// The key at a station.
    pub fn key(self, station: u8) -> Option<Keycode> {
        let stand_in = || STAND_INS.into_iter().find(|&(_, at)| at == station).map(|(key, _)| key);
        match self {
            Self::Serial => Station::new(station)?.keycode().or_else(stand_in),
            Self::Usb => Usage(station).keycode().filter(|&key| key != KEY_UNKNOWN),
        }
    }

    /// The usual station of a key. [`Keymap::station`](super::Keymap::station) also knows those
    /// that depend on the layout.
    pub fn station(self, key: Keycode) -> Option<u8> {
        let stand_in = || STAND_INS.into_iter().find(|&(known, _)| known == key).map(|(_, at)| at);
        match self {
            Self::Serial => Station::of_keycode(key).map(Station::number).or_else(stand_in),
            Self::Usb => Usage::of_keycode(key).map(|usage| usage.0),
        }
    }
}
