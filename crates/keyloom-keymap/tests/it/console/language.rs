//! What each kind of line does.

use keyloom_core::Behaviour::{Mended, Strict};
use keyloom_core::linux::{Diacritic, Function};
use keyloom_keymap::console::{ConsoleKeymap, Definitions, Entry, Target, is_keymap};
use proptest::prelude::*;

use super::{loaded, options, over_boot, read, row, source};

const VOID: u16 = 0x0200;

fn tables(keymap: &ConsoleKeymap) -> Vec<u8> {
    keymap.tables().map(|(number, _)| number).collect()
}

#[test]
fn one_letter_follows_shift_control_and_alt() {
    let keymap = loaded("keymaps 0-2,4,8-9,12\nkeycode 30 = q", Strict);
    assert_eq!(row(&keymap, 30), [0x0b71, 0x0b51, 0x0b71, 0x0011, 0x0871, 0x0851, 0x0811]);
}

#[test]
fn one_symbol_reaches_only_the_tables_that_the_file_names() {
    let keymap = loaded("keycode 58 = Control\nshift keycode 1 = Escape", Strict);
    assert_eq!(row(&keymap, 58), [0x0702, 0x0702, 0x0207, 0x0207, 0x0207, 0x0207, 0x0207]);
}

#[test]
fn a_keymaps_line_frees_the_other_tables_and_voids_the_rest_of_a_row() {
    let keymap = loaded("keymaps 0-3\nkeycode 2 = at percent", Strict);
    assert_eq!(tables(&keymap), [0, 1, 2, 3]);
    assert_eq!(row(&keymap, 2), [0x0040, 0x0025, VOID, VOID]);
    assert_eq!(row(&keymap, 3), [0x0032, 0x0040, 0x0040, VOID], "as after boot");
}

#[test]
fn the_plain_table_is_never_freed_and_a_table_needs_an_entry_to_exist() {
    assert_eq!(tables(&loaded("keymaps 1,3,6\nshift altgr keycode 1 = F1", Strict)), [0, 1, 3]);
}

#[test]
fn alt_is_meta_fills_the_alt_tables_that_are_open() {
    let keymap = loaded("keymaps 0-1,8-9\nalt_is_meta\nkeycode 2 = one F1", Strict);
    assert_eq!(row(&keymap, 2), [0x0031, 0x0100, 0x0831, VOID]);
}

#[test]
fn characters_take_the_width_of_the_consoles_mode() {
    let text = "keymaps 0-2\ncharset \"iso-8859-2\"\nkeycode 2 = scaron 0xb9 U+0161";
    let in_mode = |target| row(&over_boot(&read(text, target, Strict).unwrap()), 2);
    assert_eq!(in_mode(Target::Unicode), [0xf161; 3]);
    assert_eq!(in_mode(Target::Xlate), [0x00b9; 3]);
}

#[test]
fn a_plus_makes_a_letter_of_latin_1_and_marks_any_other_character() {
    let keymap = loaded("keycode 2 = +adiaeresis +U+0444", Strict);
    assert_eq!(keymap.entry(0, 2), Some(Entry::from_ioctl(0x0be4)));
    assert_eq!(keymap.entry(1, 2), Some(Entry::unicode('ф').marked()));
}

#[test]
fn compose_rules_replace_the_old_ones_only_if_there_are_any() {
    assert_eq!(loaded("keycode 2 = F1", Strict).rules.len(), 68);
    let rule = Diacritic { diacr: 'e'.into(), base: '='.into(), result: '€'.into() };
    assert_eq!(loaded("compose 'e' '=' to euro", Strict).rules, [rule]);
}

#[test]
fn backtab_gets_its_string_only_where_it_is_named() {
    let string = |text| loaded(text, Strict).string(Function::BACKTAB).to_vec();
    assert_eq!(string("shift keycode 15 = Backtab"), b"\x1b[Z");
    assert_eq!(string("string Backtab = \"mine\""), b"mine");
    assert_eq!(string("strings as usual\nshift keycode 15 = F246"), b"");
}

#[test]
fn files_that_are_read_together_share_their_tables() {
    let files = ["keymaps 0,4", "keycode 30 = z"].map(source);
    let definitions = Definitions::read(files, &options(Target::Unicode, Strict)).unwrap();
    assert_eq!(row(&over_boot(&definitions), 30), [0x0b7a, 0x001a]);
}

#[test]
fn the_default_takes_what_loadkeys_refuses_for_no_good_reason() {
    for (text, character) in [
        ("keycode 2 = U+FDFC", '\u{fdfc}'),
        ("keycode 2 = U+1F600", '😀'),
        ("charset \"iso-8859-16\"\nkeycode 2 = 0xba", 'ș'),
        ("charset \"unicode\"\nkeycode 2 = U+2013", '–'),
        ("charset \"iso-8859-1\"\nkeycode 2 = alpha", 'α'),
        ("KEYcode 2 = euro", '€'),
        ("keymaps 0\nkeycode 2 = euro\nshift keycode 2 = VoidSymbol", '€'),
    ] {
        assert!(read(text, Target::Unicode, Strict).is_err(), "{text}");
        assert_eq!(loaded(text, Mended).entry(0, 2), Some(Entry::unicode(character)), "{text}");
    }
}

#[test]
fn only_the_kernel_limits_the_number_of_rules() {
    let rules = |count| "compose 'a' 'b' to 'c'\n".repeat(count);
    assert_eq!(loaded(rules(255), Strict).rules.len(), 255);
    assert!(read(rules(256), Target::Unicode, Strict).is_err());
    assert_eq!(loaded(rules(1000), Mended).rules.len(), 1000);
}

#[test]
fn a_keymap_means_the_same_however_it_was_saved() {
    let text = "keycode 30 = b \\\n B\nstring F1 = \"é\"\ncompose 'é' 'a' to 'ÿ'\n# à\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let expected = loaded(text, Mended);
    assert_eq!(expected.string(Function(0)), "é".as_bytes());
    assert_eq!(expected.rules, [Diacritic { diacr: 0xe9, base: 0x61, result: 0xff }]);
    for saved in [
        text.chars().map(|latin1| latin1 as u8).collect::<Vec<_>>(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', " \t\n").into(),
        format!("\n\n{}", text.trim_end()).into(),
    ] {
        assert_eq!(loaded(&saved, Mended), expected, "{}", saved.escape_ascii());
    }
}

#[test]
fn the_format_is_told_from_its_content() {
    for text in [
        "keycode = a",
        "# de\ninclude \"qwertz\"",
        "altgr shift keycode 5 = U+FDFC",
        "keykode 1 = a\nstrings as usual",
    ] {
        assert!(is_keymap(&source(text)), "{text}");
    }
    for text in [
        "",
        "shift\t2\t'!",
        "key 77 base a shift A",
        "xkb_symbols {\n include \"us\"\n};",
        "include \"%L\"\n<dead_acute> <a> : \"á\"",
        "strings are tied with care",
    ] {
        assert!(!is_keymap(&source(text)), "{text}");
    }
}

const PIECES: [&[u8]; 40] = [
    b"keycode ",
    b"keymaps ",
    b"charset \"koi8-r\"\n",
    b"charset \"iso-8859-1\"\n",
    b"compose ",
    b"string ",
    b"strings as usual",
    b"alt_is_meta",
    b"capsshift ",
    b"alt ",
    b"plain ",
    b" to ",
    b"include ",
    b"bkeymap",
    b"\n",
    b"\n",
    b"\nkeycode 1 = ",
    b"\nstring F1 = \"",
    b"\ncompose 'a' ",
    b" ",
    b"=",
    b"+",
    b"-",
    b",",
    b"\\",
    b"'",
    b"\"",
    b"#",
    b"0",
    b"0xf41",
    b"511",
    b"99999999999",
    b"U+",
    b"d800",
    b"Meta_",
    b"a",
    b"mu",
    b"\xc3",
    b"\xa9",
    b"\0",
];

proptest! {
    #![proptest_config(crate::keys::seeded(1000))]

    #[test]
    fn any_text_loads_or_gets_a_message(pieces in prop::collection::vec(prop::sample::select(&PIECES), 0..12)) {
        let Ok(source) = keyloom_keymap::Source::read("any", &*pieces.concat()) else { return Ok(()) };
        for (target, behaviour) in [(Target::Unicode, Mended), (Target::Xlate, Strict)] {
            match Definitions::read([source.clone()], &options(target, behaviour)) {
                Ok(definitions) => prop_assert!(over_boot(&definitions).table(0).is_some()),
                Err(error) => prop_assert!(error.to_string().contains("any")),
            }
        }
    }
}
