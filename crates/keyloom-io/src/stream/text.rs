//! What the text streams share: encodings, comments, and the place of an error.

use std::io::{self, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use keyloom_keymap::{Diagnostic, Place, marked_encoding};

use super::{CHUNK, read_some};

/// How much of a long line is kept to show beside an error.
const LINE_KEPT: usize = 1024;

/// A grammar that is read one byte at a time. It sees a newline in place of a comment, and one
/// more at the end.
pub(crate) trait Grammar {
    type Item;

    fn byte(&mut self, byte: u8, items: &mut Vec<Self::Item>) -> Result<(), Complaint>;

    /// Follows the newline that really ends a line. The input gave the last line none.
    fn end_line(&mut self, _is_last: bool, _items: &mut Vec<Self::Item>) -> Result<(), Complaint> {
        Ok(())
    }
}

pub(crate) struct Complaint {
    pub(crate) error: Diagnostic,
    /// How many bytes before the current one are to blame. With none, the current one is.
    pub(crate) width: usize,
}

/// Gives UTF-8 without a byte-order mark for text that is UTF-16 or has one, and else the bytes.
pub(crate) struct Utf8Reader<'a> {
    reader: Box<dyn Read + 'a>,
    /// The first bytes, until they have shown the encoding.
    start: Option<Vec<u8>>,
}

impl<'a> Utf8Reader<'a> {
    pub(crate) fn new(reader: impl Read + 'a) -> Self {
        Self { reader: Box::new(reader), start: Some(Vec::new()) }
    }
}

impl Read for Utf8Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(start) = &mut self.start {
            // Two ASCII characters settle it, so that a live stream is not kept waiting.
            while start.len() < 4 && !matches!(start[..], [1..0x80, 1..0x80, ..]) {
                let mut more = [0; LINE_KEPT];
                match self.reader.read(&mut more)? {
                    0 => break,
                    length => start.extend(&more[..length]),
                }
            }
            let (encoding, mark) = marked_encoding(start).unzip();
            let start = io::Cursor::new(start.split_off(mark.unwrap_or(0)));
            let whole = start.chain(std::mem::replace(&mut self.reader, Box::new(io::empty())));
            self.reader = match encoding {
                Some(_) => Box::new(
                    DecodeReaderBytesBuilder::new()
                        .encoding(encoding)
                        .bom_sniffing(false)
                        .build(whole),
                ),
                None => Box::new(whole),
            };
            self.start = None;
        }
        self.reader.read(buffer)
    }
}

pub(super) struct Text<'a, G> {
    name: String,
    reader: Utf8Reader<'a>,
    grammar: G,
    /// What is kept of the current line, and then the newest chunk.
    window: Vec<u8>,
    line: usize,
    /// How many bytes of the current line have been dropped from the window.
    dropped: usize,
    in_comment: bool,
    after_return: bool,
}

impl<'a, G: Grammar> Text<'a, G> {
    pub(super) fn new(name: &str, reader: impl Read + 'a, grammar: G) -> Self {
        let reader = Utf8Reader::new(reader);
        Self {
            name: name.to_owned(),
            reader,
            grammar,
            window: Vec::new(),
            line: 1,
            dropped: 0,
            in_comment: false,
            after_return: false,
        }
    }

    pub(super) fn fill(&mut self, items: &mut Vec<G::Item>) -> Result<bool, Diagnostic> {
        let kept = self.window.len();
        // Grows with the input, so that a short one touches little memory.
        self.window.resize(kept + self.window.capacity().clamp(LINE_KEPT, CHUNK), 0);
        let length = read_some(&mut self.reader, &mut self.window[kept..], &self.name)?;
        self.window.truncate(kept + length);
        if length == 0 {
            self.window.push(b'\n');
        }

        let mut line_start = 0;
        for (at, &byte) in self.window.iter().enumerate().skip(kept) {
            // A line ends with LF, CR or both.
            if std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n' {
                line_start = at + 1;
                continue;
            }
            let byte = if byte == b'\r' { b'\n' } else { byte };
            self.in_comment = (self.in_comment || byte == b'#') && byte != b'\n';
            if let Err(complaint) =
                self.grammar.byte(if self.in_comment { b'\n' } else { byte }, items)
            {
                return Err(self.locate(complaint, line_start, at));
            }
            if byte == b'\n' {
                if let Err(complaint) = self.grammar.end_line(length == 0, items) {
                    return Err(self.locate(complaint, line_start, at));
                }
                (self.line, self.dropped, line_start) = (self.line + 1, 0, at + 1);
            }
        }
        let excess = (self.window.len() - line_start).saturating_sub(LINE_KEPT);
        self.dropped += excess;
        self.window.drain(..line_start + excess);
        Ok(length != 0)
    }

    fn locate(&self, complaint: Complaint, line_start: usize, at: usize) -> Diagnostic {
        let rest = &self.window[line_start..];
        let line = rest.split(|byte| b"\r\n".contains(byte)).next().unwrap_or(rest);
        let at = at - line_start;
        let span = match complaint.width {
            0 => {
                at..at
                    + 1
                    + line.iter().skip(at + 1).take_while(|&&byte| byte & 0xc0 == 0x80).count()
            }
            width => at.saturating_sub(width)..at,
        };
        complaint
            .error
            .at(Place::in_line(&self.name, self.line, line.trim_ascii_end(), span)
                .after(self.dropped))
    }
}
