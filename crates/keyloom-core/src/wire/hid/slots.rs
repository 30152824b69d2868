//! The usages in a report's slots, to key events.

use super::Usage;
use crate::wire::Signal;
use crate::{KeyEvent, KeySet};

/// Decodes the fields of any keyboard's reports. [`BootDecoder`](super::BootDecoder) is built on it.
///
/// A field is a row of slots, each empty or holding a usage that is down. So is an n-key bitmap, with
/// a slot for each bit.
#[derive(Clone, Debug, Default)]
pub struct SlotDecoder {
    /// Two usages can be one key.
    down: KeySet<32>,
}

impl SlotDecoder {
    /// A decoder with no key down.
    pub const fn new() -> Self {
        Self { down: KeySet::new() }
    }

    /// Takes a field's new `slots`, and keeps them in `held`, which is as long and starts empty.
    /// Keys move slot by slot, as in Linux. During a roll-over they stay as they were.
    pub fn follow(&mut self, held: &mut [Usage], slots: &[Usage], mut emit: impl FnMut(Signal)) {
        if slots.contains(&Usage::ROLL_OVER) {
            return emit(Signal::Overrun);
        }
        for (old, new) in held.iter().zip(slots).filter(|(old, new)| old != new) {
            let release = old.keycode().filter(|_| !slots.contains(old)).map(KeyEvent::release);
            let press = new.keycode().filter(|_| !held.contains(new)).map(KeyEvent::press);
            for event in release.into_iter().chain(press) {
                if self.down.follow(event) {
                    emit(Signal::Key(event));
                }
            }
        }
        held.iter_mut().zip(slots).for_each(|(old, new)| *old = *new);
    }
}
