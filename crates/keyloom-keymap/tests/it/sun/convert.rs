//! Between keytables and the neutral layout.

use keyloom_core::keys::*;
use keyloom_core::linux::{Action, Cursor, Level, Modifier, Pad, Special};
use keyloom_core::sun::{Entry, Model, Numbering, Table, Width};
use keyloom_keymap::Diagnostic;
use keyloom_keymap::keytables::{Keytables, compile};
use keyloom_keymap::layout::{Accent, Layout, Sequence, Symbol};

use super::{read, typed};

const ACUTE: Accent = Accent('\u{301}');
const HORN: Accent = Accent('\u{31b}');

/// A little of all that Sun's tables lack.
fn layout() -> Layout {
    let mut layout = Layout::new("test");
    let axes = Level::SHIFT | Level::ALT_GR | Level::CAPS_LOCK | Level::SHIFT_R;
    for (key, levels) in [(KEY_C, ['с', 'С', 'ć', 'Ć', 'c']), (KEY_O, ['o', 'O', 'ø', 'Ø', 'ο'])]
    {
        layout.bind(key, axes, |level| {
            let shifted = level.contains(Level::SHIFT) != level.contains(Level::CAPS_LOCK);
            let index = usize::from(shifted) + 2 * usize::from(level.contains(Level::ALT_GR));
            Symbol::Char(levels[if level.contains(Level::SHIFT_R) { 4 } else { index }])
        });
    }
    for (key, symbol) in [
        (KEY_1, Symbol::Dead(ACUTE)),
        (KEY_2, Symbol::Dead(HORN)),
        (KEY_3, Symbol::Text("«»".into())),
        (KEY_4, Symbol::Text("لا".into())),
        (KEY_RO, Symbol::Char('/')),
        (KEY_BACKSPACE, Symbol::Char('\x7f')),
        (KEY_KPDOT, Symbol::Action(Action::Pad(Pad::COMMA))),
        (KEY_F1, Symbol::Action(Action::Special(Special::BOOT))),
        (KEY_F2, Symbol::Action(Action::Lock(Modifier::SHIFT_R))),
    ] {
        layout.bind(key, Level::NONE, |_| symbol.clone());
    }
    let sequence = |accent, keys: &[Symbol], text: &str| Sequence {
        accent,
        keys: keys.into(),
        text: text.into(),
    };
    layout.sequences = vec![
        sequence(ACUTE, &[Symbol::Char('ø')], "ǿ"),
        sequence(ACUTE, &[Symbol::Char('с')], "с\u{301}"),
        sequence(HORN, &[Symbol::Dead(ACUTE), Symbol::Char('o')], "ớ"),
        sequence(Accent::COMPOSE, &[Symbol::Char('o'), Symbol::Char('o')], "°"),
    ];
    layout
}

fn messages(losses: &[Diagnostic]) -> Vec<&str> {
    losses.iter().map(Diagnostic::message).collect()
}

#[test]
fn a_layout_runs_with_its_levels_groups_texts_and_sequences() {
    for numbering in [Numbering::Serial, Numbering::Usb] {
        let keymap = compile(&layout(), numbering, &mut Vec::new());
        for (keys, text) in [
            ("c +leftshift c +rightalt c -leftshift c", "сСĆć"),
            ("capslock c +rightalt c", "СĆ"),
            ("f2 c o f2 o", "cοo"),
            ("3 4 ro", "«»لا/"),
            ("1 o 1 c 2 1 o 1 +rightalt o", "óс\u{301}ớǿ"),
            ("compose o o compose o ro", "°ø"),
        ] {
            assert_eq!(typed(&keymap, keys), text, "{keys}");
        }
    }
}

#[test]
fn a_layout_takes_on_suns_habits() {
    let keymap = compile(&layout(), Numbering::Serial, &mut Vec::new());
    for (keys, text) in [
        ("+leftctrl c", "\x03"),
        ("capslock +leftshift c", "С"),
        ("backspace delete up", "\x08\x7f\x1b[A"),
        ("kpdot numlock kpdot c", "\x1b[249z,с"),
    ] {
        assert_eq!(typed(&keymap, keys), text, "{keys}");
    }
}

#[test]
fn an_entry_that_is_set_outranks_the_layout() {
    let mut keymap = compile(&layout(), Numbering::Serial, &mut Vec::new());
    keymap.set_entry(Model::Type4, Table::Shifted, 102, Entry::character('x')).unwrap();
    assert_eq!(typed(&keymap, "c +leftshift c"), "сx");
}

#[test]
fn what_suns_own_tables_cannot_hold_is_reported() {
    let mut losses = Vec::new();
    let tables = Keytables::from_layout(&layout(), Numbering::Serial, Width::Bits32, &mut losses);
    assert_eq!(typed(tables.keymap(), "c 3 4 2 1 o"), "с«»ó");
    assert_eq!(
        messages(&losses),
        [
            "KEY_F1: Sun has no entry for what the key does, so it keeps Sun's meaning",
            "Sun's 32-bit tables have no entry for: ShiftR_Lock dead(ʼ) \"لا\"",
            "Sun has no table for ShiftR: ο c",
            "Sun has no table for CapsLock+AltGr: Ø Ć",
            "Sun's pairs lack 2 of the sequences of dead(´), such as: ǿ с\u{301}",
            "Sun's pairs lack 1 of the sequences of Compose, such as: °",
        ]
    );
    losses.clear();
    assert_eq!(typed(tables.narrowed(Width::Bits16, &mut losses).keymap(), "c o"), "o");
    assert_eq!(messages(&losses), ["Sun's 16-bit tables have no entry for: с С ć"]);
}

#[test]
fn keytables_become_a_layout_with_suns_precedence_and_pairs() {
    let text =
        "key 54 altg @\nkey 41 all fa_acute\nkey 5 all \"hi\"\nkey 6 all lf(2)\nkey 0 all 0x20ac";
    let mut losses = Vec::new();
    let layout = read(text, Numbering::Serial).unwrap().to_layout(&mut losses);
    for (key, level, symbol) in [
        (KEY_Q, Level::SHIFT | Level::CAPS_LOCK, Symbol::Char('Q')),
        (KEY_Q, Level::SHIFT | Level::ALT_GR, Symbol::Char('@')),
        (KEY_H, Level::CTRL, Symbol::Char('\x08')),
        (KEY_BACKSPACE, Level::NONE, Symbol::Char('\x7f')),
        (KEY_ENTER, Level::NONE, Symbol::Action(Action::Special(Special::ENTER))),
        (KEY_UP, Level::NONE, Symbol::Action(Action::Cursor(Cursor::UP))),
        (KEY_KP7, Level::NUM_LOCK, Symbol::Action(Action::Pad(Pad(7)))),
        (KEY_EQUAL, Level::NONE, Symbol::Dead(ACUTE)),
        (KEY_F1, Level::NONE, Symbol::Text("hi".into())),
    ] {
        assert_eq!(layout.symbol(key, level), &symbol, "{key}");
    }
    let e_acute = Sequence { accent: ACUTE, keys: vec![Symbol::Char('e')], text: "é".into() };
    assert!(layout.sequences.contains(&e_acute));
    assert_eq!(
        messages(&losses),
        [
            "`key 6 base lf(2)` has a meaning on Sun's engine only",
            "key 0 has no Linux keycode of its own"
        ]
    );
}
