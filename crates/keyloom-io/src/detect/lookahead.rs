//! Looking at the start of a stream without using it up.

use std::io::{self, Read};

use keyloom_keymap::Diagnostic;

use crate::stream::{Stream, unreadable};

/// How far anyone may look. There, the input seems to end.
const LIMIT: usize = 1 << 20;

/// A reader that remembers what has been read from it.
pub(super) struct Lookahead<R> {
    reader: R,
    seen: Vec<u8>,
    /// Set once the reader has ended. A terminal would wait again if it were asked again.
    end: Option<io::Result<()>>,
}

impl<R: Read> Lookahead<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader, seen: Vec::new(), end: None }
    }

    /// Reads from the start again. An error looks like the end, and is kept for [`Self::check`].
    pub(super) fn cursor(&mut self) -> impl Read {
        Cursor { input: self, at: 0 }
    }

    pub(super) fn check(&self, name: &str) -> Result<(), Diagnostic> {
        match &self.end {
            Some(Err(error)) => Err(unreadable(name, error)),
            _ => Ok(()),
        }
    }

    pub(super) fn into_reader(self) -> impl Read {
        let rest = if self.end.is_some() { 0 } else { u64::MAX };
        io::Cursor::new(self.seen).chain(self.reader.take(rest))
    }

    fn read_more(&mut self) {
        let mut chunk = [0; 4096];
        let room = chunk.len().min(LIMIT - self.seen.len());
        match self.reader.read(&mut chunk[..room]) {
            Ok(0) => self.end = Some(Ok(())),
            Ok(length) => self.seen.extend(&chunk[..length]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => self.end = Some(Err(error)),
        }
    }
}

struct Cursor<'a, R> {
    input: &'a mut Lookahead<R>,
    at: usize,
}

impl<R: Read> Read for Cursor<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.at == self.input.seen.len() && self.at < LIMIT && self.input.end.is_none() {
            self.input.read_more();
        }
        let length = (&self.input.seen[self.at..]).read(buffer)?;
        self.at += length;
        Ok(length)
    }
}

/// A stream's bytes by their offsets, waited for only when asked for. An error ends them.
pub(super) struct Bytes<'a> {
    stream: Stream<'a, u8>,
    seen: Vec<u8>,
}

impl<'a> Bytes<'a> {
    pub(super) fn new(stream: Stream<'a, u8>) -> Self {
        Self { stream, seen: Vec::new() }
    }

    /// The first `length` bytes, or all if there are fewer.
    pub(super) fn start(&mut self, length: usize) -> &[u8] {
        while self.seen.len() < length
            && let Ok(Some(batch)) = self.stream.next_batch()
        {
            self.seen.extend(batch);
        }
        &self.seen[..length.min(self.seen.len())]
    }

    pub(super) fn get(&mut self, at: usize) -> Option<u8> {
        self.start(at + 1).get(at).copied()
    }
}
