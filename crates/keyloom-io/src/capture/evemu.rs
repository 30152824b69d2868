//! The text that `evemu-record` writes: a description of the device, and then its events.

use keyloom_core::Instant;
use keyloom_keymap::{Code, Diagnostic};

use super::evdev::{EV_LED, Entry, InputEvent};
use super::fields::parse_seconds;
use crate::stream::{Complaint, Grammar};

const NOT_EVEMU: Code = Code(926);

/// Longer than any event's line. Only a device's name can be longer, and it is not needed.
const LINE_KEPT: usize = 256;

#[derive(Default)]
pub(super) struct Evemu {
    /// The line so far, without its comment.
    line: Vec<u8>,
    width: usize,
    lines_ended: usize,
}

impl Grammar for Evemu {
    type Item = Entry;

    fn byte(&mut self, byte: u8, _entries: &mut Vec<Entry>) -> Result<(), Complaint> {
        self.width += 1;
        let is_more_blank = byte.is_ascii_whitespace() && self.line.last() == Some(&b' ');
        if self.line.len() < LINE_KEPT && !is_more_blank {
            self.line.push(if byte.is_ascii_whitespace() { b' ' } else { byte });
        }
        Ok(())
    }

    fn end_line(&mut self, is_last: bool, entries: &mut Vec<Entry>) -> Result<(), Complaint> {
        self.lines_ended += 1;
        let width = std::mem::take(&mut self.width) - 1;
        let line = String::from_utf8_lossy(&self.line);
        match parse(&line.split_ascii_whitespace().collect::<Vec<_>>()) {
            Some(event) => entries.extend(event.map(Entry::Event)),
            None if is_last && (line.starts_with("E:") || line.trim_end().len() == 1) => {
                entries.push(Entry::CutShort(self.lines_ended));
            }
            None => {
                let error =
                    Diagnostic::error(NOT_EVEMU, "this is not a line of an evemu recording").help(
                        "an event is `E: 0.250000 0001 001e 0001`: time, type, code and value",
                    );
                return Err(Complaint { error, width });
            }
        }
        self.line.clear();
        Ok(())
    }
}

/// The event on a line, if it has one.
fn parse(words: &[&str]) -> Option<Option<InputEvent>> {
    let hex = |word| u16::from_str_radix(word, 16).ok();
    let (time, kind, code, value) = match *words {
        ["E:", time, kind, code, value] => (parse_seconds(time)?, hex(kind)?, code, value),
        // A light as it was when the recording started.
        ["L:", code, value] => (Instant::ZERO, EV_LED, code, value),
        [] | ["N:" | "I:" | "P:" | "B:" | "A:" | "S:", ..] => return Some(None),
        _ => return None,
    };
    let event = InputEvent { time, kind, code: hex(code)?, value: value.parse().ok()? };
    event.is_sound().then_some(Some(event))
}
