//! Reading and writing keytables files.

use keyloom_core::Behaviour;
use keyloom_core::sun::*;
use keyloom_keymap::Code;
use keyloom_keymap::keytables::{Keytables, is_keytables, numbering_of};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::{hex, json_lines, read, source, typed};

const CASES: &str = include_str!("../../data/keytables-cases.jsonl");
pub(super) const TABLES: [&str; 7] = ["base", "shift", "caps", "ctrl", "altg", "numl", "up"];

/// An entry as the original of that numbering has it.
pub(super) fn number(entry: Entry, numbering: Numbering) -> u32 {
    if numbering == Numbering::Usb { entry.0 } else { entry.to_16_bits().unwrap().into() }
}

fn changed(keymap: &Keymap, built_in: &Keymap) -> Value {
    let mut changed = Vec::new();
    for station in 0..128 {
        for (table, name) in Table::ALL.into_iter().zip(TABLES) {
            let entry = keymap.entry(Model::Type4, table, station).unwrap();
            if Some(entry) != built_in.entry(Model::Type4, table, station) {
                let mut item =
                    vec![json!(station), json!(name), json!(number(entry, keymap.numbering()))];
                item.extend(entry.slot().map(|slot| json!(hex(keymap.string(slot).bytes()))));
                changed.push(item);
            }
        }
    }
    json!(changed)
}

#[test]
fn strict_behaviour_loads_and_refuses_what_each_loadkeys_does() {
    let mut count = 0;
    for case in json_lines(CASES) {
        let file =
            source(encoding_rs::mem::encode_latin1_lossy(case["text_latin1"].as_str().unwrap()));
        for (engine, built_in) in [("kb16", &Keymap::TYPE_4), ("kbtrans32", &Keymap::USB)] {
            let (name, expected) = (&case["name"], &case[engine]);
            let mut tables = Keytables::new("", built_in);
            let result = tables.load(&file, Behaviour::Strict, &mut Vec::new());
            assert_eq!(changed(tables.keymap(), built_in), expected["changed"], "{name} {engine}");
            assert_eq!(result.is_err(), expected["exit"] == 1, "{name} {engine}: {result:?}");
            match (result, expected["stderr"].as_str().unwrap()) {
                (Ok(()), _) => {}
                (Err(error), "loadkeys: ioctl(KIOCSKEY): Invalid argument") => {
                    assert_eq!(error.code(), Code(504));
                }
                (Err(error), original) => {
                    let ours = format!(
                        "FILE, line {}: {}",
                        error.place().unwrap().line(),
                        error.message()
                    );
                    assert!(ours.starts_with(original), "{name} {engine}: {ours}");
                }
            }
            count += 1;
        }
    }
    assert_eq!(count, 2 * 34);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = "# Größe\nkey 30 base é shift \"äb\" altg '\n";
    let expected = read(text, Numbering::Serial).unwrap();
    assert_eq!(typed(expected.keymap(), "1 +leftshift 1 -leftshift +rightalt 1"), "éäb'");
    let utf_16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for variant in [
        encoding_rs::mem::encode_latin1_lossy(text).into_owned(),
        utf_16,
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', " \t\n\n").into(),
        text.trim_end().into(),
    ] {
        assert_eq!(read(&variant, Numbering::Serial).as_ref(), Ok(&expected), "{variant:x?}");
    }
}

#[test]
fn what_the_original_reads_oddly_earns_a_warning() {
    for (text, warning) in [
        ("key 286 base x", "key 286 is taken modulo 256, as key 30"),
        ("key 030 base x", "the leading zero makes this octal: it is 24"),
        ("key 30 base \"0123456789\"", "a string holds 9 bytes, so the tenth is dropped"),
    ] {
        let mut warnings = Vec::new();
        Keytables::read(&source(text), Numbering::Serial, Behaviour::Mended, &mut warnings)
            .unwrap();
        assert_eq!(warnings.iter().map(|warning| warning.message()).collect::<Vec<_>>(), [warning]);
    }
}

#[test]
fn an_error_names_its_place_and_a_cure() {
    for (text, column, part) in [
        ("key 30 base fa_akute", 13, "did you mean `fa_acute`"),
        ("key 30 shfit x", 8, "did you mean `shift`"),
        ("key 30 base x # why", 15, "a line of its own"),
        ("key 30x base x", 5, "expected a key's number"),
        ("key 224 all nop", 5, "sunusb:FILE"),
        ("key 30 base \"€\"", 13, "only Latin-1"),
    ] {
        let error = read(text, Numbering::Serial).unwrap_err();
        assert_eq!(error.place().unwrap().column(), column, "{error}");
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[test]
fn content_shows_the_numbering() {
    for (text, expected) in [
        ("key 30 base 1 shift ?", Ok(Numbering::Serial)),
        ("key 54 base q altg @", Ok(Numbering::Serial)),
        ("key 20 base q altg @", Ok(Numbering::Usb)),
        ("swap 57 with 224", Ok(Numbering::Usb)),
        ("key 17 base q\nkey 31 base a\nkey 47 base x", Err(Code(505))),
    ] {
        assert!(is_keytables(&source(text)));
        assert_eq!(numbering_of(&source(text)).map_err(|error| error.code()), expected, "{text}");
    }
    assert!(!is_keytables(&source("keycode 30 = a\nkey <AC01> { [ a ] };")));
}

#[test]
fn a_16_bit_dump_is_read_as_it_was_meant() {
    let dump = "key 67\t all 0x309\nkey 126\t all nonl numl nonl up hole\n\
                key 127\t all 0x308 numl 0x308 up compose\n";
    assert_eq!(
        changed(read(dump, Numbering::Serial).unwrap().keymap(), &Keymap::TYPE_4),
        json!([])
    );
}

#[test]
fn a_dump_restores_the_num_lock_and_up_entries_of_a_hole() {
    let tables = read("key 124 all < shift > altg 0x20ac", Numbering::Serial).unwrap();
    let text = tables.to_text(&mut Vec::new());
    assert!(text.contains("key 124\t base < shift > caps < ctrl < altg 0x20ac numl nonl up nop\n"));
    let strict = Keytables::read(&source(text), Numbering::Serial, Behaviour::Strict, &mut vec![]);
    assert_eq!(changed_count(strict.unwrap().keymap(), tables.keymap()), 0);
}

/// How many entries act differently, whichever slots their strings are in.
fn changed_count(one: &Keymap, other: &Keymap) -> usize {
    let meaning = |keymap: &Keymap, table, station| {
        let entry = keymap.entry(Model::Type4, table, station).unwrap();
        if let Class::String(slot) = entry.class() { Ok(*keymap.string(slot)) } else { Err(entry) }
    };
    let places = (0..one.numbering().stations()).flat_map(|at| Table::ALL.map(|table| (table, at)));
    places.filter(|&(table, at)| meaning(one, table, at) != meaning(other, table, at)).count()
}

fn any_entry() -> impl Strategy<Value = Entry> {
    prop_oneof![
        (0..0x900_u16).prop_map(Entry::from_16_bits),
        (0x500..0x510_u16).prop_map(Entry::from_16_bits),
        (0x300..0x30b_u16).prop_map(Entry::from_16_bits),
    ]
}

proptest! {
    #![proptest_config(crate::keys::seeded(48))]

    #[test]
    fn what_is_written_loads_back(
        usb: bool,
        entries in prop::collection::vec((any::<u8>(), 0..7_usize, any_entry()), 0..120),
        wide in prop::option::of(any::<u32>()),
        strings in prop::collection::vec(prop::collection::vec(any::<u8>(), 0..11), 11),
    ) {
        let mut keymap = if usb { Keymap::USB } else { Keymap::TYPE_4 };
        for (station, table, entry) in entries.into_iter().chain(wide.map(|wide| (30, 0, Entry(wide)))) {
            _ = keymap.set_entry(Model::Type4, Table::ALL[table], station, entry);
        }
        for (slot, string) in (5..).zip(strings) {
            keymap.set_string(Slot(slot), KeyString::new(&string));
        }
        let mut messages = Vec::new();
        let file = source(Keytables::new("", &keymap).to_text(&mut messages));
        prop_assert_eq!(numbering_of(&file)?, keymap.numbering());
        for behaviour in [Behaviour::Strict, Behaviour::Mended] {
            let loaded = Keytables::read(&file, keymap.numbering(), behaviour, &mut messages)?;
            prop_assert_eq!(changed_count(loaded.keymap(), &keymap), 0);
        }
        prop_assert_eq!(messages, []);
    }

    #[test]
    fn no_text_makes_the_reader_panic(
        text in r#"((key|swap) [-0-9x]{1,4} ((base|all|same as|with|tf|string|é|[0-9]{1,20}|["'\\^()+#]) ?){0,8}\n?){1,3}"#,
    ) {
        for behaviour in [Behaviour::Strict, Behaviour::Mended] {
            let numbering = numbering_of(&source(&text))?;
            if let Err(error) = Keytables::read(&source(&text), numbering, behaviour, &mut Vec::new()) {
                prop_assert!(error.to_string().contains("FILE:"));
            }
        }
    }
}
