//! `-- COMMAND`.

use super::{Cable, Listen};
use crate::common::complaint_of;

fn shell(script: &str) -> (Listen, Cable) {
    Listen::on_a_keyboard(&["-k", "de", "--", "sh", "-c", script])
}

#[test]
fn the_program_reads_an_edited_line_and_its_status_is_ours() {
    let (mut listen, mut cable) =
        shell(r#"stty -echo; printf '> '; read line; echo "$line"; exit 7"#);
    listen.expect("> ");
    cable.keys("Y SEMICOLON BACKSPACE LEFTBRACE ENTER");
    listen.expect("zü\r\n");
    assert_eq!(listen.status(), Some(7));
}

#[test]
fn ctrl_c_interrupts_the_program() {
    let (mut listen, mut cable) = shell("printf '> '; exec cat");
    listen.expect("> ");
    cable.keys("+LEFTCTRL C");
    assert_eq!(listen.status(), Some(128 + 2));
}

#[test]
fn the_program_sets_the_cursor_keypad_and_new_line_modes() {
    let steps = [
        ("", "UP", "\x1b[A"),
        ("\x1b[?25;1h", "UP", "\x1bOA"),
        ("\x1b[?1l\x1b[1h", "UP", "\x1b[A"),
        ("\x1b=", "KP7", "\x1bOw"),
        ("\x1b[20h", "ENTER", "\r\n"),
        ("\x1b>", "KPPLUS", "+"),
        ("\x1b[?1h\x1bc", "UP ENTER", "\x1b[A\r"),
    ];
    let script =
        steps.map(|(modes, _, bytes)| format!("printf '{modes}.'; head -c{};", bytes.len()));
    let (mut listen, mut cable) = shell(&format!("stty raw -echo; {}", script.concat()));
    for (modes, keys, bytes) in steps {
        listen.expect(format!("{modes}."));
        cable.keys(keys);
        listen.expect(bytes);
    }
}

#[test]
fn a_bell_in_the_output_rings_the_keyboard_and_the_end_of_a_title_does_not() {
    let (mut listen, mut cable) = shell(r"printf '\033]0;title\a.'; read line; printf '\a'; cat");
    listen.expect("\x1b]0;title\x07.");
    cable.keys("NUMLOCK");
    cable.expect(&[0x0e, 0x01]);
    cable.keys("ENTER");
    cable.expect(&[0x02, 0x03]);
}

#[test]
fn all_that_the_program_wrote_is_shown() {
    let (mut listen, _cable) = shell("seq 20000");
    listen.expect((1..=20000).map(|number| format!("{number}\r\n")).collect::<String>());
    assert_eq!(listen.status(), Some(0));
}

#[test]
fn a_program_that_is_not_there_is_named() {
    let cable = Cable::new();
    let complaint = complaint_of(&["listen", &cable.path, "--", "no-such-program"], "", 1);
    assert!(complaint.contains("K1020") && complaint.contains("no-such-program"), "{complaint}");
}
