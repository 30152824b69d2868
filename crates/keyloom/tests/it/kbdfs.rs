//! `keyloom kbdfs` as a process. The files and the protocol are tested in `keyloom-kbdfs`.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, tcgetattr};
use tempfile::TempDir;

use crate::common::{BINARY, complaint_of, eventually, in_repository};

/// Tversion with an msize of 8192; and with the type 101, its answer.
const VERSION: [u8; 19] = *b"\x13\0\0\0\x64\xff\xff\0\x20\0\0\x06\x009P2000";

/// A server that runs in a temporary folder, which is its name space too.
struct Kbdfs<'a> {
    child: Child,
    folder: &'a TempDir,
}

fn folder() -> TempDir {
    tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempdir().unwrap()
}

fn command(folder: &TempDir, arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.arg("kbdfs").args(arguments).current_dir(folder).env("NAMESPACE", folder.path());
    command.stdin(Stdio::null()).env("NO_COLOR", "1");
    command
}

impl<'a> Kbdfs<'a> {
    fn start(folder: &'a TempDir, arguments: &[&str]) -> Self {
        let [output, errors] =
            ["output", "errors"].map(|name| File::create(folder.path().join(name)).unwrap());
        Self {
            child: command(folder, arguments).stdout(output).stderr(errors).spawn().unwrap(),
            folder,
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Waits until the server answers on `socket`.
    fn greet(&self, socket: &str) {
        let mut link = eventually(|| UnixStream::connect(self.path(socket)).ok());
        let mut answer = [0; VERSION.len()];
        link.write_all(&VERSION).and_then(|()| link.read_exact(&mut answer)).unwrap();
        assert_eq!((answer[4], &answer[5..]), (101, &VERSION[5..]));
    }

    fn kill_once_it_serves(mut self, socket: &str) {
        self.greet(socket);
        self.end(Signal::KILL);
    }

    fn end(&mut self, signal: Signal) -> Option<i32> {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        self.child.wait().unwrap().code()
    }
}

impl Drop for Kbdfs<'_> {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.end(Signal::TERM);
        }
    }
}

#[test]
fn with_no_arguments_it_posts_cons_for_its_owner_says_where_and_tidies_up() {
    let folder = folder();
    let mut server = Kbdfs::start(&folder, &[]);
    server.greet("cons");
    assert_eq!(server.path("cons").metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(
        server.text("errors"),
        format!("kbdfs: posted at {}\n", server.path("cons").display())
    );
    assert_eq!((server.end(Signal::INT), server.path("cons").exists()), (Some(0), false));
}

#[test]
fn a_dead_servers_socket_is_replaced_but_a_live_one_or_a_file_is_left_alone() {
    let folder = folder();
    Kbdfs::start(&folder, &["-s", "keys"]).kill_once_it_serves("keys");
    let server = Kbdfs::start(&folder, &["-s", "keys"]);
    server.greet("keys");
    fs::write(server.path("notes"), "mine").unwrap();
    let _other = UnixListener::bind(server.path("other")).unwrap();
    for (name, cause) in
        [("keys", "another server"), ("other", "another server"), ("notes", "not a socket")]
    {
        let refused = command(&folder, &["-s", name]).output().unwrap();
        let errors = String::from_utf8(refused.stderr).unwrap();
        assert!(refused.status.code() == Some(1) && errors.contains(cause), "{errors}");
    }
    assert_eq!(server.text("notes"), "mine");
    server.greet("keys");
}

#[test]
fn a_name_space_that_others_can_write_to_is_refused() {
    let folder = folder();
    fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
    let mut server = Kbdfs::start(&folder, &[]);
    assert_eq!(eventually(|| server.child.try_wait().unwrap()).code(), Some(1));
    assert!(server.text("errors").contains("nobody else may write"));
}

#[test]
fn an_address_that_is_no_unix_socket_and_a_name_with_a_slash_are_bad_usage() {
    assert!(complaint_of(&["kbdfs", "--listen", "nowhere"], "", 2).contains("unix:PATH"));
    let folder = folder();
    assert_eq!(command(&folder, &["-s", "a/b"]).output().unwrap().status.code(), Some(2));
}

#[test]
fn the_trace_shows_each_message() {
    let folder = folder();
    let server = Kbdfs::start(&folder, &["-D", "--listen", "unix:socket"]);
    server.greet("socket");
    let fields = "tag 65535 msize 8192 version '9P2000'";
    assert_eq!(server.text("errors"), format!("<-4- Tversion {fields}\n-4-> Rversion {fields}\n"));
}

#[test]
fn memory_is_private_unless_debugging() {
    let folder = folder();
    for (flag, private) in [("-q", true), ("-d", false)] {
        let server = Kbdfs::start(&folder, &[flag]);
        server.greet("cons");
        let about =
            |file| fs::read_to_string(format!("/proc/{}/{file}", server.child.id())).unwrap();
        let has_line = |file, words: &str| {
            about(file).lines().any(|line| line.split_whitespace().eq(words.split(' ')))
        };
        if private {
            assert!(has_line("limits", "Max core file size 0 0 bytes"));
            // The kernel gives root the files of a process that may not be traced.
            assert_eq!(
                Path::new(&format!("/proc/{}/mem", server.child.id())).metadata().unwrap().uid(),
                0
            );
        } else {
            assert!(has_line("status", "VmLck: 0 kB"));
        }
    }
}

#[test]
fn a_serial_terminal_is_raw_while_it_is_read_and_its_lines_are_edited() {
    let mut master = File::from(
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap(),
    );
    pty::unlockpt(&master).unwrap();
    let (folder, line) = (folder(), pty::ptsname(&master, Vec::new()).unwrap());
    let mut server = Kbdfs::start(&folder, &["--listen", "unix:socket", line.to_str().unwrap()]);
    server.greet("socket");
    master.write_all(b"no\x7fa\x03x\x08\r").unwrap();
    eventually(|| server.text("output").ends_with('\n').then_some(()));
    assert_eq!(
        (&*server.text("output"), &*server.text("errors")),
        ("noa\x03x\x08\n", "kbdfs: interrupt\n")
    );
    let edits = || tcgetattr(&master).unwrap().local_modes.contains(LocalModes::ICANON);
    assert_eq!((edits(), server.end(Signal::TERM), edits()), (false, Some(0), true));
}

#[test]
#[ignore = "needs FUSE"]
fn a_layout_types_on_the_mount_which_goes_on_exit_or_is_replaced_after_a_kill() {
    let folder = folder();
    fs::create_dir(folder.path().join("the mount")).unwrap();
    let arguments = ["-m", "the mount", "-s", "keys", "-k", "de"];
    Kbdfs::start(&folder, &arguments).kill_once_it_serves("keys");
    let mut server = Kbdfs::start(&folder, &arguments);
    server.greet("keys");
    // Caps Lock, ö, the dead acute, e, Enter.
    fs::write(server.path("the mount/kbin"), b"\x3a\xba\x27\xa7\x0d\x8d\x12\x92\x1c\x9c").unwrap();
    assert_eq!((server.text("output"), server.end(Signal::TERM)), ("ÖÉ\n".into(), Some(0)));
    assert_eq!(fs::read_dir(server.path("the mount")).unwrap().count(), 0);
}

#[test]
#[ignore = "needs python-9p"]
fn pythons_9p_client_types_and_reads() {
    let folder = folder();
    let server = Kbdfs::start(&folder, &[]);
    server.greet("cons");
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    let done = python
        .arg(in_repository("samples/kbdfs-client.py"))
        .arg(server.path("cons"))
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    assert_eq!(
        String::from_utf8(done.stdout).unwrap(),
        "b'hello\\n'\nb'ka\\x00'\nb'ca\\x00'\nb'K\\x00'\n"
    );
}
