//! Keyboards and serial lines.

use std::io::{self, PipeReader, PipeWriter, Read, Seek, Write};
use std::ops::ControlFlow;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::{self, Receiver, Sender};

use keyloom_core::{KeyEvent, Keycode, Leds, RepeatRate};
use keyloom_kbdfs::KeySource;

use crate::client::TO_READ;
use crate::running::{Running, eventually};

/// A keyboard that sends a byte an event: a keycode, with 128 added for a release.
struct Piped {
    events: PipeReader,
    lights: Sender<Leds>,
    rate: Option<RepeatRate>,
}

impl AsFd for Piped {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.events.as_fd()
    }
}

impl KeySource for Piped {
    fn read(&mut self, emit: &mut dyn FnMut(KeyEvent)) -> io::Result<ControlFlow<()>> {
        let mut byte = [0];
        if self.events.read(&mut byte)? == 0 {
            return Ok(ControlFlow::Break(()));
        }
        let key = Keycode::from_byte(byte[0] % 128);
        emit(if byte[0] < 128 { KeyEvent::press(key) } else { KeyEvent::release(key) });
        Ok(ControlFlow::Continue(()))
    }

    fn set_leds(&mut self, leds: Leds) {
        self.lights.send(leds).unwrap();
    }

    fn repeat_rate(&self) -> Option<RepeatRate> {
        self.rate
    }
}

fn with_keyboard(rate: Option<RepeatRate>) -> (Running, PipeWriter, Receiver<Leds>) {
    let ((events, keys), (lights, shown)) = (io::pipe().unwrap(), mpsc::channel());
    let server =
        Running::with(None, move |server| server.add_keys(Piped { events, lights, rate }).unwrap());
    (server, keys, shown)
}

#[test]
fn a_keyboard_types_and_is_told_of_its_own_locks_only() {
    let (server, mut keys, lights) = with_keyboard(None);
    let mut client = server.client();
    client.put("kbin", &[0x45, 0xc5, 0x45, 0xc5, 0x45, 0xc5]);
    // Num Lock, keypad 7, Enter.
    keys.write_all(&[69, 128 + 69, 71, 128 + 71, 28, 128 + 28]).unwrap();
    let cons = client.open("cons", TO_READ).unwrap();
    assert_eq!(client.read(cons), b"7\n");
    assert_eq!(lights.try_iter().collect::<Vec<_>>(), [Leds::NONE, Leds::NUM]);
}

#[test]
fn a_held_key_repeats_and_is_released_when_its_keyboard_goes() {
    let (server, mut keys, _lights) = with_keyboard(Some(RepeatRate { delay_ms: 1, period_ms: 1 }));
    let mut client = server.client();
    let kbd = client.open("kbd", TO_READ).unwrap();
    keys.write_all(&[30]).unwrap();
    assert_eq!([(); 4].map(|()| client.read(kbd)), [b"ka\0", b"ca\0", b"ca\0", b"ca\0"]);
    drop(keys);
    let after_repeats = std::iter::repeat_with(|| client.read(kbd)).find(|read| read != b"ca\0");
    assert_eq!(after_repeats.unwrap(), b"K\0");
}

#[test]
fn the_end_of_the_serial_console_ends_the_server_once_its_lines_are_read() {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(b"one\r\ntwo\r\n").and(file.rewind()).unwrap();
    let server = Running::with(None, |server| server.add_serial(file).unwrap());
    let mut client = server.client();
    let cons = client.open("cons", TO_READ).unwrap();
    assert_eq!([client.read(cons), client.read(cons)], [b"one\n", b"two\n"]);
    eventually("the server ends", || server.has_ended());
    assert!(!server.socket.exists());
}
