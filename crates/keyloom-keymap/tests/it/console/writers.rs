//! The forms that a console keymap is written in. The guest's tests hold them beside kbd's.

use keyloom_core::Behaviour::{Mended, Strict};
use keyloom_core::linux::{Action, Diacritic, Function};
use keyloom_keymap::console::{ConsoleKeymap, Dump, Entry, Shape, Target};
use proptest::prelude::*;

use super::{Written, loaded, read};

fn text(written: &Written) -> &str {
    std::str::from_utf8(&written.bytes).unwrap()
}

fn losses(written: &Written) -> Vec<&str> {
    written.losses.iter().map(|loss| loss.message()).collect()
}

#[test]
fn the_text_uses_names_and_shorthands() {
    let file =
        "keymaps 0-2\nkeycode 16 = q\naltgr keycode 16 = at\nkeycode 17 = +U+0444 +U+0424 euro";
    let written = Written::by(|losses| loaded(file, Strict).to_text(losses));
    for lines in [
        "\nkeymaps 0-2\n",
        "\nkeycode  16 = q  # KEY_Q\n\taltgr keycode  16 = at\n",
        "\nkeycode  17 = +cyrillic_small_letter_ef +cyrillic_capital_letter_ef euro  # KEY_W\n",
        "\nstring F1 = \"\\033[[A\"\n",
        "\ncompose '\\'' 'a' to aacute\n",
    ] {
        assert!(text(&written).contains(lines), "{lines}{}", text(&written));
    }
}

#[test]
fn the_text_says_what_loadkeys_cannot_take() {
    let mut keymap =
        loaded("keycode 2 = U+FDFC\ncharset \"iso-8859-1\"\nkeycode 3 = section", Mended);
    keymap.rules = (0..300)
        .map(|index| Diacritic { diacr: 0x60, base: 0x400 + index, result: 0x61 })
        .collect();
    let written = Written::by(|losses| keymap.to_text(losses));
    let causes = ["U+FDFC on keycode 2", "the last 45", "become the same characters in Unicode"];
    assert_eq!(losses(&written).len(), causes.len());
    assert!(
        losses(&written).iter().zip(causes).all(|(loss, cause)| loss.contains(cause)),
        "{:?}",
        losses(&written)
    );
    assert_eq!(loaded(written.bytes, Strict).entry(0, 3), Some(Entry::unicode('§')));
}

#[test]
fn a_bkeymap_reads_back_and_is_refused_if_cut_short() {
    let keymap = loaded("altgr keycode 18 = euro\nshift altgr keycode 127 = F1", Strict);
    let written = Written::by(|losses| keymap.to_bkeymap(losses));
    assert_eq!((written.bytes.len(), losses(&written)), (7 + 256 + 8 * 256, vec![]));
    assert_eq!(loaded(&written.bytes, Strict), keymap);
    for length in [7, 300, written.bytes.len() - 1] {
        assert!(read(&written.bytes[..length], Target::Unicode, Mended).is_err());
    }
}

#[test]
fn a_bkeymap_says_what_it_has_no_room_for() {
    let written = Written::by(|losses| {
        loaded("keycode 200 = F1\nstring F1 = \"x\"\ncompose 'a' 'b' to 'c'", Strict)
            .to_bkeymap(losses)
    });
    let losses = losses(&written).join("\n");
    assert!(
        ["keycode 127", "no strings", "no compose rules"]
            .iter()
            .all(|cause| losses.contains(cause))
    );
}

#[test]
fn the_c_table_keeps_text_as_text_and_has_no_mark_of_allocation() {
    let file =
        "shift altgr keycode 1 = euro\nstring F1 = \"*/'\\\\\\n\"\ncompose U+02c7 's' to scaron";
    let written = Written::by(|losses| loaded(file, Strict).to_c(losses));
    for part in [
        "static unsigned short shift_altgr_map[NR_KEYS] = {\n\t0xf200, 0x20ac, 0xf200,",
        "\t'*', '/', '\\'', '\\\\', '\\012', 0,\n",
        "\t{0x02c7, 's', 0x0161},\n",
        "unsigned int keymap_count = 8;",
    ] {
        assert!(text(&written).contains(part), "{part}");
    }
}

#[test]
fn every_shape_of_dumpkeys_loads() {
    let keymap = loaded(
        "keycode 2 = +adiaeresis U+4e2d 0x0d60 Meta_acute\ncompose U+010a 'a' to ae",
        Strict,
    );
    for (shape, numeric) in
        [(Shape::Short, false), (Shape::FullTable, true), (Shape::SeparateLines, false)]
    {
        let mut dump = Dump::default();
        (dump.shape, dump.numeric) = (shape, numeric);
        let back = loaded(
            [dump.keys(&keymap), dump.strings(&keymap), dump.rules(&keymap)].concat(),
            Mended,
        );
        assert_eq!(super::row(&back, 2), super::row(&keymap, 2), "{shape:?}");
    }
}

/// What loadkeys can leave in a kernel, with many letters so that the shorthands come into play.
fn any_entry() -> impl Strategy<Value = Entry> {
    prop_oneof![
        prop::sample::select(b"aAzZ").prop_map(|letter| Action::Letter(letter).into()),
        (any::<u8>(), prop::sample::select(&[0x00, 0x01, 0x05, 0x08, 0x0b, 0x0d]))
            .prop_map(|(value, kind)| Entry::from_ioctl(u16::from_be_bytes([kind, value]))),
        prop::char::range('\u{80}', '\u{500}').prop_map(Entry::unicode),
        prop::char::range('\u{a0}', '\u{500}').prop_map(|letter| Entry::unicode(letter).marked()),
    ]
}

fn any_keymap(last_in_rules: u32) -> impl Strategy<Value = ConsoleKeymap> {
    let bindings = prop::collection::vec((0..20_u8, 1..5_usize, any_entry()), 0..40);
    let strings = prop::collection::vec((any::<u8>(), any::<Vec<u8>>()), 0..4);
    let rules =
        prop::collection::vec([0..=last_in_rules, 0..=last_in_rules, 0..=last_in_rules], 1..9);
    (bindings, strings, rules).prop_map(|(bindings, strings, rules)| {
        let mut keymap = ConsoleKeymap::new();
        keymap.table_mut(0);
        bindings.into_iter().for_each(|(table, key, entry)| keymap.table_mut(table)[key] = entry);
        strings
            .iter()
            .for_each(|(function, string)| keymap.set_string(Function(*function), string));
        keymap.rules = rules
            .into_iter()
            .map(|[diacr, base, result]| Diacritic { diacr, base, result })
            .collect();
        keymap
    })
}

/// Keycode 0 tells only whether the kernel was built with a table.
fn without_keycode_0(mut keymap: ConsoleKeymap) -> ConsoleKeymap {
    let tables: Vec<_> = keymap.tables().map(|(number, _)| number).collect();
    tables.into_iter().for_each(|table| keymap.table_mut(table)[0] = Entry::VOID);
    keymap
}

proptest! {
    #![proptest_config(crate::keys::seeded(48))]

    #[test]
    fn loadkeys_restores_a_keymap_from_its_text(keymap in any_keymap(0xff)) {
        let back = loaded(keymap.to_text(&mut Vec::new()), Strict);
        prop_assert_eq!(without_keycode_0(back), without_keycode_0(keymap));
    }

    #[test]
    fn the_exact_text_restores_a_keymap_over_any_other(keymap in any_keymap(0x500), mut other in any_keymap(0xff)) {
        read(keymap.to_exact_text(&mut Vec::new()), Target::Unicode, Mended).unwrap().load_over(&mut other);
        prop_assert_eq!(without_keycode_0(other), without_keycode_0(keymap));
    }
}
