//! The line editor. Plan 9's discipline is also replayed from recordings, in `keyloom-kbdfs`.

use keyloom_core::line::{Console, Discipline, Editor, Serial};
use keyloom_core::{Effect, Leds, Sink};
use proptest::prelude::*;

#[derive(Default)]
struct Recorder {
    lines: Vec<Vec<u8>>,
    echo: Vec<u8>,
    effects: Vec<Effect>,
}

impl Console for Recorder {
    fn line(&mut self, line: &[u8]) {
        self.lines.push(line.into());
    }

    fn echo(&mut self, bytes: &[u8]) {
        self.echo.extend(bytes);
    }

    fn effect(&mut self, effect: Effect) {
        self.effects.push(effect);
    }
}

fn edit<const BYTES: usize>(discipline: Discipline, typed: &[u8]) -> Recorder {
    let mut console = Recorder::default();
    Editor::<BYTES>::new(discipline).on(&mut console).bytes(typed);
    console
}

fn lines(discipline: Discipline, typed: &str) -> Vec<String> {
    let lines = edit::<1024>(discipline, typed.as_bytes()).lines;
    lines.into_iter().map(|line| String::from_utf8(line).unwrap()).collect()
}

#[test]
fn on_a_terminal_cr_is_enter_and_del_erases_a_whole_character() {
    assert_eq!(lines(Discipline::Terminal, "a€\x7fb😀\x08\r\x7fc\r"), ["ab\n", "c\n"]);
}

#[test]
fn each_discipline_erases_a_word_in_its_own_way() {
    assert_eq!(lines(Discipline::Terminal, "foo bar \x17x\r"), ["foo x\n"]);
    assert_eq!(lines(Discipline::Plan9, "foo bar \x17x\n"), ["foo barx\n"]);
    assert_eq!(lines(Discipline::Plan9, "foo bar\x17x\n"), ["foox\n"]);
}

#[test]
fn control_d_finishes_a_line_and_on_an_empty_one_is_an_end_of_file() {
    assert_eq!(lines(Discipline::Terminal, "no\x15ab\x04\x04"), ["ab", ""]);
}

#[test]
fn a_terminal_shows_controls_and_rubs_out_what_it_showed() {
    let echo = edit::<16>(Discipline::Terminal, b"a\x1b\x15\r").echo;
    assert_eq!(echo, b"a^[\x08\x08  \x08\x08\x08 \x08\r\n");
}

#[test]
fn control_c_discards_the_line_and_interrupts() {
    let console = edit::<16>(Discipline::Terminal, b"rm\x03ls\r");
    assert_eq!((console.lines, console.effects), (vec![b"ls\n".into()], vec![Effect::Interrupt]));
}

#[test]
fn eight_bit_text_is_erased_a_byte_at_a_time() {
    assert_eq!(edit::<16>(Discipline::Terminal, b"a\xa7\x7f\xe9\xe8\x7f\r").lines, [b"a\xe9\n"]);
}

#[test]
fn a_full_line_is_finished_between_characters() {
    assert_eq!(
        edit::<4>(Discipline::Terminal, "ab€\r".as_bytes()).lines,
        ["ab".as_bytes(), "€\n".as_bytes()]
    );
}

#[test]
fn raw_mode_discards_the_line_and_passes_bytes_and_effects_unechoed() {
    let (mut editor, mut console) = (Editor::<16>::new(Discipline::Terminal), Recorder::default());
    editor.on(&mut console).byte(b'a');
    editor.set_raw(true);
    editor.on(&mut console).bytes(b"\x7f\r");
    editor.on(&mut console).effect(Effect::Leds(Leds::CAPS));
    assert_eq!((editor.unfinished(), &console.echo[..]), (&b""[..], &b"a"[..]));
    assert_eq!(console.lines, [b"\x7f", b"\r"]);
    assert_eq!(console.effects, [Effect::Leds(Leds::CAPS)]);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn no_byte_of_text_is_lost_however_short_the_line(text in prop::collection::vec(prop_oneof![b' '..0x7f, 0x80_u8..], 0..64)) {
        let typed = [&text[..], b"\x04"].concat();
        prop_assert_eq!(edit::<5>(Discipline::Terminal, &typed).lines.concat(), text);
    }

    #[test]
    fn whatever_a_serial_line_sends_the_lines_are_short_and_have_no_nul(bytes: Vec<u8>) {
        let (mut serial, mut editor) = (Serial::new(), Editor::<8>::new(Discipline::Plan9));
        let mut console = Recorder::default();
        bytes.iter().for_each(|&byte| serial.feed(byte, &mut editor.on(&mut console)));
        prop_assert!(console.lines.iter().all(|line| line.len() <= 8 && !line.contains(&0)));
    }
}
