//! One evdev device.

use std::ffi::c_int;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::UNIX_EPOCH;

use evdev::raw_stream::RawDevice;
use evdev::{EventSummary, EventType, InputEvent, LedCode, SoundCode, SynchronizationCode};
use keyloom_core::wire::sun::Command;
use keyloom_core::{Instant, KeyEvent, KeySet, Keycode, Leds, Motion};
use keyloom_keymap::Diagnostic;
use rustix::fs::OFlags;
use rustix::ioctl::{self, Setter, opcode};
use rustix::time::ClockId;

use super::port::{self, Input, Port, READS_A_TURN};
use super::{Info, trouble};
use crate::ProductId;

const LIGHTS: [(Leds, LedCode); 5] = [
    (Leds::NUM, LedCode::LED_NUML),
    (Leds::CAPS, LedCode::LED_CAPSL),
    (Leds::SCROLL, LedCode::LED_SCROLLL),
    (Leds::COMPOSE, LedCode::LED_COMPOSE),
    (Leds::KANA, LedCode::LED_KANA),
];

pub(super) struct Evdev {
    device: RawDevice,
    wants_grab: bool,
    is_ready: bool,
    /// The lights as this reader has set them. Without a grab the others are the console's.
    shown: Leds,
    /// The lights that it had when it was grabbed.
    found: Leds,
}

impl Evdev {
    pub(super) fn open(path: &Path, wants_grab: bool) -> io::Result<(Self, Info)> {
        // Only the lights need writing.
        let file = port::open(path, OFlags::RDWR).or_else(|_| port::open(path, OFlags::RDONLY))?;
        let device = RawDevice::from_fd(file).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput => port::no_keyboard(),
            _ => error,
        })?;
        stamp_with_monotonic_time(&device)?;
        let id = device.input_id();
        let product = ProductId { vendor: id.vendor(), product: id.product() };
        let info = Info::new(path, device.name().unwrap_or_default().trim(), Some(product));
        let (shown, found) = (Leds::NONE, Leds::NONE);
        Ok((Self { device, wants_grab, is_ready: false, shown, found }, info))
    }

    /// The keys that are down. Asking also empties the kernel's queue of its key events.
    fn down(&self) -> io::Result<KeySet> {
        let mut down = KeySet::new();
        let keys = self.device.get_key_state()?;
        keys.iter().filter_map(|key| Keycode::new(key.0)).for_each(|key| down.set(key, true));
        Ok(down)
    }

    /// Grabs only while no key is down, since whoever saw a press must also see its release.
    fn try_grab(&mut self) -> io::Result<bool> {
        if !self.down()?.is_empty() {
            return Ok(false);
        }
        self.device.grab()?;
        if !self.down()?.is_empty() {
            // A key went down in between, and the console may have seen it.
            return self.device.ungrab().map(|()| false);
        }
        let lit = self.device.get_led_state()?;
        LIGHTS.into_iter().for_each(|(led, code)| self.found.set(led, lit.contains(code)));
        self.shown = self.found;
        Ok(true)
    }

    /// Reads the queue, and says whether the kernel has dropped events. What follows such a gap
    /// is left out too, as there is no telling which modifiers it was typed with.
    fn read_queue(&mut self, mut emit: impl FnMut(Input)) -> io::Result<bool> {
        let mut has_gap = false;
        for _ in 0..READS_A_TURN {
            let events = match self.device.fetch_events() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                fetched => fetched?,
            };
            for event in events {
                match event.destructure() {
                    EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                        has_gap = true;
                    }
                    EventSummary::Key(_, key, value) if !has_gap => {
                        let Some(key) = Keycode::new(key.0) else { continue };
                        let motion = match value {
                            0 => Motion::Release,
                            2 => Motion::Repeat,
                            _ => Motion::Press,
                        };
                        let time = event.timestamp().duration_since(UNIX_EPOCH).unwrap_or_default();
                        let time = Instant::from_micros(time.as_micros() as u64);
                        emit(Input::Key(KeyEvent { key, motion }, time));
                    }
                    _ => {}
                }
            }
        }
        Ok(has_gap)
    }

    fn write(&mut self, mut events: Vec<InputEvent>) -> io::Result<()> {
        if events.is_empty() {
            return Ok(());
        }
        let report = SynchronizationCode::SYN_REPORT;
        events.push(InputEvent::new(EventType::SYNCHRONIZATION.0, report.0, 0));
        self.device.send_events(&events)
    }
}

/// Has the kernel stamp events with a clock that is never set back.
#[allow(unsafe_code)]
fn stamp_with_monotonic_time(device: &RawDevice) -> io::Result<()> {
    const EVIOCSCLOCKID: ioctl::Opcode = opcode::write::<c_int>(b'E', 0xa0);
    // SAFETY: the file is an evdev device, where this request reads one `int` and writes nothing.
    unsafe { ioctl::ioctl(device, Setter::<EVIOCSCLOCKID, _>::new(ClockId::Monotonic as c_int)) }?;
    Ok(())
}

impl Port for Evdev {
    fn read(&mut self, inputs: &mut Vec<Input>) -> io::Result<()> {
        if self.is_ready {
            if self.read_queue(|input| inputs.push(input))? {
                inputs.extend([Input::Overflow, Input::Down(self.down()?)]);
            }
        } else if self.wants_grab {
            // Until the grab, keys are the console's.
            self.read_queue(drop)?;
            self.is_ready = self.try_grab()?;
            inputs.extend(self.is_ready.then_some(Input::Ready));
        } else {
            inputs.extend([Input::Ready, Input::Down(self.down()?)]);
            self.is_ready = true;
        }
        Ok(())
    }

    fn show(&mut self, leds: Leds) -> io::Result<()> {
        let changed = std::mem::replace(&mut self.shown, leds) ^ leds;
        let has = |code| self.device.supported_leds().is_some_and(|all| all.contains(code));
        let lights = LIGHTS.into_iter().filter(|&(led, code)| changed.contains(led) && has(code));
        let event = |(led, code): (Leds, LedCode)| {
            InputEvent::new(EventType::LED.0, code.0, leds.contains(led).into())
        };
        self.write(lights.map(event).collect())
    }

    fn command(&mut self, command: Command) -> io::Result<()> {
        let bell = SoundCode::SND_BELL;
        let has_bell = self.device.supported_sounds().is_some_and(|all| all.contains(bell));
        match command {
            Command::Bell(on) if has_bell => {
                self.write(vec![InputEvent::new(EventType::SOUND.0, bell.0, on.into())])
            }
            _ => Ok(()),
        }
    }

    fn repeats(&self) -> bool {
        self.device.supported_events().contains(EventType::REPEAT)
    }

    fn complaint(&self) -> Option<Diagnostic> {
        (!self.is_ready).then(trouble::keys_are_down)
    }
}

impl AsFd for Evdev {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }
}

impl Drop for Evdev {
    /// Closing the file ends the grab, as it does when the process is killed.
    fn drop(&mut self) {
        if self.device.is_grabbed() {
            let _ = self.show(self.found);
        }
    }
}
