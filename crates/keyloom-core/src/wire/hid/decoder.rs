//! Boot reports to key events.

use super::Usage;
use crate::wire::{Decoder, Signal};
use crate::{KeyEvent, KeySet};

/// Decodes boot reports, in Linux's order: the modifiers, and then slot by slot.
///
/// Bytes do not show where a report starts, so prefer [`report`](Self::report) where the
/// transport knows.
#[derive(Clone, Debug, Default)]
pub struct BootDecoder {
    modifiers: u8,
    slots: [u8; 6],
    /// Two usages can be one key.
    down: KeySet<32>,
    partial: u64,
    partial_length: u8,
}

impl BootDecoder {
    /// A decoder with no key down.
    pub const fn new() -> Self {
        Self { modifiers: 0, slots: [0; 6], down: KeySet::new(), partial: 0, partial_length: 0 }
    }

    /// Takes one whole report. During a roll-over the modifiers still count, and the other keys
    /// stay as they were.
    pub fn report(&mut self, report: [u8; 8], mut emit: impl FnMut(Signal)) {
        let [modifiers, _, slots @ ..] = report;
        self.partial_length = 0;
        let changed = core::mem::replace(&mut self.modifiers, modifiers) ^ modifiers;
        for bit in (0..8).filter(|bit| changed >> bit & 1 != 0) {
            self.change(Usage(Usage::LEFT_CTRL.0 + bit), modifiers >> bit & 1 != 0, &mut emit);
        }
        if slots.contains(&Usage::ROLL_OVER.0) {
            return emit(Signal::Overrun);
        }
        let before = core::mem::replace(&mut self.slots, slots);
        for (old, new) in before.into_iter().zip(slots) {
            if !slots.contains(&old) {
                self.change(Usage(old), false, &mut emit);
            }
            if !before.contains(&new) {
                self.change(Usage(new), true, &mut emit);
            }
        }
    }

    fn change(&mut self, usage: Usage, down: bool, emit: &mut impl FnMut(Signal)) {
        let event = usage.keycode().map(if down { KeyEvent::press } else { KeyEvent::release });
        if let Some(event) = event.filter(|&event| self.down.follow(event)) {
            emit(Signal::Key(event));
        }
    }
}

impl Decoder for BootDecoder {
    fn feed(&mut self, byte: u8, emit: impl FnMut(Signal)) {
        self.partial = self.partial << 8 | u64::from(byte);
        self.partial_length = self.partial_length.wrapping_add(1);
        if self.partial_length == 8 {
            self.report(self.partial.to_be_bytes(), emit);
        }
    }

    fn is_midway(&self) -> bool {
        self.partial_length != 0
    }
}
