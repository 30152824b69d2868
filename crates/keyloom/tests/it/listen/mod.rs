//! `keyloom listen` on the one keyboard that needs no root: a Sun keyboard, played on a pty.

mod control;
mod program;
mod scan;
mod serial;

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use keyloom_core::wire::Encoder;
use keyloom_core::wire::sun::SunEncoder;
use keyloom_io::stream::Stream;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, ptsname, unlockpt};
use serde_json::Value;
use tempfile::TempDir;

use crate::common::{BINARY, eventually};

const PATIENCE: Duration = Duration::from_secs(30);

/// Reads so many bytes, or fails with those that came.
#[track_caller]
fn read(from: &mut (impl Read + AsFd), count: usize) -> Vec<u8> {
    let (mut bytes, patience) = (Vec::new(), Timespec::try_from(PATIENCE).unwrap());
    while bytes.len() < count {
        let is_ready = poll(&mut [PollFd::new(from, PollFlags::IN)], Some(&patience)) == Ok(1);
        let mut byte = [0];
        assert!(is_ready && from.read_exact(&mut byte).is_ok(), "only {}", bytes.escape_ascii());
        bytes.extend(byte);
    }
    bytes
}

#[track_caller]
fn read_line(from: &mut (impl Read + AsFd)) -> String {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.extend(read(from, 1));
    }
    String::from_utf8(line).unwrap()
}

/// The keyboard's end of the cable.
struct Cable {
    master: File,
    /// The host's end, held so that the line is up before keyloom opens it.
    slave: File,
    path: String,
    encoder: SunEncoder,
}

impl Cable {
    fn new() -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let master = File::from(openpt(flags).unwrap());
        unlockpt(&master).unwrap();
        let slave = ioctl_tiocgptpeer(&master, flags).unwrap().into();
        let path = ptsname(&master, []).unwrap().into_string().unwrap();
        Self { master, slave, path, encoder: SunEncoder::new() }
    }

    fn send(&mut self, bytes: &[u8]) {
        self.master.write_all(bytes).unwrap();
    }

    #[track_caller]
    fn expect(&mut self, bytes: &[u8]) {
        assert_eq!(read(&mut self.master, bytes.len()), bytes);
    }

    /// Answers the reset as a Type 5 from Germany.
    #[track_caller]
    fn identify(&mut self) {
        self.expect(&[0x01]);
        self.send(&[0xff, 0x04, 0x7f]);
        self.expect(&[0x0f]);
        self.send(&[0xfe, 0x25]);
    }

    /// `+A` presses a key, `-A` releases it, and `A` does both.
    fn keys(&mut self, keys: &str) {
        let events = keys.split(' ').map(|word| match word.split_at(1) {
            (sign @ ("+" | "-"), name) => format!("{sign}KEY_{name} "),
            _ => format!("+KEY_{word} -KEY_{word} "),
        });
        let (events, mut bytes) = (events.collect::<String>(), Vec::new());
        let mut events = Stream::events("keys", events.as_bytes());
        while let Some(batch) = events.next_batch().unwrap() {
            for &event in batch {
                self.encoder.encode(event, |byte| bytes.push(byte)).unwrap();
            }
        }
        self.send(&bytes);
    }
}

/// A running `keyloom listen --control`.
struct Listen {
    child: Child,
    folder: TempDir,
}

impl Listen {
    fn start(arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(BINARY);
        command.args(["listen", "--control", "control"]).args(arguments).current_dir(&folder);
        command.env("NO_COLOR", "1").stdin(Stdio::null());
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { child, folder }
    }

    /// On a keyboard that has identified itself. A slow test must not see a held key repeat.
    #[track_caller]
    fn on_a_keyboard(arguments: &[&str]) -> (Self, Cable) {
        let mut cable = Cable::new();
        let listen = Self::start(&[&[&cable.path, "--flag", "norepeat"], arguments].concat());
        cable.identify();
        (listen, cable)
    }

    fn socket(&self) -> PathBuf {
        self.folder.path().join("control")
    }

    fn connect(&self) -> Client {
        Client(eventually(|| UnixStream::connect(self.socket()).ok()))
    }

    #[track_caller]
    fn expect(&mut self, output: impl AsRef<[u8]>) {
        let got = read(self.child.stdout.as_mut().unwrap(), output.as_ref().len());
        assert_eq!(got.escape_ascii().to_string(), output.as_ref().escape_ascii().to_string());
    }

    #[track_caller]
    fn json(&mut self) -> Value {
        read_line(self.child.stdout.as_mut().unwrap()).parse().unwrap()
    }

    /// The first line of standard error from here on that holds `part`.
    #[track_caller]
    fn message(&mut self, part: &str) -> String {
        let stderr = self.child.stderr.as_mut().unwrap();
        std::iter::repeat_with(|| read_line(stderr)).find(|line| line.contains(part)).unwrap()
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    fn status(&mut self) -> Option<i32> {
        eventually(|| self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Listen {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

/// A connection to the control socket.
struct Client(UnixStream);

impl Client {
    fn send(&mut self, line: Value) {
        self.0.write_all(format!("{line}\n").as_bytes()).unwrap();
    }

    #[track_caller]
    fn receive(&mut self) -> Value {
        read_line(&mut self.0).parse().unwrap()
    }

    #[track_caller]
    fn ask(&mut self, request: Value) -> Value {
        self.send(request);
        self.receive()
    }

    #[track_caller]
    fn demand(&mut self, request: Value) -> Value {
        let reply = self.ask(request);
        assert_eq!(reply["ok"], true, "{reply}");
        reply
    }
}
