//! The Plan 9 engine. What was recorded from 9front is replayed in `keyloom-kbdfs`.

use keyloom_core::hook::{Hook, NoHooks, Notice, Stage, Verdict};
use keyloom_core::keys::*;
use keyloom_core::plan9::{Keyboard, Layer, Layers, Mode, Position, Rune, Scancode};
use keyloom_core::{Behaviour, Effect, KeyEvent, Keycode, Leds, Sink};
use proptest::prelude::*;

const SHARED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/plan9/data");

#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    effects: Vec<Effect>,
}

impl Sink for Output {
    fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    fn effect(&mut self, effect: Effect) {
        self.effects.push(effect);
    }
}

fn run(behaviour: Behaviour, layers: &Layers, hooks: &mut impl Hook, events: &str) -> Output {
    let (mut keyboard, mut output) = (Keyboard::<32>::with_behaviour(behaviour), Output::default());
    for (sign, name) in events.split(' ').map(|word| word.split_at(1)) {
        let key = Keycode::from_name(&format!("KEY_{name}")).unwrap();
        let event = match sign {
            "+" => KeyEvent::press(key),
            "-" => KeyEvent::release(key),
            _ => KeyEvent::repeat(key),
        };
        keyboard.key(layers, event, hooks, &mut output);
    }
    output
}

fn text(behaviour: Behaviour, events: &str) -> String {
    String::from_utf8(run(behaviour, &Layers::US, &mut NoHooks, events).bytes).unwrap()
}

fn compose(keys: &str) -> String {
    let (mut keyboard, mut output) = (Keyboard::<1>::new(), Output::default());
    let runes = [Rune::ALT].into_iter().chain(keys.chars().map(Rune::from));
    runes.for_each(|rune| keyboard.character(rune, &mut output));
    String::from_utf8(output.bytes).unwrap()
}

#[test]
fn key_events_reach_the_layers_through_set_1() {
    let events =
        "+LEFTSHIFT +A *A -A -LEFTSHIFT +UP +KP8 +NUMLOCK +KP8 +PAUSE +HANGEUL +F24 +KPENTER";
    assert_eq!(text(Behaviour::Mended, events), "AA\u{f00e}\u{f00e}8\n");
}

#[test]
fn a_modifier_released_under_altgr_sticks_only_if_strict() {
    let events = "+CAPSLOCK +RIGHTALT -CAPSLOCK -RIGHTALT +A";
    assert_eq!(text(Behaviour::Strict, events), "\x01");
    assert_eq!(text(Behaviour::Mended, events), "a");
}

#[test]
fn a_repeat_of_alt_or_num_lock_counts_only_if_strict() {
    let events = "+NUMLOCK *NUMLOCK +LEFTALT *LEFTALT -LEFTALT +S +S +KP7";
    assert_eq!(text(Behaviour::Strict, events), "ss\u{f00d}");
    assert_eq!(text(Behaviour::Mended, events), "ß7");
}

#[test]
fn lights_mouse_keys_and_the_reboot_chord_are_effects() {
    let mut layers = Layers::US;
    layers.set(Layer::None, Scancode::new(0x3b).unwrap(), Rune::mouse(3).unwrap());
    let events = "+NUMLOCK -NUMLOCK +F1 -F1 +LEFTCTRL +LEFTALT +DELETE";
    let output = run(Behaviour::Mended, &layers, &mut NoHooks, events);
    let expected =
        [Effect::Leds(Leds::NUM), Effect::MouseButtons(4), Effect::MouseButtons(0), Effect::Reboot];
    assert_eq!((&output.effects[..], &output.bytes[..]), (&expected[..], &b"\x7f"[..]));
}

#[test]
fn hooks_hear_of_all_five_stages() {
    let mut heard = Vec::new();
    let mut hook = |stage: Stage, notice: &mut Notice| {
        let Notice { down, shift, leds, value, .. } = *notice;
        heard.push(format!("{} {} {shift} {} {value:x}", stage.name(), down as u8, leds.bits()));
        Verdict::Pass
    };
    run(Behaviour::Mended, &Layers::US, &mut hook, "+NUMLOCK +LEFTSHIFT *A -PAUSE +F13");
    let expected = "keycode 1 0 0 45, keysym 1 0 0 f865, post 1 0 2 f865, \
        keycode 1 0 2 2a, keysym 1 0 2 f016, post 1 0 2 f016, keycode 2 1 2 1e, unicode 2 1 2 41, \
        keycode 0 1 2 77, unbound 0 1 2 77, keycode 1 1 2 b7, unbound 1 1 2 b7";
    assert_eq!(heard.join(", "), expected);
}

#[test]
fn hooks_eat_keys_and_unless_strict_change_them() {
    let mut hook = |stage, notice: &mut Notice| {
        match (stage, notice.value) {
            (Stage::Keycode, 16) | (Stage::Unicode, 0x77) | (Stage::Keysym, 0xf016) => {
                return Verdict::Eat;
            }
            (Stage::Keycode, 30) => notice.value = KEY_B.number().into(),
            (Stage::Unicode, 0x63) => notice.value = '€'.into(),
            _ => {}
        }
        Verdict::Pass
    };
    let mut typed =
        |behaviour| run(behaviour, &Layers::US, &mut hook, "+Q +W +LEFTSHIFT +A +C").bytes;
    assert_eq!(typed(Behaviour::Mended), "b€".as_bytes());
    assert_eq!(typed(Behaviour::Strict), b"ac");
}

#[test]
fn alt_composes_by_sequence_and_by_number() {
    let cases = [
        ("'e", "é"),
        ("@ya", "я"),
        ("xO", "⊗"),
        ("X20aC", "€"),
        ("x1f600;", "😀"),
        ("'ß!", "!"),
        ("X2g!", "!"),
    ];
    for (keys, typed) in cases {
        assert_eq!(compose(keys), typed, "Alt {keys}");
    }
}

#[test]
fn a_full_list_of_buttons_takes_no_more_but_the_key_still_types() {
    let (mut keyboard, mut output) = (Keyboard::<1>::new(), Output::default());
    keyboard.set_mode(Mode::Kbd);
    for byte in [0x1e, 0x30, 0xb0, 0x9e] {
        keyboard.scancode(&Layers::US, byte, &mut NoHooks, &mut output);
    }
    assert_eq!(output.bytes, b"ka\0ca\0cb\0K\0");
}

#[test]
fn each_key_that_has_a_position_is_found_there() {
    let placed = named().filter_map(|(key, _)| Some((key, Position::of_key(key)?)));
    assert!(placed.inspect(|&(key, position)| assert_eq!(position.key(), Some(key))).count() > 104);
}

#[test]
fn a_keyboard_takes_at_most_256_bytes() {
    assert!(size_of::<Keyboard>() <= 256);
}

#[test]
#[ignore = "needs ../shared"]
fn the_built_in_map_is_9fronts() {
    let entries =
        Layer::ALL.into_iter().flat_map(|layer| Scancode::all().map(move |code| (layer, code)));
    let ours = entries.map(|(layer, code)| {
        format!("{:>11} {:11} {:11}\n", layer.name(), code.number(), Layers::US.get(layer, code).0)
    });
    assert_eq!(
        ours.collect::<String>(),
        std::fs::read_to_string(format!("{SHARED}/builtin-map.txt")).unwrap()
    );
}

#[test]
#[ignore = "needs ../shared"]
fn every_sequence_of_9fronts_table_gives_its_character() {
    let (table, mut count) = (std::fs::read_to_string(format!("{SHARED}/keyboard")).unwrap(), 0);
    for (number, rest) in table.lines().map(|line| line.split_at(6)) {
        let character = char::from_u32(u32::from_str_radix(number.trim(), 16).unwrap()).unwrap();
        let sequences = rest.split(character).next().unwrap();
        let starts_with_space = sequences.starts_with(' ');
        let sequences = if starts_with_space {
            vec![&sequences[..2]]
        } else {
            sequences.split_whitespace().collect()
        };
        for keys in sequences {
            assert_eq!(compose(keys), character.to_string(), "Alt {keys}");
            count += 1;
        }
    }
    assert_eq!(count, 658);
}

/// The built-in map, with modifiers, mouse buttons and odd numbers strewn over a few keys.
fn any_layers() -> impl Strategy<Value = Layers> {
    let rune = prop_oneof![
        0xf015..0xf018_u32,
        0xf864..0xf869_u32,
        0xf901..0xf906_u32,
        0..2_u32,
        any::<u32>()
    ];
    prop::collection::vec((0..10_usize, 0x44..0x4a_u8, rune), 0..40).prop_map(|entries| {
        let mut layers = Layers::US;
        for (layer, code, rune) in entries {
            layers.set(Layer::ALL[layer], Scancode::new(code).unwrap(), Rune(rune));
        }
        layers
    })
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_bytes_give_whole_messages(layers in any_layers(), bytes: Vec<u8>) {
        let (mut keyboard, mut output) = (Keyboard::<4>::new(), Output::default());
        keyboard.set_mode(Mode::Kbd);
        bytes.iter().for_each(|&byte| keyboard.scancode(&layers, byte, &mut NoHooks, &mut output));
        for (chunk, letter) in bytes.chunks(3).zip(b"rRc".iter().cycle()) {
            keyboard.message(&layers, &[&[*letter], chunk].concat(), &mut output);
        }
        for message in output.bytes.split_inclusive(|&byte| byte == 0) {
            prop_assert!(matches!(message, [b'k' | b'K' | b'c', .., 0]), "{message:?}");
        }
    }

    #[test]
    fn once_every_key_is_up_nothing_is_held(layers in any_layers(), moves in prop::collection::vec((0..12_usize, any::<bool>()), 0..60)) {
        let keys = [KEY_LEFTSHIFT, KEY_RIGHTSHIFT, KEY_RIGHTALT, KEY_LEFTALT, KEY_LEFTMETA, KEY_CAPSLOCK, KEY_F10, KEY_NUMLOCK, KEY_KP7, KEY_KP8, KEY_UP, KEY_A];
        let (mut keyboard, mut down) = (Keyboard::<32>::new(), keyloom_core::KeySet::<128>::new());
        let mut feed = |event| keyboard.key(&layers, event, &mut NoHooks, &mut |_| {});
        for (key, pressed) in moves {
            let event = if pressed { KeyEvent::press(keys[key]) } else { KeyEvent::release(keys[key]) };
            if down.follow(event) {
                feed(event);
            }
        }
        down.release_all(feed);
        prop_assert_eq!(keyboard.held().next(), None);
        keyboard.input_mut().set_leds(Leds::NONE);
        prop_assert_eq!(keyboard.input(), &Default::default());
    }
}
