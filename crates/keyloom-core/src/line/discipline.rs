//! Which byte is which editing key.

/// Whose habits an [`Editor`](super::Editor) has. In both, ^U erases the line, ^W a word, and ^D
/// finishes the line with no newline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Discipline {
    /// A Unix terminal's, for the Linux and Sun engines. CR or LF finishes a line, DEL or BS
    /// erases, and ^C interrupts. The echo suits a serial terminal: a newline is CR LF, a control
    /// character is `^X`, and erasing rubs out.
    Terminal,
    /// Those of Plan 9's `cons`. LF finishes a line, and so does its 256th character. BS erases,
    /// DEL interrupts, and ^W takes the blank before the word with it. Erasing echoes one BS.
    Plan9,
}

/// What a byte asks of the editor.
pub(super) enum Edit {
    Store,
    Newline,
    EndOfFile,
    EraseCharacter,
    EraseWord,
    EraseLine,
    Interrupt,
    Discard,
}

impl Discipline {
    pub(super) const fn edit(self, byte: u8) -> Edit {
        match (self, byte) {
            (_, b'\n') | (Self::Terminal, b'\r') => Edit::Newline,
            (_, 0x04) => Edit::EndOfFile,
            (_, 0x08) | (Self::Terminal, 0x7f) => Edit::EraseCharacter,
            (_, 0x17) => Edit::EraseWord,
            (_, 0x15) => Edit::EraseLine,
            (Self::Terminal, 0x03) | (Self::Plan9, 0x7f) => Edit::Interrupt,
            (Self::Plan9, 0) => Edit::Discard,
            _ => Edit::Store,
        }
    }

    /// How many characters finish a line by themselves.
    pub(super) const fn longest_line(self) -> usize {
        match self {
            Self::Terminal => usize::MAX,
            Self::Plan9 => 256,
        }
    }

    pub(super) fn echo(self, byte: u8, console: &mut impl super::Console) {
        match (self, byte) {
            (Self::Terminal, b'\n') => console.echo(b"\r\n"),
            (Self::Terminal, ..b' ') => console.echo(&[b'^', byte | 0x40]),
            _ => console.echo(&[byte]),
        }
    }

    /// What takes back the echo of the character that starts with `first`.
    pub(super) const fn rub_out(self, first: u8) -> &'static [u8] {
        match (self, first) {
            (Self::Terminal, ..b' ') => b"\x08\x08  \x08\x08",
            (Self::Terminal, _) => b"\x08 \x08",
            (Self::Plan9, _) => b"\x08",
        }
    }
}
