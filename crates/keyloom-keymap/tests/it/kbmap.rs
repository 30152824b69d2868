//! Plan 9's kbmap files, and layouts on the Plan 9 engine.

use keyloom_core::hook::NoHooks;
use keyloom_core::keys::*;
use keyloom_core::linux::{self, Action, Level, Modifier, Special};
use keyloom_core::plan9::{self, Keymap as _, Layer, Layers, Rune, Scancode};
use keyloom_core::{Behaviour, KeyEvent, Keycode};
use keyloom_keymap::kbmap::{Kbmap, Keymap, Loader};
use keyloom_keymap::layout::{Accent, Layout, Sequence, Symbol};
use keyloom_keymap::{AnyKeymap, Diagnostic, LoadOptions, Source, Tables};
use proptest::prelude::*;

const KBMAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/plan9/data/kbmap");

fn read(text: impl AsRef<[u8]>, warnings: &mut Vec<Diagnostic>) -> Result<Kbmap, Diagnostic> {
    Kbmap::read(&Source::read("test", text.as_ref())?, warnings)
}

fn rewritten(text: impl AsRef<[u8]>) -> String {
    read(text, &mut Vec::new()).unwrap().to_string()
}

fn summary(message: &Diagnostic) -> String {
    let place = message.place().map(|place| format!(" {place}")).unwrap_or_default();
    format!("{}{place}: {}", message.code(), message.message())
}

#[test]
fn every_form_of_layer_scancode_and_value_is_read() {
    let text = "0 1 0101\n0 0x2 0x1f600 a comment\n0 03 ' \nshift +4 ^[\n\taltgrmod4 5 M3\n0 6 'é\n0 7 63584\n";
    let written =
        "0\t1\t'A\n0\t2\t0x1f600\n0\t3\t0x20\n0\t6\t'é\n0\t7\t0xf016\n1\t4\t^[\n9\t5\tM3\n";
    assert_eq!(rewritten(text), written);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let long_comment = format!("#{}\n0 39 'ö\n", "-".repeat(200));
    let utf16: Vec<_> = "\u{feff}0 39 'ö\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        &b"0 39 '\xf6"[..],
        "  \n  # de\r\n0 39 'ö  \r\n".as_bytes(),
        long_comment.as_bytes(),
        &utf16,
    ];
    for form in forms {
        let keymap = AnyKeymap::read(
            &Source::read("test", form).unwrap(),
            LoadOptions::default(),
            &mut Vec::new(),
        );
        assert_eq!(keymap.unwrap().to_kbmap(&mut Vec::new()).unwrap().to_string(), "0\t39\t'ö\n");
    }
}

#[test]
fn an_error_names_the_place_and_the_field() {
    for (line, message) in [
        ("10 1 1", "K0401 test:2:1: `10` is not a layer"),
        ("shfit 1 1", "K0401 test:2:1: `shfit` is not a layer"),
        ("0 128 1", "K0402 test:2:3: `128` is not a scancode"),
        ("0", "K0402 test:2:2: the scancode is missing"),
        ("0 1 ^a", "K0403 test:2:5: `^a` is not a value"),
        ("0 1", "K0403 test:2:4: the value is missing"),
    ] {
        assert_eq!(
            summary(&read(format!("0 0 0\n{line}\n"), &mut Vec::new()).unwrap_err()),
            message
        );
    }
}

#[test]
fn what_kbdfs_misreads_in_silence_earns_a_warning() {
    let mut warnings = Vec::new();
    read("0 1 08\n0 57 '\n0 2 0x110000\n0 3 ''\n", &mut warnings).unwrap();
    let expected = [
        "K0404 test:1:6: this text is ignored, and the value is read as 0x0",
        "K0404 test:2:6: this quotes the newline; for a space, write 0x20",
        "K0404 test:3:1: 0x110000 is no character, so the key types U+FFFD",
    ];
    assert_eq!(warnings.iter().map(summary).collect::<Vec<_>>(), expected);
}

/// A few keys of a German keyboard, and one that types two characters.
fn german() -> Layout {
    let mut layout = Layout::new("de");
    for (key, [small, capital]) in
        [(KEY_E, ['e', 'E']), (KEY_Y, ['z', 'Z']), (KEY_SEMICOLON, ['ö', 'Ö'])]
    {
        layout.bind(key, Level::SHIFT | Level::CAPS_LOCK | Level::ALT_GR, |level| match level {
            _ if key == KEY_E && level.contains(Level::ALT_GR) => Symbol::Char('€'),
            _ if level.contains(Level::SHIFT) == level.contains(Level::CAPS_LOCK) => {
                Symbol::Char(small)
            }
            _ => Symbol::Char(capital),
        });
    }
    let acute = Accent('\u{301}');
    for (key, symbol) in [
        (KEY_EQUAL, Symbol::Dead(acute)),
        (KEY_102ND, Symbol::Text("ch".into())),
        (KEY_BACKSPACE, Symbol::Char('\x7f')),
        (KEY_CAPSLOCK, Symbol::Action(Action::Special(Special::CAPS_LOCK))),
        (KEY_LEFTSHIFT, Symbol::Action(Action::Shift(Modifier::SHIFT))),
        (KEY_RIGHTSHIFT, Symbol::Action(Action::Shift(Modifier::SHIFT))),
        (KEY_RIGHTALT, Symbol::Action(Action::Shift(Modifier::ALT_GR))),
    ] {
        layout.bind(key, Level::NONE, |_| symbol.clone());
    }
    for (base, text) in [('e', "é"), ('E', "É")] {
        layout.sequences.push(Sequence {
            accent: acute,
            keys: vec![Symbol::Char(base)],
            text: text.into(),
        });
    }
    layout
}

/// Presses the keys of each chord in order, and then releases them.
fn typed(chords: &[&[Keycode]], mut feed: impl FnMut(KeyEvent, &mut dyn FnMut(u8))) -> String {
    let mut bytes = Vec::new();
    for chord in chords {
        let releases = chord.iter().rev().copied().map(KeyEvent::release);
        let events = chord.iter().copied().map(KeyEvent::press).chain(releases);
        events.for_each(|event| feed(event, &mut |byte| bytes.push(byte)));
    }
    String::from_utf8(bytes).unwrap()
}

fn on_plan9(keymap: &Keymap, behaviour: Behaviour, chords: &[&[Keycode]]) -> String {
    let mut keyboard = plan9::Keyboard::<8>::with_behaviour(behaviour);
    typed(chords, |event, mut sink| keyboard.key(keymap, event, &mut NoHooks, &mut sink))
}

fn on_linux(kbmap: &Kbmap, chords: &[&[Keycode]]) -> String {
    let tables = Tables::from_layout(&kbmap.to_layout(&mut Vec::new())).unwrap();
    let mut keyboard = linux::Keyboard::new();
    typed(chords, |event, mut sink| keyboard.feed(&tables.keymap(), event, &mut sink))
}

#[test]
fn a_layout_keeps_its_dead_keys_and_caps_lock_unless_strict() {
    let keymap = Keymap::from_layout(&german(), &mut Vec::new()).unwrap();
    let cases: [(&[&[Keycode]], _, _); 7] = [
        (&[&[KEY_EQUAL], &[KEY_E], &[KEY_EQUAL], &[KEY_LEFTSHIFT, KEY_E]], "éÉ", "´e´E"),
        (&[&[KEY_EQUAL], &[KEY_Y], &[KEY_EQUAL], &[KEY_UP]], "´z´\u{f00e}", "´z´\u{f00e}"),
        (&[&[KEY_CAPSLOCK], &[KEY_SEMICOLON], &[KEY_Y], &[KEY_LEFTSHIFT, KEY_Y]], "ÖZz", "öZZ"),
        (&[&[KEY_102ND]], "ch", ""),
        (&[&[KEY_RIGHTALT, KEY_E], &[KEY_BACKSPACE]], "€\x08", "€\x08"),
        (&[&[KEY_LEFTCTRL, KEY_Y], &[KEY_LEFTCTRL, KEY_SEMICOLON]], "\x1a\x1b", "\x1a\x1b"),
        (&[&[KEY_LEFTALT], &[KEY_APOSTROPHE], &[KEY_E]], "é", "é"),
    ];
    for (chords, mended, strict) in cases {
        assert_eq!(on_plan9(&keymap, Behaviour::Mended, chords), mended, "{chords:?}");
        assert_eq!(on_plan9(&keymap, Behaviour::Strict, chords), strict, "{chords:?}");
    }
}

#[test]
fn a_written_entry_wins_over_the_layout_until_a_reset() {
    let mut keymap = Keymap::from_layout(&german(), &mut Vec::new()).unwrap();
    Loader::default().write(&mut keymap, b"0 13 '=\n").unwrap();
    assert_eq!(on_plan9(&keymap, Behaviour::Mended, &[&[KEY_EQUAL], &[KEY_E]]), "=e");
    keymap.reset();
    assert_eq!(on_plan9(&keymap, Behaviour::Mended, &[&[KEY_EQUAL], &[KEY_E]]), "é");
}

#[test]
fn writing_a_layout_as_a_kbmap_names_what_is_lost() {
    let mut losses = Vec::new();
    let text = Kbmap::from_layout(&german(), &mut losses).to_string();
    for line in
        ["0\t21\t'z", "1\t39\t'Ö", "3\t18\t0x20ac", "4\t21\t^Z", "0\t58\t0xf864", "3\t54\t0xf016"]
    {
        assert!(text.lines().any(|written| written == line), "{line}");
    }
    let losses: Vec<_> = losses
        .iter()
        .map(|loss| (loss.code().0, loss.message().rsplit(": ").next().unwrap()))
        .collect();
    assert_eq!(
        losses,
        [(410, "´"), (411, "KEY_E, KEY_SEMICOLON, KEY_Y"), (412, "ch"), (414, "2 dropped")]
    );
}

#[test]
fn a_kbmap_types_on_the_linux_engine_with_that_engines_habits() {
    let kbmap = read("0 21 'z\n1 21 'Z\n4 21 ^Z\n3 18 '€\n0 30 'ф\n", &mut Vec::new()).unwrap();
    let text: &[&[Keycode]] =
        &[&[KEY_Y], &[KEY_RIGHTSHIFT, KEY_Y], &[KEY_RIGHTALT, KEY_E], &[KEY_A]];
    assert_eq!(on_linux(&kbmap, text), "zZ€ф");
    let controls: &[&[Keycode]] = &[
        &[KEY_CAPSLOCK, KEY_Y],
        &[KEY_LEFTCTRL, KEY_A],
        &[KEY_LEFTALT, KEY_Y],
        &[KEY_BACKSPACE],
        &[KEY_ENTER],
    ];
    assert_eq!(on_linux(&kbmap, controls), "\x1a\x01\x1bz\x7f\r");
    assert_eq!(
        on_linux(&kbmap, &[&[KEY_KP8], &[KEY_NUMLOCK], &[KEY_KP8], &[KEY_F1]]),
        "\x1b[A8\x1b[[A"
    );
}

#[test]
fn mouse_keys_are_reported_as_lost_in_a_layout() {
    let mut losses = Vec::new();
    read("0 59 M1\n", &mut Vec::new()).unwrap().to_layout(&mut losses);
    assert!(
        matches!(&losses[..], [loss] if loss.message().ends_with(": none 59 0xf901")),
        "{losses:?}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn all_but_two_of_9fronts_maps_load_as_in_kbdfs_and_type_the_same_on_linux() {
    let (mut loaded, mut broken) = (0, Vec::new());
    for path in std::fs::read_dir(KBMAPS).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, mut served) =
            (path.file_name().unwrap().display().to_string(), Keymap::default());
        let taken = Loader::default().write(&mut served, &std::fs::read(&path).unwrap());
        match AnyKeymap::load(&path, LoadOptions::default(), &mut Vec::new()) {
            Ok(AnyKeymap::Kbmap(kbmap)) => {
                assert_eq!((&kbmap.layers(), taken), (served.layers(), Ok(())), "{name}");
                let letters = (16..=25).chain(30..=38).chain(44..=50).map(Keycode::from_byte);
                let chords: Vec<_> = letters
                    .flat_map(|key| [vec![key], vec![KEY_LEFTSHIFT, key], vec![KEY_RIGHTALT, key]])
                    .collect();
                let chords: Vec<_> = chords.iter().map(Vec::as_slice).collect();
                // Two maps make other keys of these: arrows, or a mouse button of AltGr.
                if !["neo2", "mouse-csa"].contains(&&*name) {
                    assert_eq!(
                        on_linux(&kbmap, &chords),
                        on_plan9(&served, Behaviour::Strict, &chords),
                        "{name}"
                    );
                }
                loaded += 1;
            }
            other => {
                broken.push((name, other.unwrap_err().place().unwrap().line(), taken.is_err()))
            }
        }
    }
    broken.sort();
    assert_eq!(
        (loaded, broken),
        (35, vec![("sr".into(), 182, true), ("sr-latin".into(), 182, true)])
    );
}

fn nearly_a_kbmap() -> impl Strategy<Value = Vec<u8>> {
    let words = prop::sample::select(vec![
        "0", "1", "0x", "9", "esc", " ", " ", " ", "\n", "'", "^", "M", "#", "é", "-", "\0",
    ]);
    let word = prop_oneof![20 => words.prop_map(|word| word.as_bytes().to_vec()), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    (0..=4_usize, prop::collection::vec(word, 0..8))
        .prop_map(|(start, words)| [&b"0 1 "[..start], &words.concat(), b"\n"].concat())
}

proptest! {
    #![proptest_config(crate::keys::seeded(256))]

    #[test]
    fn what_is_written_reads_back_the_same(entries in prop::collection::vec((0..10_usize, 0..128_u8, prop_oneof![0..0x300_u32, 0xf864..0xf910_u32, 0x1_0000..=u32::MAX]), 0..20)) {
        let mut layers = Layers::US;
        for (layer, code, rune) in entries {
            layers.set(Layer::ALL[layer], Scancode::new(code).unwrap(), Rune(rune));
        }
        prop_assert_eq!(read(Kbmap::from(&layers).to_string(), &mut Vec::new()).unwrap().layers(), layers);
    }

    #[test]
    fn no_bytes_make_a_reader_panic_and_the_size_of_writes_never_matters(bytes in nearly_a_kbmap()) {
        if let Err(error) = read(&bytes, &mut Vec::new()) {
            prop_assert!(error.to_string().contains("test"));
        }
        let load = |size| {
            let (mut loader, mut keymap) = (Loader::default(), Keymap::default());
            let outcome = bytes.chunks(size).try_for_each(|piece| loader.write(&mut keymap, piece));
            (outcome, keymap.layers().clone())
        };
        prop_assert_eq!(load(1), load(1000));
    }
}
