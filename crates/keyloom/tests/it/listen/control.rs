//! `--control`: hooks, settings and Sun's requests.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::{Cable, Client, Listen, eventually, read_line};
use crate::common::in_repository;

/// A hook that is waited for as long as any may be.
fn hook(listen: &Listen, stage: &str, values: &[u32], priority: i32) -> Client {
    let mut client = listen.connect();
    client.demand(json!({
        "op": "hook", "stages": [stage], "values": values, "answers": true,
        "priority": priority, "timeout_ms": 5000,
    }));
    client
}

impl Client {
    /// Gives the next event this answer, and returns the event.
    #[track_caller]
    fn answer(&mut self, mut answer: Value) -> Value {
        let event = self.receive();
        answer["seq"] = event["seq"].clone();
        self.send(answer);
        event
    }
}

#[test]
fn the_socket_is_its_owners_alone() {
    let (listen, _cable) = Listen::on_a_keyboard(&[]);
    listen.connect();
    assert_eq!(listen.socket().metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_watcher_sees_the_stages_that_it_chose_in_the_kernels_numbers() {
    let (listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut watcher = listen.connect();
    watcher.demand(json!({"op": "hook", "stages": ["keycode", "post"]}));
    cable.keys("+CAPSLOCK");
    for (stage, leds, value) in [("keycode", 0, 58), ("post", 4, 0xf207)] {
        let event = json!({
            "event": "key", "device": cable.path, "key": "KEY_CAPSLOCK", "stage": stage,
            "vc": 0, "down": 1, "shift": 0, "leds": leds, "value": value,
        });
        assert_eq!(watcher.receive(), event);
    }
}

#[test]
fn a_hook_passes_changes_and_eats_on_every_engine() {
    for engine in ["linux", "plan9", "sun"] {
        let (mut listen, mut cable) = Listen::on_a_keyboard(&["--engine", engine]);
        let mut hook = hook(&listen, "keycode", &[30], 0);
        cable.keys("A A A C");
        for answer in
            [json!({"op": "pass"}), json!({"op": "change", "value": 48}), json!({"op": "eat"})]
        {
            assert_eq!(hook.answer(answer.clone())["down"], 1);
            assert_eq!(hook.answer(answer)["down"], 0);
        }
        listen.expect("abc");
    }
}

#[test]
fn an_eaten_key_holds_no_modifier_and_gives_no_raw_bytes() {
    for (mode, output) in [("unicode", &b"a"[..]), ("raw", &[0x1e, 0x9e])] {
        let (mut listen, mut cable) = Listen::on_a_keyboard(&["--mode", mode, "--eat=keycode:42"]);
        cable.keys("+LEFTSHIFT A");
        listen.expect(output);
    }
}

#[test]
fn a_release_goes_the_way_of_its_press_when_the_hook_has_gone() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut hook = hook(&listen, "keycode", &[58], 0);
    cable.keys("+CAPSLOCK A");
    hook.answer(json!({"op": "change", "value": 42}));
    listen.expect("A");
    drop(hook);
    cable.keys("-CAPSLOCK A");
    listen.expect("a");
}

#[test]
fn the_highest_priority_comes_first_and_later_hooks_see_its_change() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut later = hook(&listen, "keysym", &[0xfb62], -1);
    let mut first = hook(&listen, "keysym", &[0xfb61], 1);
    cable.keys("+A");
    first.answer(json!({"op": "change", "value": 0xfb62}));
    later.answer(json!({"op": "change", "value": 0x20ac}));
    listen.expect("€");
}

#[test]
fn a_late_hook_is_dropped_and_the_key_goes_on() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut hook = listen.connect();
    hook.demand(json!({"op": "hook", "answers": true}));
    cable.keys("S E C");
    listen.expect("sec");
    assert_eq!(hook.receive()["value"], 31);
    assert_eq!(
        hook.receive(),
        json!({"event": "dropped", "reason": "it gave no answer in 250 ms"})
    );
    assert_eq!(
        listen.message("K1022"),
        "warning[K1022]: a hook is dropped, as it gave no answer in 250 ms\n"
    );
    hook.demand(json!({"op": "get"}));
}

#[test]
fn a_hook_that_dies_with_a_key_in_hand_is_dropped() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut hook = hook(&listen, "keycode", &[30], 0);
    cable.keys("A");
    hook.receive();
    drop(hook);
    listen.expect("a");
    listen.message("it has hung up");
}

#[test]
fn a_watcher_that_never_reads_is_dropped_and_holds_up_no_key() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut watcher = listen.connect();
    watcher.demand(json!({"op": "hook"}));
    for _ in 0..30 {
        cable.keys(&["A"; 100].join(" "));
        listen.expect("a".repeat(100));
    }
    listen.message("1 MiB unread");
}

#[test]
fn mode_keymap_locks_and_lights_change_while_it_runs() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut client = listen.connect();
    client
        .demand(json!({"op": "set", "keymap": "de", "locks": 4, "flags": ["cursor", "norepeat"]}));
    cable.expect(&[0x0e, 0x08]);
    cable.keys("Y UP");
    listen.expect("Z\x1bOA");
    client.demand(json!({"op": "set", "device": cable.path, "mode": "mediumraw", "leds": 1}));
    cable.expect(&[0x0e, 0x04]);
    let state = client.demand(json!({"op": "get", "id": 7}));
    let device = &state["devices"][0];
    assert_eq!(
        json!([state["id"], device["keymap"], device["mode"], device["locks"], device["leds"]]),
        json!([7, "de", "mediumraw", 4, 1])
    );
    client.demand(json!({"op": "set", "leds": null}));
    cable.expect(&[0x0e, 0x08]);
    cable.keys("+A");
    listen.expect([30]);
}

#[test]
fn every_engine_changes_its_keymap_under_a_held_key() {
    for engine in ["linux", "plan9", "sun"] {
        let (mut listen, mut cable) = Listen::on_a_keyboard(&["--engine", engine]);
        cable.keys("+LEFTSHIFT Y");
        listen.expect("Y");
        listen.connect().demand(json!({"op": "set", "keymap": "de"}));
        cable.keys("Y -LEFTSHIFT Y");
        listen.expect("Zz");
    }
}

#[test]
fn a_bad_request_says_why_and_changes_nothing() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let mut client = listen.connect();
    for (request, cause) in [
        (json!([1]), "no JSON object"),
        (json!({"op": "dance"}), "dance"),
        (json!({"op": "set", "keymap": "de", "lcoks": 4}), "lcoks"),
        (json!({"op": "set", "keymap": "de", "locks": 8}), "8 is past 7"),
        (json!({"op": "set", "mode": "raw", "keymap": "./nothing"}), "nothing"),
        (json!({"op": "set", "mode": "kbd"}), "no mode 'kbd'"),
        (json!({"op": "get", "device": "/nothing"}), "/nothing"),
        (json!({"op": "hook", "stages": ["first"]}), "keycode, unbound"),
        (json!({"op": "hook", "timeout_ms": 0}), "1 to 5000"),
        (json!({"op": "eat", "seq": 1}), "no key waits"),
        (json!({"op": "sun", "ioctl": "KIOCTYPE"}), "sun engine"),
    ] {
        let reply = client.ask(request);
        assert!(
            reply["ok"] == false && reply["error"].as_str().unwrap().contains(cause),
            "{reply}"
        );
    }
    cable.keys("Y");
    listen.expect("y");
}

#[test]
fn each_damaged_line_gets_one_reply() {
    let (listen, _cable) = Listen::on_a_keyboard(&["--engine", "sun"]);
    let mut client = listen.connect();
    for line in [
        r#"{"op":"hook","stages":["post"],"values":[4294967295],"priority":-2147483648,"id":[]}"#,
        r#"{"op":"set","mode":"event","flags":["norepeat"],"locks":7,"leds":31,"device":null}"#,
        r#"{"op":"sun","ioctl":"KIOCSKEY","arg":{"mask":0,"station":127,"entry":1295,"string":"41"}}"#,
    ] {
        for (place, byte) in
            (0..line.len()).flat_map(|place| b"9-\"[\\\0\xff".map(|byte| (place, byte)))
        {
            let mut damaged = [line.as_bytes(), b"\n"].concat();
            damaged[place] = byte;
            client.0.write_all(&damaged).unwrap();
            assert!(client.receive()["ok"].is_boolean());
        }
    }
}

#[test]
fn a_client_that_has_finished_speaking_is_answered_and_then_hung_up_on() {
    let (listen, _cable) = Listen::on_a_keyboard(&[]);
    let Client(mut stream) = listen.connect();
    stream.write_all(b"{\"op\":\"unhook\"}\r\n\n{\"op\":\"unhook\",\"id\":2}").unwrap();
    stream.shutdown(std::net::Shutdown::Write).unwrap();
    stream.set_read_timeout(Some(super::PATIENCE)).unwrap();
    let replies = std::io::read_to_string(stream).unwrap();
    let replies: Vec<Value> = replies.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(replies, [json!({"ok": true}), json!({"ok": true, "id": 2})]);
}

#[test]
fn the_limits_on_a_line_and_on_connections_are_named() {
    let (listen, _cable) = Listen::on_a_keyboard(&[]);
    let mut clients: Vec<_> = (0..256).map(|_| listen.connect()).collect();
    assert_eq!(listen.connect().receive()["error"], "past the limit of 256 connections");
    clients[0].0.write_all(&vec![b' '; (1 << 20) + 1]).unwrap();
    assert_eq!(clients[0].receive()["error"], "the line is past the limit of 1 MiB");
    clients[255].demand(json!({"op": "get"}));
}

#[test]
fn suns_requests_reach_the_engine_and_the_keyboard() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["--engine", "sun"]);
    cable.expect(&[0x0b, 0x0e, 0x00]);
    cable.keys("A");
    listen.expect("a");
    let mut client = listen.connect();
    let mut sun = |ioctl, arg: Value| client.ask(json!({"op": "sun", "ioctl": ioctl, "arg": arg}));
    assert_eq!(sun("KIOCTYPE", json!(null)), json!({"ok": true, "result": 4}));
    assert_eq!(sun("KIOCSRPTDELAY", json!(1)), json!({"ok": false, "errno": "EINVAL"}));
    sun("KIOCCMD", json!(2));
    sun("KIOCCMD", json!(3));
    sun("KIOCSLED", json!(0x0a));
    cable.expect(&[0x02, 0x03, 0x0e, 0x0a]);
    assert_eq!(sun("KIOCLAYOUT", json!(null))["errno"], "ETIME");
    cable.expect(&[0x0f]);
    sun("KIOCSKEY", json!({"mask": 0, "station": 77, "entry": b'!'}));
    cable.keys("A");
    listen.expect("!");

    // The keyboard has only 200 ms to answer, which a busy machine may miss.
    eventually(|| {
        client.send(json!({"op": "sun", "ioctl": "KIOCLAYOUT"}));
        cable.expect(&[0x0f]);
        cable.send(&[0xfe, 0x25]);
        (client.receive()["result"] == 0x25).then_some(())
    });
}

/// Runs one of the examples until it is dropped.
struct Example(Child);

impl Example {
    fn start(name: &str, listen: &Listen, arguments: &[&str]) -> Self {
        listen.connect();
        let mut example = Command::new(in_repository("examples").join(name));
        Self(example.arg(listen.socket()).args(arguments).stdout(Stdio::piped()).spawn().unwrap())
    }
}

impl Drop for Example {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// Types `keys`, which end in a dot, and gives what comes before that.
fn typed(listen: &mut Listen, cable: &mut Cable, keys: &str) -> Vec<u8> {
    cable.keys(keys);
    let stdout = listen.child.stdout.as_mut().unwrap();
    std::iter::repeat_with(|| super::read(stdout, 1)[0]).take_while(|&byte| byte != b'.').collect()
}

#[test]
#[ignore = "needs Python"]
fn the_hot_key_example_changes_the_layout() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&[]);
    let _example = Example::start("hot_key.py", &listen, &["us", "de"]);
    let mut toggle = || typed(&mut listen, &mut cable, "+LEFTCTRL SPACE -LEFTCTRL Y SPACE DOT");
    // Until the example has started, Ctrl+Space is a NUL.
    assert_eq!(eventually(|| Some(toggle()).filter(|text| text[0] != 0)), b"z ");
    assert_eq!(toggle(), b"y ");
}

#[test]
#[ignore = "needs Python"]
fn the_announcer_example_names_keys_characters_and_locks() {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["-k", "de"]);
    let mut example = Example::start("announcer.py", &listen, &[]);
    let speech = example.0.stdout.as_mut().unwrap();
    eventually(|| {
        typed(&mut listen, &mut cable, "DOT");
        let has_spoken =
            poll(&mut [PollFd::new(speech, PollFlags::IN)], Some(&Timespec::default()));
        (has_spoken == Ok(1)).then_some(())
    });
    cable.keys("Y CAPSLOCK LEFTBRACE UP");
    let lines =
        std::iter::repeat_with(|| read_line(speech)).skip_while(|line| line == "full stop\n");
    assert_eq!(lines.take(4).collect::<String>(), "z\ncapslock on\ncapital Ü\nup\n");
}
