//! The keyboard's end: key events to bytes, and answers to the host.

use super::{Command, CommandParser, Report, Station, twin};
use crate::keys::KEY_RIGHTCTRL;
use crate::wire::{Encoder, NoSuchKey};
use crate::{KeyEvent, KeySet, Keycode, Motion};

/// Plays a Sun keyboard. It sends the idle byte after the last release, and nothing for a repeat.
#[derive(Clone, Debug)]
pub struct SunEncoder {
    /// A Type 3 has none.
    layout: Option<u8>,
    commands: CommandParser,
    down: KeySet<32>,
}

impl SunEncoder {
    /// A US Type 5.
    pub const fn new() -> Self {
        Self::type_4(0x21)
    }

    /// A Type 4, 5 or 6 that gives this layout code.
    pub const fn type_4(layout: u8) -> Self {
        Self { layout: Some(layout), ..Self::type_3() }
    }

    /// A Type 3.
    pub const fn type_3() -> Self {
        Self { layout: None, commands: CommandParser::new(), down: KeySet::new() }
    }

    /// Sends what the keyboard does when it starts: its type, and then the keys that are down.
    pub fn announce(&self, mut emit: impl FnMut(u8)) {
        Report::Reset(if self.layout.is_some() { 4 } else { 3 }).write(&mut emit);
        let keys = self.down.iter().filter(|&key| key != KEY_RIGHTCTRL || !self.twin_is_down(key));
        keys.filter_map(Station::of_keycode).for_each(|held| Report::Press(held).write(&mut emit));
        if self.down.is_empty() {
            Report::Idle.write(emit);
        }
    }

    /// Takes one byte from the host, and calls `emit` with the answer, if it has one. The command
    /// that the byte completes is returned: bell, click and lights are the caller's to show.
    pub fn receive(&mut self, byte: u8, emit: impl FnMut(u8)) -> Option<Command> {
        let command = self.commands.feed(byte)?;
        match (command, self.layout) {
            (Command::Reset, _) => self.announce(emit),
            (Command::GetLayout, Some(code)) => Report::Layout(code).write(emit),
            _ => {}
        }
        Some(command)
    }

    fn twin_is_down(&self, key: Keycode) -> bool {
        twin(key).is_some_and(|twin| self.down.contains(twin))
    }
}

impl Default for SunEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder for SunEncoder {
    /// The right Control key can be encoded, but arrives as the left, so it does not count.
    fn has_key(&self, key: Keycode) -> bool {
        Station::of_keycode(key).is_some() && key != KEY_RIGHTCTRL
    }

    fn encode(&mut self, event: KeyEvent, mut emit: impl FnMut(u8)) -> Result<(), NoSuchKey> {
        let station = Station::of_keycode(event.key).ok_or(NoSuchKey(event.key))?;
        if self.down.follow(event) && !self.twin_is_down(event.key) {
            match event.motion {
                Motion::Press => Report::Press(station).write(&mut emit),
                Motion::Release => Report::Release(station).write(&mut emit),
                Motion::Repeat => return Ok(()),
            }
            if self.down.is_empty() {
                Report::Idle.write(emit);
            }
        }
        Ok(())
    }
}
