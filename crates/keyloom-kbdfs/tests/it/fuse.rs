//! The mount, as programs use it through the kernel.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::process::{Command, Stdio};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;
use rustix::process::{Pid, Signal, kill_process};

use crate::client::TO_READ;
use crate::running::{Running, eventually};

/// Runs `test` in a mounted folder. They take turns, because a child process of one would hold
/// another's files open for a moment.
fn mounted(test: impl FnOnce(&Running, &Path)) {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_owned();
    let server = Running::with(None, |server| server.mount(path).unwrap());
    test(&server, folder.path());
    drop(server);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0, "the mount goes with the server");
}

fn shell(folder: &Path, script: &str) -> String {
    // The shell changes folder itself: a child that waits for the server before its exec is risky.
    let output = Command::new("sh")
        .args(["-ec", &format!("cd \"$0\"; {script}")])
        .arg(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        output.stderr.escape_ascii()
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs FUSE"]
fn shell_tools_list_type_read_and_remap() {
    mounted(|server, folder| {
        let modes = "600 cons\n600 consctl\n600 kbd\n200 kbdin\n200 kbin\n600 kbmap\n";
        assert_eq!(shell(folder, "stat -c '%a %n' *"), modes);
        assert_eq!(shell(folder, "echo hello >kbdin; head -1 cons"), "hello\n");
        assert_eq!(shell(folder, r"printf 'end\4\4' >kbdin; cat cons"), "end");
        assert_eq!(shell(folder, "wc -c <kbmap; cat kbmap | wc -l"), "46080\n1280\n");
        let remap = r#"echo "0 30 'ä" >>kbmap; printf '\36\236' >kbin; : >kbmap; printf '\36\236\34' >kbin"#;
        assert_eq!(shell(folder, &format!("{remap}; read line <cons; echo $line >cons")), "");
        assert_eq!(server.echo(), "hello\nendäa\näa\n".as_bytes());
    });
}

#[test]
#[ignore = "needs FUSE"]
fn a_waiting_read_does_not_keep_out_a_write_through_the_same_descriptor() {
    mounted(|server, folder| {
        let script =
            "exec 3<>cons; cat <&3 & sleep 0.1; echo prompt >&3; printf 'a\\n\\4' >kbdin; wait";
        assert_eq!(shell(folder, script), "a\n");
        assert_eq!(server.echo(), b"prompt\na\n");
    });
}

#[test]
#[ignore = "needs FUSE"]
fn refusals_have_their_error_numbers() {
    mounted(|server, folder| {
        let refusal = |result: std::io::Result<()>| result.unwrap_err().kind();
        assert_eq!(refusal(fs::read(folder.join("kbin")).map(drop)), ErrorKind::PermissionDenied);
        assert_eq!(refusal(fs::read(folder.join("mouse")).map(drop)), ErrorKind::NotFound);
        assert_eq!(refusal(fs::write(folder.join("consctl"), "raw")), ErrorKind::InvalidInput);
        assert_eq!(refusal(fs::write(folder.join("new"), "")), ErrorKind::PermissionDenied);
        assert_eq!(refusal(fs::remove_file(folder.join("cons"))), ErrorKind::PermissionDenied);
        let for_all = fs::Permissions::from_mode(0o666);
        assert_eq!(
            refusal(fs::set_permissions(folder.join("cons"), for_all)),
            ErrorKind::PermissionDenied
        );
        let mut over_9p = server.client();
        over_9p.open("kbd", TO_READ).unwrap();
        assert_eq!(refusal(File::open(folder.join("kbd")).map(drop)), ErrorKind::ResourceBusy);
    });
}

#[test]
#[ignore = "needs FUSE"]
fn an_interrupt_ends_a_blocked_reader_and_frees_kbd() {
    mounted(|server, folder| {
        let mut cat =
            Command::new("cat").arg(folder.join("kbd")).stdout(Stdio::piped()).spawn().unwrap();
        let state = format!("/proc/{}/fd/3", cat.id());
        eventually("cat has kbd open", || {
            fs::read_link(&state).is_ok_and(|file| file.ends_with("kbd"))
        });
        server.client().put("kbdin", b"a");
        let mut message = [0; 3];
        cat.stdout.as_mut().unwrap().read_exact(&mut message).unwrap();
        assert_eq!(&message, b"ca\0");
        let status = format!("/proc/{}/status", cat.id());
        eventually("cat reads again", || {
            fs::read_to_string(&status).unwrap().contains("(sleeping)")
        });
        // Not SIGINT, which a job in the background inherits as ignored. The kernel treats both alike.
        kill_process(Pid::from_child(&cat), Signal::TERM).unwrap();
        eventually("cat ends", || cat.try_wait().unwrap().is_some());
        assert_eq!(shell(folder, "exec 3<kbd; printf b >kbdin; head -c 3 <&3"), "cb\0");
    });
}

#[test]
#[ignore = "needs FUSE"]
fn a_reader_may_poll_instead_of_waiting() {
    mounted(|_, folder| {
        let mut control = File::create(folder.join("consctl")).unwrap();
        control.write_all(b"rawon").unwrap();
        let mut cons = File::options()
            .read(true)
            .custom_flags(OFlags::NONBLOCK.bits() as i32)
            .open(folder.join("cons"))
            .unwrap();
        assert_eq!(cons.read(&mut [0]).unwrap_err().kind(), ErrorKind::WouldBlock);
        let ready = |tv_sec| {
            poll(&mut [PollFd::new(&cons, PollFlags::IN)], Some(&Timespec { tv_sec, tv_nsec: 0 }))
        };
        assert_eq!(ready(0), Ok(0));
        std::thread::scope(|threads| {
            threads.spawn(|| shell(folder, "sleep 0.1; printf x >kbdin"));
            assert_eq!(ready(3600), Ok(1));
        });
        let mut typed = [0; 8];
        assert_eq!(cons.read(&mut typed).map(|count| &typed[..count]).unwrap(), b"x");
    });
}
