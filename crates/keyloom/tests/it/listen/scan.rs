//! `--scan` and `--alt-codes`.

use std::time::{Duration, SystemTime};

use rustix::process::Signal;
use serde_json::{Value, json};

use super::{Cable, Listen};
use crate::common::{bytes_of, text_of};

/// So long that only Enter ends a scan.
const NO_PAUSE: [&str; 3] = ["--scan", "--scan-pause", "600000"];

fn text_and_end(scan: Value) -> Value {
    json!([scan["text"], scan["end"]])
}

#[test]
fn a_scan_is_one_line_with_its_device_and_time() {
    let before = SystemTime::now() - Duration::from_secs(1);
    let (mut listen, mut cable) = Listen::on_a_keyboard(&NO_PAUSE);
    cable.keys("4 2 ENTER ENTER 7 KPENTER");
    let scan = listen.json();
    assert_eq!(scan["device"], cable.path);
    let time = humantime::parse_rfc3339(scan["time"].as_str().unwrap()).unwrap();
    assert!((before..SystemTime::now()).contains(&time));
    assert_eq!(text_and_end(scan), json!(["42", "enter"]));
    assert_eq!(text_and_end(listen.json()), json!(["7", "enter"]));
}

#[test]
fn a_pause_ends_a_scan() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&["--scan"]);
    cable.keys("4 2");
    assert_eq!(text_and_end(listen.json()), json!(["42", "pause"]));
}

#[test]
fn control_characters_survive_and_end_nothing() {
    let (mut listen, mut cable) = Listen::on_a_keyboard(&NO_PAUSE);
    cable.keys("1 +LEFTALT KP0 KP2 KP9 -LEFTALT +LEFTALT KP0 KP1 KP3 -LEFTALT TAB");
    cable.keys("+LEFTCTRL RIGHTBRACE M D -LEFTCTRL ENTER");
    assert_eq!(listen.json()["text"], "1\x1d\r\t\x1d\r\x04");
}

#[test]
fn two_scanners_at_once_stay_apart_and_a_cut_scan_is_not_lost() {
    let (mut one, mut other) = (Cable::new(), Cable::new());
    let mut listen = Listen::start(&[&NO_PAUSE[..], &[&one.path, &other.path]].concat());
    one.identify();
    other.identify();
    one.keys("1 NUMLOCK");
    one.expect(&[0x0e, 0x01]);
    other.keys("2 ENTER");
    assert_eq!(text_and_end(listen.json()), json!(["2", "enter"]));
    listen.signal(Signal::INT);
    assert_eq!(text_and_end(listen.json()), json!(["1", "cut"]));
}

fn alt_code(digits: &str) -> String {
    let keys: String =
        digits.chars().map(|digit| format!("+KEY_KP{digit} -KEY_KP{digit} ")).collect();
    format!("+KEY_LEFTALT {keys} -KEY_LEFTALT ")
}

#[test]
fn alt_codes_are_read_as_linux_or_as_windows_reads_them() {
    let events = ["0128", "132", "029", "0228", "155", "065", "388"].map(alt_code).concat();
    for (style, text) in [
        ("linux", "\u{80}\u{84}\x1dä\u{9b}AƄ"),
        ("windows", "€ä\x1dä¢Aä"),
        ("windows-850", "€ä\x1däøAä"),
    ] {
        assert_eq!(text_of(&["decode", "--alt-codes", style], &*events), text);
    }
    let in_8_bits = bytes_of(&["decode", "--alt-codes=windows", "--mode=xlate"], alt_code("132"));
    assert_eq!(in_8_bits, [0xe4]);
}
