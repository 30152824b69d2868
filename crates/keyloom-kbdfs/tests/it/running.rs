//! A server on a thread of its own, with its socket in a temporary folder.

use std::fs::File;
use std::io::{self, PipeWriter};
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;
use std::time::Duration;

use keyloom_core::Effect;
use keyloom_io::socket::OwnerSocket;
use keyloom_kbdfs::Server;
use keyloom_keymap::kbmap::Keymap;
use tempfile::TempDir;

use crate::client::Client;

pub(crate) struct Running {
    pub(crate) socket: PathBuf,
    pub(crate) effects: Receiver<Effect>,
    /// The thread's folder under `/proc`.
    pub(crate) task: PathBuf,
    stopper: Option<PipeWriter>,
    thread: Option<JoinHandle<io::Result<()>>>,
    folder: TempDir,
}

impl Running {
    pub(crate) fn new() -> Self {
        Self::with(None, |_| {})
    }

    /// With no `screen`, that is a file, which [`echo`](Self::echo) reads.
    pub(crate) fn with(
        screen: Option<OwnedFd>,
        set_up: impl FnOnce(&mut Server) + Send + 'static,
    ) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let socket = folder.path().join("socket");
        let listener = OwnerSocket::bind(&socket).unwrap();
        let screen =
            screen.unwrap_or_else(|| File::create(folder.path().join("echo")).unwrap().into());
        let ((stop, stopper), (report, effects)) = (io::pipe().unwrap(), mpsc::channel());
        let (announce, task) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let mut server = Server::new(Keymap::default(), screen)?;
            server.listen(listener)?;
            server.on_effect(move |effect| report.send(effect).unwrap());
            set_up(&mut server);
            announce.send(std::fs::canonicalize("/proc/thread-self")?).unwrap();
            server.run(stop)
        });
        let task = task.recv().unwrap();
        Self { socket, effects, task, stopper: Some(stopper), thread: Some(thread), folder }
    }

    pub(crate) fn client(&self) -> Client {
        Client::attach(&self.socket)
    }

    pub(crate) fn echo(&self) -> Vec<u8> {
        std::fs::read(self.folder.path().join("echo")).unwrap()
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.thread.as_ref().is_some_and(JoinHandle::is_finished)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        drop(self.stopper.take());
        let outcome = self.thread.take().unwrap().join();
        if !std::thread::panicking() {
            outcome.expect("the server panicked").expect("the server failed");
        }
    }
}

/// Waits for something that another thread is about to bring about.
pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let came = (0..30_000).any(|_| {
        std::thread::sleep(Duration::from_millis(1));
        holds()
    });
    assert!(came, "it never came to be that {what}");
}
