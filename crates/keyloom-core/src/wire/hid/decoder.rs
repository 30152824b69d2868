//! Boot reports to key events.

use super::{SlotDecoder, Usage};
use crate::wire::{Decoder, Signal};

/// Decodes boot reports, in Linux's order: the modifiers, and then slot by slot.
///
/// Bytes do not show where a report starts, so prefer [`report`](Self::report) where the
/// transport knows.
#[derive(Clone, Debug)]
pub struct BootDecoder {
    modifiers: u8,
    slots: [Usage; 6],
    keys: SlotDecoder,
    partial: u64,
    partial_length: u8,
}

impl BootDecoder {
    /// A decoder with no key down.
    pub const fn new() -> Self {
        Self {
            modifiers: 0,
            slots: [Usage::NONE; 6],
            keys: SlotDecoder::new(),
            partial: 0,
            partial_length: 0,
        }
    }

    /// Takes one whole report. During a roll-over the modifiers still count, and the other keys
    /// stay as they were.
    pub fn report(&mut self, report: [u8; 8], mut emit: impl FnMut(Signal)) {
        let [modifiers, _, slots @ ..] = report;
        self.partial_length = 0;
        if modifiers != self.modifiers {
            let mut held = modifier_slots(core::mem::replace(&mut self.modifiers, modifiers));
            self.keys.follow(&mut held, &modifier_slots(modifiers), &mut emit);
        }
        self.keys.follow(&mut self.slots, &slots.map(Usage), emit);
    }
}

impl Default for BootDecoder {
    fn default() -> Self {
        Self::new()
    }
}

fn modifier_slots(bits: u8) -> [Usage; 8] {
    [0, 1, 2, 3, 4, 5, 6, 7]
        .map(|bit| if bits >> bit & 1 == 0 { Usage::NONE } else { Usage(Usage::LEFT_CTRL.0 | bit) })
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
