//! `keyloom encode` into a real console that has Debian's French keymap.

use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{BINARY, keyloom};

const TEXT: &str = "Où est l'hôtel? Voilà: Noël, ça coûte 12$ & [zèbre]@{Q-W}#été!";

const SCRIPT: &str = r#"
loadkeys -q fr-latin9
exec 3</dev/tty1; stty -echo <&3
line() { timeout 60 head -1 <&3; }

keyloom encode -k fr --to uinput "$TEXT
"; line
keyloom encode -k console:fr-latin9 --to evdev --delay 5 "$TEXT
" >/dev/input/event0; line

# Shift is down in the wait after the first event.
keyloom encode -k fr --to evdev --delay 60000 A >records & pid=$!
until [ -s records ]; do usleep 100000; done; kill $pid; wait $pid 2>/dev/null
cat records >/dev/input/event0; ps2 10 90 1c 9c; line

echo ready >/dev/ttyS1; line
keyloom listen -v --format events >/dev/ttyS1 2>&1 & line; kill $!

keyloom listen -v --grab --format events 2>log | head -10 >keys &
until grep -qs listening log; do usleep 100000; done; echo grabbed >/dev/ttyS1
wait; grep + keys | xargs
"#;

#[test]
#[ignore = "needs the guest"]
fn text_arrives_whole_through_uinput_evdev_and_qmp_and_an_interruption_leaves_no_key_down() {
    let folder = tempfile::tempdir().unwrap();
    let [qmp, serial] =
        ["qmp", "serial"].map(|name| folder.path().join(name).display().to_string());
    let qemu = ["-qmp", &format!("unix:{qmp},server,nowait"), "-serial", &format!("file:{serial}")];
    let options = qemu.map(|argument| format!("--qemu={argument}"));
    let guest = thread::spawn(move || {
        let script = format!("cd /tmp; read -r TEXT <<'END'\n{TEXT}\nEND\n{SCRIPT}");
        super::run(&options.each_ref().map(String::as_str), &script)
    });
    let await_guest = |word| {
        while !fs::read_to_string(&serial).is_ok_and(|said| said.contains(word)) {
            assert!(!guest.is_finished(), "the guest never said {word}");
            thread::sleep(Duration::from_millis(50));
        }
    };
    let encode = ["encode", "-k", "fr", "--to", "qemu", "--qmp", &qmp];

    await_guest("ready");
    keyloom(&encode).write_stdin(format!("{TEXT}\n")).assert().success().stdout("").stderr("");

    await_guest("listening");
    let mut slow = Command::new(BINARY).args(encode).args(["--delay=60000", "A"]).spawn().unwrap();
    await_guest("+42");
    kill_process(Pid::from_child(&slow), Signal::INT).unwrap();
    assert!(!slow.wait().unwrap().success());
    keyloom(&encode).write_stdin("a\n").assert().success();

    await_guest("grabbed");
    keyloom(&encode).args(["--named-keys", "<up><del><pause><print><102nd>"]).assert().success();

    let expected = format!("{TEXT}\n{TEXT}\na\n{TEXT}\na\n+103 +111 +119 +99 +86\n");
    assert_eq!(guest.join().unwrap(), expected);
}
