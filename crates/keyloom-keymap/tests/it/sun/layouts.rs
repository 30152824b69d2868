//! Real layouts, typed on the engine that they were not written for.

use std::collections::BTreeSet;

use keyloom_core::hook::NoHooks;
use keyloom_core::keys::KEY_KPEQUAL;
use keyloom_core::sun::{Keyboard, Model};
use keyloom_core::{Behaviour, Instant, Leds};
use keyloom_keymap::layout::Symbol;
use keyloom_keymap::typing::Typist;
use keyloom_keymap::{AnyKeymap, LoadOptions};

use super::shared;

/// Plans the keys for each character and sequence of a keymap on the Linux engine, and presses them
/// on Sun's.
fn assert_types_alike(name: &str) {
    let keymap = AnyKeymap::load(name, LoadOptions::default(), &mut Vec::new()).unwrap();
    let (layout, mut losses) = (keymap.to_layout().unwrap(), Vec::new());
    let sun = keymap.to_sun(Behaviour::Mended, &mut losses).unwrap();
    let tables = keymap.to_tables(Behaviour::Mended).unwrap();
    // On Sun's keypad `=` needs Num Lock.
    let has_key = |key| sun.station(key).is_some() && key != KEY_KPEQUAL;
    let typist = Typist::new(&tables, Leds::NONE, has_key);

    let on_keys = layout.entries().filter_map(|(.., symbol)| match symbol {
        Symbol::Char(character) if !character.is_control() => Some(character.to_string()),
        _ => None,
    });
    let texts: BTreeSet<_> =
        on_keys.chain(layout.sequences.iter().map(|sequence| sequence.text.clone())).collect();
    let mut tried = 0;
    for text in texts {
        let Ok(typing) = typist.plan(&text) else { continue };
        let (mut keyboard, mut bytes) =
            (Keyboard::attached(Model::Type4, Behaviour::Mended), vec![]);
        for event in typing.events() {
            keyboard.key(&sun, event, Instant::ZERO, &mut NoHooks, &mut |byte| bytes.push(byte));
        }
        tried += 1;
        assert_eq!(String::from_utf8_lossy(&bytes), text, "{name}");
    }
    assert!(tried > 80, "{name}: {tried}");
    assert_eq!(losses, []);
}

#[test]
fn built_in_layouts_type_on_suns_engine_what_they_type_on_linuxs() {
    for name in ["de", "ru", "am", "ca(multix)", "br(thinkpad)", "jp"] {
        assert_types_alike(name);
    }
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn suns_layouts_type_on_linuxs_engine_what_they_type_on_their_own() {
    for layout in ["type_4/germany", "type_4/japan_5", "type_6/france", "type_6/estonia"] {
        assert_types_alike(shared(layout).to_str().unwrap());
    }
}
