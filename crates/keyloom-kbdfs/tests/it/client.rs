//! A 9P2000 client that shares no code with the server. The benchmark uses it too.

use std::io::{BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

pub(crate) const VERSION: u8 = 100;
pub(crate) const ATTACH: u8 = 104;
pub(crate) const ERROR: u8 = 107;
pub(crate) const FLUSH: u8 = 108;
pub(crate) const WALK: u8 = 110;
pub(crate) const OPEN: u8 = 112;
pub(crate) const READ: u8 = 116;
pub(crate) const WRITE: u8 = 118;
pub(crate) const CLUNK: u8 = 120;
pub(crate) const STAT: u8 = 124;

pub(crate) const ROOT: u32 = 0;
pub(crate) const TO_READ: u8 = 0;
pub(crate) const TO_WRITE: u8 = 1;

/// A reply's body, or an Rerror's text. Of an Rread it is the data.
pub(crate) type Reply = Result<Vec<u8>, String>;

pub(crate) struct Client {
    link: BufReader<UnixStream>,
    last_fid: u32,
    last_tag: u16,
    /// The replies that came while another was waited for.
    pub(crate) others: Vec<(u16, Reply)>,
}

pub(crate) fn string(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_le_bytes(), text.as_bytes()].concat()
}

pub(crate) fn message(kind: u8, tag: u16, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&(7 + body.len() as u32).to_le_bytes()[..], &[kind], &tag.to_le_bytes(), &body].concat()
}

impl Client {
    pub(crate) fn connect(socket: &Path) -> Self {
        let link = UnixStream::connect(socket).unwrap();
        link.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        Self { link: BufReader::new(link), last_fid: ROOT, last_tag: 0, others: Vec::new() }
    }

    pub(crate) fn attach(socket: &Path) -> Self {
        let mut client = Self::connect(socket);
        client.version(1 << 20, "9P2000").unwrap();
        client
            .call(ATTACH, &[&ROOT.to_le_bytes(), &[0xff; 4], &string("glenda"), &string("")])
            .unwrap();
        client
    }

    pub(crate) fn stream(&self) -> &UnixStream {
        self.link.get_ref()
    }

    pub(crate) fn send(&mut self, kind: u8, fields: &[&[u8]]) -> u16 {
        self.last_tag = self.last_tag % 0xfffe + 1;
        self.stream().write_all(&message(kind, self.last_tag, fields)).unwrap();
        self.last_tag
    }

    /// The next reply, or `None` once the connection has ended.
    pub(crate) fn receive(&mut self) -> Option<(u16, Reply)> {
        let mut header = [0; 7];
        match self.link.read_exact(&mut header) {
            Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => panic!("no reply"),
            read => read.ok()?,
        }
        let mut body = vec![0; u32::from_le_bytes(*header.first_chunk().unwrap()) as usize - 7];
        self.link.read_exact(&mut body).ok()?;
        let reply = match header[4] {
            ERROR => Err(String::from_utf8(body.split_off(2)).unwrap()),
            kind if kind == READ + 1 => Ok(body.split_off(4)),
            _ => Ok(body),
        };
        Some((u16::from_le_bytes([header[5], header[6]]), reply))
    }

    pub(crate) fn wait(&mut self, tag: u16) -> Reply {
        loop {
            if let Some(reply) = self.take(tag) {
                return reply;
            }
            let reply = self.receive().expect("the server hung up");
            self.others.push(reply);
        }
    }

    fn take(&mut self, tag: u16) -> Option<Reply> {
        let at = self.others.iter().position(|&(other, _)| other == tag)?;
        Some(self.others.remove(at).1)
    }

    pub(crate) fn call(&mut self, kind: u8, fields: &[&[u8]]) -> Reply {
        let tag = self.send(kind, fields);
        self.wait(tag)
    }

    /// The reply to `tag`, unless that request waits. Requests are served in order, so the reply
    /// to a later one settles this with no clock.
    pub(crate) fn answered(&mut self, tag: u16) -> Option<Reply> {
        self.call(STAT, &[&ROOT.to_le_bytes()]).unwrap();
        self.take(tag)
    }

    pub(crate) fn version(&mut self, msize: u32, version: &str) -> Reply {
        self.call(VERSION, &[&msize.to_le_bytes(), &string(version)])
    }

    pub(crate) fn walk(&mut self, from: u32, names: &[&str]) -> Result<u32, String> {
        self.last_fid += 1;
        let (new, count) = (self.last_fid, names.len() as u16);
        let names: Vec<_> = names.iter().flat_map(|name| string(name)).collect();
        self.call(WALK, &[&from.to_le_bytes(), &new.to_le_bytes(), &count.to_le_bytes(), &names])?;
        Ok(new)
    }

    /// Opens a file, or the root if `name` is empty.
    pub(crate) fn open(&mut self, name: &str, mode: u8) -> Result<u32, String> {
        let fid = self.walk(ROOT, &[name][..name.len().min(1)])?;
        self.call(OPEN, &[&fid.to_le_bytes(), &[mode]]).map(|_| fid)
    }

    pub(crate) fn start_read(&mut self, fid: u32, offset: u64, count: u32) -> u16 {
        self.send(READ, &[&fid.to_le_bytes(), &offset.to_le_bytes(), &count.to_le_bytes()])
    }

    pub(crate) fn read(&mut self, fid: u32) -> Vec<u8> {
        let tag = self.start_read(fid, 0, 8192);
        self.wait(tag).unwrap()
    }

    pub(crate) fn start_write(&mut self, fid: u32, data: &[u8]) -> u16 {
        self.send(WRITE, &[&fid.to_le_bytes(), &[0; 8], &(data.len() as u32).to_le_bytes(), data])
    }

    pub(crate) fn write(&mut self, fid: u32, data: &[u8]) -> Result<(), String> {
        let tag = self.start_write(fid, data);
        self.wait(tag).map(|count| assert_eq!(count, (data.len() as u32).to_le_bytes()))
    }

    /// Opens a file and writes to it. The fid stays open.
    pub(crate) fn put(&mut self, name: &str, data: &[u8]) -> u32 {
        let fid = self.open(name, TO_WRITE).unwrap();
        self.write(fid, data).unwrap();
        fid
    }

    pub(crate) fn flush(&mut self, tag: u16) {
        self.call(FLUSH, &[&tag.to_le_bytes()]).unwrap();
    }

    pub(crate) fn clunk(&mut self, fid: u32) -> Reply {
        self.call(CLUNK, &[&fid.to_le_bytes()])
    }
}
