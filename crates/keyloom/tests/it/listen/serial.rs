//! The serial line, and what is alike for every kind of keyboard.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;
use rustix::termios::{ControlModes, tcgetattr};
use serde_json::json;

use super::{Cable, Listen};
use crate::common::complaint_of;

#[test]
fn the_line_is_1200_8n1_and_the_keyboard_is_asked_what_it_is() {
    let (mut listen, cable) = Listen::on_a_keyboard(&["--verbose"]);
    let line = tcgetattr(&cable.slave).unwrap();
    let frame = ControlModes::CSIZE | ControlModes::PARENB | ControlModes::CSTOPB;
    assert_eq!((line.input_speed(), line.control_modes & frame), (1200, ControlModes::CS8));
    listen.message("layout 0x25");
    let state = listen.connect().demand(json!({"op": "get"}));
    assert_eq!(state["devices"][0]["sun"], json!({"type": 4, "layout": 0x25}));
}

#[test]
fn every_engine_types_and_lights_caps_lock_and_lights_it_again_after_a_restart() {
    for engine in ["linux", "plan9", "sun"] {
        let (mut listen, mut cable) = Listen::on_a_keyboard(&["--engine", engine, "-k", "de"]);
        let no_click: &[u8] = if engine == "sun" { &[0x0b] } else { &[] };
        if engine == "sun" {
            cable.expect(&[0x0b, 0x0e, 0x00]);
        }
        cable.keys("Y CAPSLOCK Y");
        listen.expect("zZ");
        cable.expect(&[0x0e, 0x08]);
        cable.send(&[0xff, 0x04, 0x7f]);
        cable.expect(&[&[0x0f], no_click, &[0x0e, 0x08]].concat());
    }
}

#[test]
fn a_type_3_is_asked_for_no_layout_and_sent_no_lights() {
    let mut cable = Cable::new();
    let mut listen = Listen::start(&[&cable.path, "--repeat", "off"]);
    cable.expect(&[0x01]);
    cable.send(&[0xff, 0x03, 0x7f]);
    cable.keys("CAPSLOCK A");
    listen.expect("A");
    listen.connect().demand(json!({"op": "bell"}));
    cable.expect(&[0x02, 0x03]);
}

#[test]
fn a_silent_line_earns_a_warning() {
    let cable = Cable::new();
    Listen::start(&[&cable.path]).message("K1007");
}

#[test]
fn a_held_key_repeats_on_every_engine() {
    for engine in ["linux", "plan9", "sun"] {
        let mut cable = Cable::new();
        let mut listen = Listen::start(&[&cable.path, "--engine", engine]);
        cable.identify();
        cable.keys("+A");
        listen.expect("aaa");
    }
}

#[test]
fn each_keyboard_has_its_own_layout_and_state() {
    let (mut one, mut other) = (Cable::new(), Cable::new());
    let mut listen = Listen::start(&[&format!("{}=de", one.path), &other.path, "--repeat", "off"]);
    one.identify();
    other.identify();
    one.keys("+LEFTSHIFT Y");
    listen.expect("Z");
    other.keys("Y");
    listen.expect("y");
}

#[test]
fn a_pulled_cable_releases_the_keys_and_the_keyboard_is_reset() {
    let mut cable = Cable::new();
    let mut listen = Listen::start(&[&cable.path, "--format", "events", "--repeat", "off"]);
    cable.identify();
    cable.keys("+LEFTSHIFT");
    cable.send(&[0x00]);
    listen.expect("+42\n-42\n");
    cable.identify();
}

#[test]
fn an_adapter_may_be_unplugged_and_plugged_in_again_and_again() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("by-id/adapter");
    let plug = || {
        let cable = Cable::new();
        std::fs::create_dir(link.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(&cable.path, &link).unwrap();
        cable
    };
    let mut cable = plug();
    let mut listen = Listen::start(&[link.to_str().unwrap(), "--format=events", "--repeat=off"]);
    for _ in 0..5 {
        cable.identify();
        cable.keys("+LEFTSHIFT");
        listen.expect("+42\n");
        std::fs::remove_dir_all(link.parent().unwrap()).unwrap();
        drop(cable);
        listen.expect("-42\n");
        cable = plug();
    }
}

#[test]
fn it_ends_when_its_only_pty_is_closed() {
    let (mut listen, cable) = Listen::on_a_keyboard(&[]);
    drop(cable);
    assert_eq!(listen.status(), Some(0));
}

#[test]
fn it_ends_quietly_as_soon_as_its_reader_has_gone() {
    let (mut listen, _cable) = Listen::on_a_keyboard(&[]);
    listen.child.stdout = None;
    assert_eq!(listen.status(), Some(0));
}

#[test]
fn a_reader_that_stops_loses_keys_only_past_the_limit_and_is_told() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["--format", "events"]);
    cable.keys("+LEFTSHIFT");
    // More than the pipe and the queue hold together.
    cable.send(&[0x4d, 0xcd].repeat(60_000));
    let stdout = listen.child.stdout.take().unwrap();
    let lines = BufReader::new(stdout).lines().map(Result::unwrap);
    let reader = std::thread::spawn(move || lines.filter(|line| !line.starts_with('*')).collect());
    listen.message("K1008");
    listen.signal(Signal::TERM);
    let events: Vec<String> = reader.join().unwrap();
    let count = |event| events.iter().filter(|&line| line == event).count();
    assert!((10_000..60_000).contains(&count("+30")));
    assert_eq!([count("+30"), count("+42")], [count("-30"), count("-42")]);
}

#[test]
fn a_signal_releases_the_keys_stills_the_bell_and_removes_the_socket() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["--format", "events"]);
    cable.keys("+LEFTSHIFT");
    listen.expect("+42\n");
    listen.connect().demand(json!({"op": "bell"}));
    listen.signal(Signal::TERM);
    assert_eq!(listen.status(), Some(0));
    cable.expect(&[0x02, 0x03]);
    assert!(!listen.socket().exists());
    let mut rest = String::new();
    std::io::Read::read_to_string(listen.child.stdout.as_mut().unwrap(), &mut rest).unwrap();
    assert_eq!(rest.replace("*42\n", ""), "-42\n");
}

#[test]
fn json_lines_name_their_device() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["--format", "json"]);
    cable.keys("A");
    let line = listen.json();
    assert_eq!((&line["device"], &line["bytes"]), (&json!(cable.path), &json!("61")));
}

#[test]
fn what_is_no_keyboard_is_refused_by_name() {
    for (path, code) in [("./Cargo.toml", "K1003"), ("/dev/null", "K1003"), ("./nothing", "K1001")]
    {
        let complaint = complaint_of(&["listen", path], "", 1);
        assert!(complaint.contains(code) && complaint.contains(path), "{complaint}");
    }
    assert!(complaint_of(&["listen", "./nothing="], "", 2).contains("05e0:1200=de"));
}
