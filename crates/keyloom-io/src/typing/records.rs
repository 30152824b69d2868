//! Linux's `struct input_event`, as this machine lays it out.

use std::ffi::c_ulong;
use std::time::SystemTime;

use evdev::{EventType, SynchronizationCode};
use keyloom_core::wire::{Encoder, NoSuchKey};
use keyloom_core::{KeyEvent, Keycode};

/// Writes what a read of `/dev/input/eventN` gives, and a write to it takes: for each key event
/// an `EV_KEY` record and a `SYN_REPORT`, stamped with the time of day.
#[derive(Clone, Copy, Debug, Default)]
pub struct EvdevEncoder;

impl Encoder for EvdevEncoder {
    fn has_key(&self, key: Keycode) -> bool {
        key.number() != 0
    }

    fn encode(&mut self, event: KeyEvent, mut emit: impl FnMut(u8)) -> Result<(), NoSuchKey> {
        if !self.has_key(event.key) {
            return Err(NoSuchKey(event.key));
        }
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let time = [time.as_secs() as c_ulong, time.subsec_micros().into()];
        let key = (EventType::KEY, event.key.number(), event.motion as i32);
        let report = (EventType::SYNCHRONIZATION, SynchronizationCode::SYN_REPORT.0, 0);
        for (EventType(kind), code, value) in [key, report] {
            time.into_iter().flat_map(c_ulong::to_ne_bytes).for_each(&mut emit);
            [kind, code].into_iter().flat_map(u16::to_ne_bytes).for_each(&mut emit);
            value.to_ne_bytes().into_iter().for_each(&mut emit);
        }
        Ok(())
    }
}
