//! Sun's own layouts, beside what the original programs made of them.

use std::collections::BTreeSet;
use std::fs;

use keyloom_core::Behaviour;
use keyloom_core::sun::*;
use keyloom_keymap::keytables::{Keytables, numbering_of};
use keyloom_keymap::{Code, Source};
use serde_json::json;

use super::keytables::{TABLES, number};
use super::{hex, json_lines, read, shared, source};

fn observed(name: &str) -> String {
    fs::read_to_string(shared("observed").join(name)).unwrap()
}

fn load(layout: &str, behaviour: Behaviour) -> Keytables {
    let (file, mut warnings) = (Source::open(shared(layout)).unwrap(), Vec::new());
    let tables = Keytables::read(&file, numbering_of(&file).unwrap(), behaviour, &mut warnings);
    assert_eq!(warnings, []);
    tables.unwrap()
}

fn layouts(folder: &str) -> impl Iterator<Item = String> {
    let names = fs::read_dir(shared(folder)).unwrap().map(|file| file.unwrap().file_name());
    names
        .filter(|name| name != "kbd_layouts")
        .map(move |name| format!("{folder}/{}", name.display()))
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn every_layout_gives_the_tables_that_the_original_holds() {
    let mut unseen: BTreeSet<_> = layouts("type_4").chain(layouts("type_6")).collect();
    assert_eq!(unseen.len(), 105);
    for record in json_lines(&observed("tables.jsonl")) {
        let layout = record["layout"].as_str();
        let model = if record["keyboard"] == 3 { Model::Type3 } else { Model::Type4 };
        for behaviour in [Behaviour::Strict, Behaviour::Mended] {
            let keymap = match layout {
                Some(layout) => load(layout, behaviour).keymap().clone(),
                None if record["keyboard"] == 6 => Keymap::USB,
                None => Keymap::TYPE_4,
            };
            let numbering = keymap.numbering();
            for (table, name) in Table::ALL.into_iter().zip(TABLES) {
                let entry = |station| Some(number(keymap.entry(model, table, station)?, numbering));
                let entries: Option<Vec<_>> = (0..numbering.stations()).map(entry).collect();
                assert_eq!(json!(entries), record["tables"][name], "{layout:?} {name}");
            }
            for (slot, string) in record["strings"].as_object().unwrap() {
                assert_eq!(&hex(keymap.string(Slot(slot.parse().unwrap())).bytes()), string);
            }
        }
        unseen.remove(layout.unwrap_or_default());
    }
    assert_eq!(unseen, BTreeSet::new());
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn every_layout_is_told_by_its_content_alone_and_its_dump_loads_back() {
    for (folder, expected) in [
        ("type_4", Ok(Numbering::Serial)),
        ("type_6", Ok(Numbering::Usb)),
        ("type_6_latin1", Ok(Numbering::Usb)),
        ("type_101", Err(Code(505))),
    ] {
        for layout in layouts(folder) {
            let file = source(fs::read(shared(&layout)).unwrap());
            assert_eq!(numbering_of(&file).map_err(|error| error.code()), expected, "{layout}");
            if let Ok(numbering) = expected {
                let tables = load(&layout, Behaviour::Mended);
                let again = read(tables.to_text(&mut Vec::new()), numbering).unwrap();
                assert!(again.keymap() == tables.keymap(), "{layout}");
            }
        }
    }
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn a_dump_is_the_originals_but_for_its_mistakes() {
    let dump =
        |tables: Keytables| tables.to_text(&mut Vec::new()).replace(" numl nonl up nop\n", "\n");
    assert_eq!(dump(Keytables::new("", &Keymap::USB)), observed("dumpkeys-usb-builtin.txt"));
    for name in ["germany", "russia"] {
        let tables = load(&format!("type_6/{name}"), Behaviour::Mended);
        assert_eq!(dump(tables), observed(&format!("dumpkeys-usb-{name}.txt")));
    }
    let (ours, original) = (
        dump(load("type_4/germany_5", Behaviour::Strict)),
        observed("dumpkeys-type4-germany_5.txt"),
    );
    let differing = ours.lines().zip(original.lines()).filter(|(ours, original)| ours != original);
    assert_eq!(
        differing.map(|(ours, _)| ours).collect::<Vec<_>>(),
        [
            "key 67\t all compose",
            "key 124\t base < shift > caps < ctrl < altg | numl nonl up hole",
            "key 126\t all error numl error up hole",
            "key 127\t all idle numl idle up reset",
        ]
    );
    let built_in = read(observed("dumpkeys-type4-builtin.txt"), Numbering::Serial).unwrap();
    assert_eq!(dump(built_in), dump(Keytables::new("", &Keymap::TYPE_4)));
}

/// The rows of a table of pairs, with the given column of results.
fn pairs(name: &str, column: usize) -> BTreeSet<(String, char, char)> {
    let character = |text: &str| char::from_u32(u32::from_str_radix(text.get(2..)?, 16).ok()?);
    let pair = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let first = character(fields[0]).map_or(fields[0].to_owned(), String::from);
        Some((first, character(fields[1])?, character(fields[column])?))
    };
    observed(name).lines().filter_map(pair).collect()
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn the_compose_and_accent_pairs_are_the_originals() {
    let sorted =
        |([one, other], result): ([char; 2], _)| (one.min(other).into(), one.max(other), result);
    assert_eq!(compose_pairs().map(sorted).collect::<BTreeSet<_>>(), pairs("compose.tsv", 2));

    let names = "umlaut cflex tilde cedilla acute grave macron breve dot slash ring apostrophe dacute ogonek caron";
    let name = |Accent(accent)| format!("fa_{}", names.split(' ').nth(accent.into()).unwrap());
    let ours = |behaviour| -> BTreeSet<_> {
        accent_pairs(behaviour).map(|(accent, key, result)| (name(accent), key, result)).collect()
    };
    assert_eq!(ours(Behaviour::Strict), pairs("accents.tsv", 2));
    let (mended, wide) = (ours(Behaviour::Mended), pairs("accents.tsv", 3));
    let results: String = mended.symmetric_difference(&wide).map(|&(.., result)| result).collect();
    assert_eq!(results, "Ý^\0/");
}
