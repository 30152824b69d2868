//! The table from scancodes to keycodes.

use super::EXTENDED;
use super::codes::CODES;
use crate::Keycode;

/// A key's make code, with or without the `E0` prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scancode(u16);

impl Scancode {
    /// The code as `setkeycodes` spells it: `0x00` to `0xff`, or `0xe000` to `0xe07f`.
    pub const fn new(code: u16) -> Option<Self> {
        match code.to_be_bytes() {
            [0, code] => Self::on_wire(false, code),
            [EXTENDED, code] => Self::on_wire(true, code),
            _ => None,
        }
    }

    #[inline]
    pub(super) const fn on_wire(extended: bool, code: u8) -> Option<Self> {
        match (extended, code) {
            (false, _) => Some(Self(code as u16)),
            (true, 0..0x80) => Some(Self(0x100 | code as u16)),
            (true, _) => None,
        }
    }

    /// The code as [`new`](Self::new) takes it.
    pub const fn number(self) -> u16 {
        if self.0 < 0x100 { self.0 } else { u16::from_be_bytes([EXTENDED, self.0 as u8]) }
    }
}

/// Which key each scancode is: what `getkeycodes` shows and `setkeycodes` changes.
///
/// ```
/// use keyloom_core::keys::KEY_MACRO;
/// use keyloom_core::wire::ps2::{Scancode, Set1};
///
/// let mut wire = Set1::new().with_own_table();
/// let extra_key = Scancode::new(0xe059).unwrap();
/// assert_eq!(wire.table().get(extra_key), None);
/// wire.table_mut().set(extra_key, Some(KEY_MACRO));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScancodeTable([u16; 0x180]);

impl ScancodeTable {
    /// The table of set 1, 2 or 3, as Linux starts with it.
    pub(super) const fn stock(set: u8) -> Self {
        let mut table = Self([0; _]);
        let mut row = 0;
        while row < CODES.len() {
            let (key, codes) = CODES[row];
            if let Some(scancode @ Scancode(1..)) = Scancode::new(codes[set as usize - 1]) {
                table.0[scancode.0 as usize] = key.number();
            }
            row += 1;
        }
        table
    }

    /// The key that has this code.
    #[inline]
    pub fn get(&self, scancode: Scancode) -> Option<Keycode> {
        self.0
            .get(usize::from(scancode.0))
            .and_then(|&number| Keycode::new(number).filter(|_| number != 0))
    }

    /// Gives a code to a key, or to none.
    pub fn set(&mut self, scancode: Scancode, key: Option<Keycode>) {
        if let Some(number) = self.0.get_mut(usize::from(scancode.0)) {
            *number = key.map_or(0, Keycode::number);
        }
    }

    /// Every code that has a key.
    pub fn iter(&self) -> impl Iterator<Item = (Scancode, Keycode)> {
        (0..self.0.len() as u16)
            .map(Scancode)
            .filter_map(|scancode| Some((scancode, self.get(scancode)?)))
    }
}
