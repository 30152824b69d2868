//! The unfinished line, and what the editing keys do to it.

use super::discipline::Edit;
use super::{Console, Discipline};
use crate::utf8::{is_tail, sequence_length};
use crate::{Effect, Sink};

/// Gathers typed bytes into lines of up to `BYTES` bytes.
///
/// Text is UTF-8, and a byte that fits no UTF-8 sequence counts as a character. Nothing is dropped:
/// a line that fills the editor is finished as it stands, and the next character starts another.
#[derive(Clone, Debug)]
pub struct Editor<const BYTES: usize = 1024> {
    line: [u8; BYTES],
    length: usize,
    characters: usize,
    /// How many bytes the last character still lacks.
    missing: usize,
    discipline: Discipline,
    raw: bool,
}

impl<const BYTES: usize> Editor<BYTES> {
    /// An editor with an empty line, not in raw mode.
    pub const fn new(discipline: Discipline) -> Self {
        const { assert!(BYTES >= 4, "a line must hold any one character") };
        Self { line: [0; BYTES], length: 0, characters: 0, missing: 0, discipline, raw: false }
    }

    /// This editor and `console`, as the sink of an engine.
    pub fn on<'a>(&'a mut self, console: &'a mut impl Console) -> impl Sink + 'a {
        Editing { editor: self, console }
    }

    /// The line so far.
    pub fn unfinished(&self) -> &[u8] {
        self.line.get(..self.length).unwrap_or_default()
    }

    /// Whether bytes pass at once, unedited and with no echo.
    pub const fn is_raw(&self) -> bool {
        self.raw
    }

    /// Starts or ends raw mode. Starting it discards the unfinished line.
    pub const fn set_raw(&mut self, raw: bool) {
        self.raw = raw;
        if raw {
            self.discard();
        }
    }

    fn feed(&mut self, byte: u8, console: &mut impl Console) {
        if self.raw {
            return console.raw(byte);
        }
        match self.discipline.edit(byte) {
            Edit::Store => self.store(byte, console),
            Edit::Newline => self.store(b'\n', console),
            Edit::EndOfFile => self.finish(console),
            Edit::EraseCharacter => drop(self.erase(console)),
            Edit::EraseWord => self.erase_word(console),
            Edit::EraseLine => while self.erase(console).is_some() {},
            Edit::Discard => self.discard(),
            Edit::Interrupt => {
                self.discard();
                console.effect(Effect::Interrupt);
            }
        }
    }

    fn store(&mut self, byte: u8, console: &mut impl Console) {
        if self.missing > 0 && is_tail(byte) {
            self.missing -= 1;
        } else {
            if sequence_length(byte) > BYTES.saturating_sub(self.length) {
                self.finish(console);
            }
            self.missing = sequence_length(byte).saturating_sub(1);
            self.characters = self.characters.saturating_add(1);
        }
        if let Some(place) = self.line.get_mut(self.length) {
            *place = byte;
            self.length = self.length.saturating_add(1);
        }
        self.discipline.echo(byte, console);
        let longest = self.missing == 0 && self.characters >= self.discipline.longest_line();
        if byte == b'\n' || longest {
            self.finish(console);
        }
    }

    fn finish(&mut self, console: &mut impl Console) {
        console.line(self.unfinished());
        self.discard();
    }

    const fn discard(&mut self) {
        (self.length, self.characters, self.missing) = (0, 0, 0);
    }

    /// Erases the last character, and gives its first byte.
    fn erase(&mut self, console: &mut impl Console) -> Option<u8> {
        let line = self.unfinished();
        let last = *line.last()?;
        let (first, size) = (line.iter().rev().copied().zip(1..=4))
            .find(|&(byte, _)| !is_tail(byte))
            .filter(|&(lead, size)| size <= sequence_length(lead))
            .unwrap_or((last, 1));
        self.length = self.length.saturating_sub(size);
        self.characters = self.characters.saturating_sub(1);
        self.missing = 0;
        console.echo(self.discipline.rub_out(first));
        Some(first)
    }

    fn erase_word(&mut self, console: &mut impl Console) {
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        match self.discipline {
            Discipline::Plan9 => while self.erase(console).is_some_and(|byte| !is_blank(&byte)) {},
            Discipline::Terminal => {
                for blanks in [true, false] {
                    while self.unfinished().last().map(is_blank) == Some(blanks) {
                        self.erase(console);
                    }
                }
            }
        }
    }
}

struct Editing<'a, C, const BYTES: usize> {
    editor: &'a mut Editor<BYTES>,
    console: &'a mut C,
}

impl<C: Console, const BYTES: usize> Sink for Editing<'_, C, BYTES> {
    fn byte(&mut self, byte: u8) {
        self.editor.feed(byte, self.console);
    }

    fn effect(&mut self, effect: Effect) {
        if effect == Effect::Flush {
            self.editor.discard();
        }
        self.console.effect(effect);
    }
}
