//! Layouts as console keymaps. Each is written, read as loadkeys reads it, and typed on as on a
//! real kernel. The command's guest tests ask the kernel itself.

use std::path::{Path, PathBuf};

use keyloom_core::keys::*;
use keyloom_core::linux::{Action, Console, Keyboard, Level, Modifier, Special};
use keyloom_core::{Behaviour, Keycode, Leds};
use keyloom_keymap::console::{ConsoleKeymap, Entry};
use keyloom_keymap::layout::{Accent, Layout, Sequence, Symbol};
use keyloom_keymap::typing::Typist;
use keyloom_keymap::{AnyKeymap, Diagnostic, LoadOptions, Source, Tables, check};

use crate::console::Written;
use crate::keys::{events, typed};

struct Lowered {
    keymap: ConsoleKeymap,
    kernel: Tables,
    losses: Vec<Diagnostic>,
}

fn read(text: &[u8], behaviour: Behaviour) -> AnyKeymap {
    let mut options = LoadOptions::default();
    options.behaviour = behaviour;
    AnyKeymap::read(&Source::read("test", text).unwrap(), options, &mut Vec::new()).unwrap()
}

fn held(keymap: AnyKeymap) -> ConsoleKeymap {
    let AnyKeymap::Console { keymap, .. } = keymap else { panic!("not a console keymap") };
    keymap
}

impl Lowered {
    fn of(tables: &Tables) -> Self {
        let mut losses = Vec::new();
        let keymap = ConsoleKeymap::from_tables(tables, &mut losses);
        let written = Written::by(|losses| keymap.to_text(losses));
        assert_eq!(written.losses, []);
        let kernel = read(&written.bytes, Behaviour::Strict).to_tables(Behaviour::Strict).unwrap();
        Self { keymap, kernel, losses }
    }

    fn built_in(name: &str) -> Self {
        Self::of(&keyloom_layouts::find(name).unwrap().keymap().into())
    }

    /// `us`, as `edit` leaves it.
    fn edited(edit: impl FnOnce(&mut Layout)) -> Self {
        let mut layout = Tables::from(keyloom_layouts::US).to_layout();
        edit(&mut layout);
        Self::of(&Tables::from_layout(&layout).unwrap())
    }

    /// The text and the lights after `keys`.
    fn after(&self, keys: &str) -> (String, Leds) {
        let mut keyboard = Keyboard::<1>::with_consoles(Console::new(), Behaviour::Strict);
        let mut bytes = Vec::new();
        for event in events(keys) {
            keyboard.feed(&self.kernel.keymap(), event, &mut |byte| bytes.push(byte));
        }
        (String::from_utf8(bytes).unwrap(), keyboard.leds())
    }

    fn text(&self, keys: &str) -> String {
        self.after(keys).0
    }

    fn loss(&self, code: u16) -> String {
        let loss = self.losses.iter().find(|loss| loss.code().0 == code);
        loss.map(Diagnostic::to_string).unwrap_or_default()
    }
}

fn bind(layout: &mut Layout, key: Keycode, action: Action) {
    layout.bind(key, Level::NONE, |_| Symbol::Action(action));
}

fn sequence(accent: Accent, keys: &str, text: &str) -> Sequence {
    Sequence { accent, keys: keys.chars().map(Symbol::Char).collect(), text: text.into() }
}

#[test]
fn us_loses_nothing() {
    assert_eq!(Lowered::built_in("us").losses, []);
}

#[test]
fn nothing_is_left_of_the_boot_keymap() {
    for name in ["us", "de", "ru"] {
        let keymap = Lowered::built_in(name).keymap;
        let loaded = held(read(&keymap.to_text(&mut Vec::new()), Behaviour::Strict));
        let bound = |keymap: &ConsoleKeymap| -> Vec<_> {
            keymap.tables().map(|(number, table)| (number, table[1..].to_vec())).collect()
        };
        assert!(bound(&loaded) == bound(&keymap), "{name}");
        assert_eq!(loaded.rules, keymap.rules);
    }
}

#[test]
fn caps_lock_lights_its_led_where_the_own_letters_are_latin_1() {
    for (name, text) in [("us", "A;a"), ("de", "AÖa"), ("es", "AÑa"), ("se", "AÖa")] {
        assert_eq!(Lowered::built_in(name).after("58 30 39 +42 30"), (text.into(), Leds::CAPS));
    }
    let german = Lowered::built_in("de");
    assert_eq!(german.text("58 +100 20"), "ŧ");
    assert!(german.loss(701).contains('ŧ'));
}

#[test]
fn caps_lock_is_exact_but_dark_for_other_letters() {
    for (name, keys, text) in [
        ("ru", "58 30 +42 30 -42 58 30", "Ффф"),
        ("gr", "58 30 39 30", "ΑΆ"),
        ("pl", "58 +100 30 -100 30", "ĄA"),
        ("fr", "58 3 +42 3", "É2"),
        ("tr", "58 23 40", "Iİ"),
    ] {
        let lowered = Lowered::built_in(name);
        assert_eq!(lowered.after(keys), (text.into(), Leds::NONE));
        assert!(lowered.loss(702).contains("kbd-ctrlllock"), "{name}");
    }
}

#[test]
fn every_letter_of_the_own_language_is_typed_with_the_same_keys() {
    for (name, letters) in [
        ("fr", "àâæçèéêëîïôùûüÿ"),
        ("cz", "áéíóúýčďěňřšťůž"),
        ("sk", "áäéíóôúýčďĺľňŕšťž"),
        ("de(neo)", "äöü"),
        ("gr", "άέήίόύώϊϋ"),
        ("vn", "àáảãạằắẳẵặầấẩẫậềếểễệồốổỗộờớởỡợừứửữựỳýỷỹỵ"),
    ] {
        let tables = Tables::from(keyloom_layouts::find(name).unwrap().keymap());
        let text = format!("{letters}{}", letters.to_uppercase());
        let typing = Typist::new(&tables, Leds::NONE, |_| true).plan(&text).unwrap();
        let kernel = Lowered::of(&tables).kernel;
        assert_eq!(check::typed_on(&kernel, Behaviour::Strict, typing.events()), text);
    }
}

#[test]
fn the_own_language_has_first_pick_of_the_rules() {
    let lowered = Lowered::edited(|layout| {
        layout.languages = vec!["pol".into()];
        let accents = "`'^~".chars().map(Accent);
        for (accent, key) in accents.clone().zip([KEY_F1, KEY_F2, KEY_F3, KEY_F4]) {
            layout.bind(key, Level::NONE, |_| Symbol::Dead(accent));
        }
        layout.sequences.push(sequence(Accent('~'), "z", "ż"));
        for (accent, base) in accents.flat_map(|accent| ('!'..='y').map(move |base| (accent, base)))
        {
            layout.sequences.push(sequence(accent, &base.to_string(), "é"));
        }
    });
    assert_eq!(lowered.keymap.rules.len(), 255);
    assert_eq!(lowered.text("62 44"), "ż");
    assert!(lowered.loss(704).contains("102 sequences"), "{}", lowered.loss(704));
}

#[test]
fn two_dead_keys_combine_in_either_order() {
    assert_eq!(Lowered::built_in("gr").text("+42 39 -42 39 23 39 +42 39 -42 21"), "ΐΰ");
}

#[test]
fn a_doubled_dead_key_does_not_take_the_rule_of_a_letter() {
    // The kernel's dead caron is `c`.
    assert_eq!(Lowered::built_in("de").text("+100 +42 40 -42 -100 46"), "č");
}

#[test]
fn a_dead_key_keeps_clear_of_what_compose_means() {
    let caron = Accent('\u{30c}');
    let lowered = Lowered::edited(|layout| {
        layout.bind(KEY_F1, Level::NONE, |_| Symbol::Dead(caron));
        layout.bind(KEY_F2, Level::NONE, |_| Symbol::Dead(Accent::COMPOSE));
        layout.sequences = vec![sequence(caron, "o", "ǒ"), sequence(Accent::COMPOSE, "co", "©")];
    });
    assert_eq!(lowered.text("59 24 60 46 24"), "ǒ©");
}

#[test]
fn strings_hold_what_an_entry_cannot() {
    let lowered = Lowered::edited(|layout| {
        layout.bind(KEY_A, Level::NONE, |_| Symbol::Text("لا".into()));
        layout.bind(KEY_S, Level::NONE, |_| Symbol::Char('𞤀'));
        layout.bind(KEY_D, Level::NONE, |_| Symbol::Text("long".repeat(128)));
    });
    assert_eq!(lowered.text("30 31 32 59"), "لا𞤀\x1b[[A");
    assert!(lowered.loss(708).contains("longlong"));
}

#[test]
fn the_keypad_follows_num_lock() {
    assert_eq!(Lowered::built_in("de").text("75 69 75 83"), "\x1b[D4,");
    let arabic_digit = Lowered::edited(|layout| {
        let arrow = layout.symbol(KEY_KP4, Level::NONE).clone();
        layout.bind(KEY_KP4, Level::NUM_LOCK, |level| match level {
            Level::NONE => arrow.clone(),
            _ => Symbol::Char('٤'),
        });
    });
    assert_eq!(arabic_digit.text("75 69 75"), "\x1b[D4");
    assert!(arabic_digit.loss(703).contains("KEY_KP4 (٤)"));
}

#[test]
fn a_modifier_with_a_second_job_does_not_stick() {
    let lowered = Lowered::edited(|layout| {
        layout.bind(KEY_LEFTSHIFT, Level::SHIFT, |level| match level {
            Level::NONE => Symbol::Action(Action::Shift(Modifier::SHIFT)),
            _ => Symbol::Action(Action::Special(Special::CAPS_LOCK)),
        });
    });
    assert_eq!(lowered.text("+42 30 -42 30"), "Aa");
    assert!(lowered.loss(705).contains("Shift+KEY_LEFTSHIFT"));
}

#[test]
fn a_latch_acts_on_one_character() {
    let latvian = Lowered::built_in("lv(apostrophe)");
    assert_eq!(latvian.text("40 30 30 40 +42 31 -42 40 57"), "āaŠ'");
    assert!(latvian.loss(706).contains("KEY_APOSTROPHE"));
}

#[test]
fn one_key_goes_round_a_ring_of_three_groups() {
    let groups = Modifier::BOTH_GROUPS.level();
    let ring = |layout: &mut Layout| {
        let of_group = |level: Level, each: [Symbol; 3]| {
            each[[Level::SHIFT_R, groups].iter().position(|&is| is == level).map_or(0, |n| n + 1)]
                .clone()
        };
        let steps = [Modifier::SHIFT_R, Modifier::CTRL_R, Modifier::BOTH_GROUPS];
        layout.bind(KEY_A, groups, |level| of_group(level, ['a', 'ф', 'α'].map(Symbol::Char)));
        layout.bind(KEY_F1, groups, |level| match level {
            Level::CTRL_R => Symbol::Action(Action::Lock(Modifier::BOTH_GROUPS)),
            _ => of_group(level, steps.map(|step| Symbol::Action(Action::Lock(step)))),
        });
    };
    assert_eq!(Lowered::edited(ring).text(&["30 59"; 7].join(" ")), "aфαaфαa");

    let crowded = Lowered::edited(|layout| {
        ring(layout);
        bind(layout, KEY_F2, Action::Shift(Modifier::SHIFT_L));
        bind(layout, KEY_F3, Action::Shift(Modifier::CTRL_L));
    });
    assert_eq!(crowded.text(&["30 59"; 6].join(" ")), "aфαaaф");
    assert!(crowded.loss(707).contains("two presses"));
}

/// The keymap, after a trip through a native file.
fn through_native(keymap: &AnyKeymap) -> AnyKeymap {
    read(&keymap.to_tables(Behaviour::Mended).unwrap().to_native(), Behaviour::Mended)
}

fn exactly(keymap: &AnyKeymap) -> ConsoleKeymap {
    ConsoleKeymap::from_tables(&keymap.to_tables(Behaviour::Mended).unwrap(), &mut Vec::new())
}

#[test]
fn a_native_file_gives_its_console_keymap_back() {
    let text = "keymaps 0-1,4\n\
        keycode 2 = +U+0444 exclam\n keycode 3 = U+0444 U+0424\n keycode 4 = U+1F600 dead_caron\n\
        keycode 5 = +ydiaeresis U+0178\n string F100 = \"x\"\n compose 'c' 'c' to U+010D";
    let original = read(text.as_bytes(), Behaviour::Mended);
    let native = through_native(&original);
    let back = exactly(&native);
    assert_eq!(back.entry(0, 2), Some(Entry::unicode('ф').marked()));
    assert!(native.to_tables(Behaviour::Strict) == original.to_tables(Behaviour::Strict));
    assert!(back == held(original));
}

#[test]
fn a_console_keymap_that_loadkeys_refuses_for_a_character_converts_to_one_that_it_takes() {
    let original = read(b"keycode 5 = four U+FDFC", Behaviour::Mended);
    let written =
        Written::by(|losses| original.to_console(&mut Vec::new()).unwrap().to_text(losses));
    let kernel = read(&written.bytes, Behaviour::Strict).to_tables(Behaviour::Strict).unwrap();
    assert_eq!(typed(&kernel, Behaviour::Strict, "5 +42 5"), "4\u{fdfc}");
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// All of a keymap that a kernel is told.
fn for_the_kernel(keymap: &ConsoleKeymap) -> impl PartialEq {
    let numbers = |table: &[Entry]| -> Vec<_> { table.iter().map(|is| is.to_ioctl()).collect() };
    let tables = keymap.tables().map(|(number, table)| (number, numbers(&table[1..])));
    (tables.collect::<Vec<_>>(), keymap.strings().collect::<Vec<_>>(), &keymap.rules)
}

#[test]
#[ignore = "needs ../shared, and console-data in the guest's cache"]
fn real_console_keymaps_lose_nothing_as_text_or_as_native() {
    let kbd = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/linux/keymaps");
    let cache = std::env::var_os("GUEST_CACHE").map(PathBuf::from);
    let cache = cache.unwrap_or(std::env::home_dir().unwrap().join(".cache/linux-guest"));
    let mut files =
        [files_under(&kbd), files_under(&cache.join("root/usr/share/keymaps"))].concat();
    files.retain(|file| {
        [".map", ".kmap.gz"].iter().any(|end| file.to_str().unwrap().ends_with(end))
    });

    let mut count = 0;
    for file in files {
        let Ok(original) = AnyKeymap::load(&file, LoadOptions::default(), &mut Vec::new()) else {
            continue;
        };
        let (native, original) = (through_native(&original), held(original));
        let back = exactly(&native);
        assert!(for_the_kernel(&back) == for_the_kernel(&original), "{file:?}");
        let mended = |keymap| Tables::from_console(keymap, "", Behaviour::Mended).unwrap();
        assert!(mended(&back) == mended(&original), "{file:?}");

        let mut losses = Vec::new();
        let converted = native.to_console(&mut losses).unwrap();
        let written = Written::by(|losses| converted.to_text(losses));
        assert_eq!([losses, written.losses].concat(), [], "{file:?}");
        let is_wide = |entry: &Entry| entry.keysym().is_none();
        assert!(converted == back || back.tables().any(|(_, table)| table.iter().any(is_wide)));
        let reread = held(read(&written.bytes, Behaviour::Strict));
        assert!(for_the_kernel(&reread) == for_the_kernel(&converted), "{file:?}");
        count += 1;
    }
    println!("{count} keymaps");
    assert!(count >= 440, "only {count} keymaps load");
}
