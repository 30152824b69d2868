//! What is written is whole or absent, and a keymap's text stays text in it.

use std::io::Read;

use keyloom_core::keys::KEY_A;
use keyloom_core::linux::Level;
use keyloom_keymap::Tables;
use keyloom_keymap::layout::{Accent, Layout, Sequence, Symbol};

use super::{Cell, terminal};

/// What would end a string, a comment or an element, or steer a terminal.
const TRICKS: &str = "\"'*/??/\\<a>&]]>\x1b]0;x\x07\u{9b}2J\r\n";

#[test]
fn on_a_full_disk_an_output_file_is_left_as_it_was() {
    let cell = Cell::new();
    cell.write("old", "old");
    let formats = ["linux", "bkeymap", "c", "kbmap", "keytables", "native", "rust"];
    let jobs = formats.map(|format| format!("convert us --to {format}"));
    for job in jobs.iter().map(String::as_str).chain(["show us --svg"]) {
        for name in ["old", "new"] {
            // With the signal ignored, a write past one block fails as on a full disk.
            let line = format!("trap '' XFSZ && ulimit -f 1 && keyloom {job} -o {name}");
            cell.refuses(&line, "K0120");
        }
    }
    cell.shell("LC_ALL=C ls -A && cat old").assert().stdout("Compose\nold\nold");
}

#[test]
fn standard_output_that_is_full_is_an_error() {
    for job in ["decode", "encode -k us --to events", "convert us --to native", "show us", "list"] {
        Cell::new().refuses(&format!("echo +30 | keyloom {job} >/dev/full"), "K0120");
    }
}

/// A native file `tricky`, whose name, A key and one sequence are [`TRICKS`].
fn tricky() -> Cell {
    let mut layout = Layout::new(TRICKS);
    layout.languages.push(TRICKS.to_owned());
    layout.bind(KEY_A, Level::SHIFT, |level| match level {
        Level::NONE => Symbol::Text(TRICKS.into()),
        _ => Symbol::Dead(Accent('\u{9b}')),
    });
    let (accent, keys) = (Accent('\u{9b}'), vec![Symbol::Char('\x1b')]);
    layout.sequences.push(Sequence { accent, keys, text: TRICKS.into() });
    let cell = Cell::new();
    cell.write("tricky", Tables::from_layout(&layout).unwrap().to_native());
    cell
}

#[test]
fn nothing_in_a_keymap_or_a_files_name_steers_a_terminal() {
    let cell = tricky();
    let formats = ["linux", "c", "kbmap", "keytables", "rust"];
    let converts = formats.map(|format| format!("convert tricky --to {format}"));
    let others = [
        "show tricky",
        "show tricky --svg",
        "check tricky",
        "check us --text a --typed-on tricky",
        "decode -k tricky",
        "decode -k tricky --edit",
        "decode -k tricky --trace",
        "decode -k tricky --format json",
        "decode -k \"$TRICKS\"",
        "decode \"$TRICKS\"",
        "encode -k tricky --to events \"z$TRICKS\"",
        "list \"$TRICKS\"",
    ];
    for job in converts.iter().map(String::as_str).chain(others) {
        let (mut master, terminal) = terminal();
        let screen = std::thread::spawn(move || {
            let mut shown = Vec::new();
            // A terminal that has been closed gives an error.
            _ = master.read_to_end(&mut shown);
            String::from_utf8(shown).unwrap().replace("\r\n", "\n")
        });
        let line = format!("echo +30 -30 | keyloom {job} >{terminal} 2>&1");
        let status = cell.shell(&line).env("TRICKS", TRICKS).output().unwrap().status;
        let shown = screen.join().unwrap();
        assert!(matches!(status.code(), Some(0 | 1)) && !shown.is_empty(), "{job}: {shown:?}");
        let control = shown.chars().find(|&sign| sign.is_control() && !"\n\t".contains(sign));
        assert_eq!(control, None, "{job}: {shown:?}");
    }
}

#[test]
fn json_gives_the_text_back() {
    let run = tricky().shell("echo +30 | keyloom decode -k tricky --format json").assert();
    let line: serde_json::Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(line["text"], TRICKS);
}

#[test]
fn a_c_compiler_gives_the_text_back() {
    let cell = Cell::new();
    let octal: String = TRICKS.bytes().map(|byte| format!("\\{byte:03o}")).collect();
    cell.write("a.map", format!("string F1 = \"{octal}\"\ncompose '\\'' '\\\\' to '\"'\n"));
    cell.shell("keyloom convert a.map --to c -o keymap.c").assert().success();
    let program = r#"
        #include <stdio.h>
        #include "keymap.c"
        int main(void) {
            struct kbdiacruc rule = accent_table[0];
            printf("%s%c%c%c", func_table[0], rule.diacr, rule.base, rule.result);
        }"#;
    cell.write("main.c", program);
    let mut compiler = assert_cmd::Command::new("cc");
    compiler.args(["-trigraphs", "main.c"]).current_dir(&cell.0).assert().success();
    cell.shell("./a.out").assert().stdout(format!("{TRICKS}'\\\""));
}
