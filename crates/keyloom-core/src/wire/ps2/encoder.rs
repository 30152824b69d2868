//! Key events to scancodes.

use super::codes::CODES;
use super::{BREAK, BREAK_BIT, EXTENDED, HANGEUL, HANJA, PAUSE};
use crate::keys::{KEY_LEFTCTRL, KEY_NUMLOCK, KEY_PAUSE};
use crate::wire::{Encoder, NoSuchKey};
use crate::{KeyEvent, Keycode, Motion};

/// Writes one of the three scancode sets.
///
/// ```
/// use keyloom_core::wire::{Encoder, ps2::Ps2Encoder};
/// use keyloom_core::{KeyEvent, keys::KEY_UP};
///
/// let mut bytes = Vec::new();
/// Ps2Encoder::Set2.encode(KeyEvent::release(KEY_UP), |byte| bytes.push(byte)).unwrap();
/// assert_eq!(bytes, [0xe0, 0xf0, 0x75]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ps2Encoder {
    /// Set 1.
    Set1,
    /// Set 2.
    Set2,
    /// Set 3.
    Set3,
}

impl Ps2Encoder {
    fn make_code(self, key: Keycode) -> Result<u16, NoSuchKey> {
        let row = CODES.get(CODES.partition_point(|&(listed, _)| listed < key));
        let code = row.filter(|(listed, _)| *listed == key).map(|(_, codes)| codes[self as usize]);
        code.filter(|&code| code != 0).ok_or(NoSuchKey(key))
    }

    fn put(self, key: Keycode, motion: Motion, emit: &mut impl FnMut(u8)) -> Result<(), NoSuchKey> {
        let [prefix, code] = self.make_code(key)?.to_be_bytes();
        if prefix == EXTENDED {
            emit(EXTENDED);
        }
        match (motion.is_down(), code) {
            (true, _) => emit(code),
            (false, HANJA | HANGEUL) => {}
            (false, _) if self == Self::Set1 => emit(code | BREAK_BIT),
            (false, _) => [BREAK, code].into_iter().for_each(emit),
        }
        Ok(())
    }
}

impl Encoder for Ps2Encoder {
    fn has_key(&self, key: Keycode) -> bool {
        self.make_code(key).is_ok()
    }

    fn encode(&mut self, event: KeyEvent, mut emit: impl FnMut(u8)) -> Result<(), NoSuchKey> {
        if event.key == KEY_PAUSE && *self != Self::Set3 {
            emit(PAUSE);
            self.put(KEY_LEFTCTRL, event.motion, &mut emit)?;
            self.put(KEY_NUMLOCK, event.motion, &mut emit)
        } else {
            self.put(event.key, event.motion, &mut emit)
        }
    }
}
