//! What the recorded cases leave out: the mends, keys from other wires, and hooks.

use keyloom_core::hook::{NoHooks, Notice, Stage, Verdict};
use keyloom_core::sun::*;
use keyloom_core::wire::Encoder;
use keyloom_core::wire::sun::{Station, SunEncoder};
use keyloom_core::{Behaviour, Instant, KeyEvent};
use keyloom_keymap::keytables::Keytables;
use proptest::prelude::*;

use super::{Output, events, read, source, typed, unhex};

fn start(behaviour: Behaviour, mode: Mode) -> Keyboard {
    let mut keyboard = Keyboard::attached(Model::Type4, behaviour);
    let (request, mut keymap) = (Request::SetMode(mode), Keymap::TYPE_4);
    keyboard
        .request(&mut keymap, request, Privilege::Ordinary, Instant::ZERO, &mut |_| ())
        .unwrap();
    keyboard
}

/// What the reader has got half a second after these bytes, in strict and in default behaviour.
fn both(mode: Mode, patch: &str, bytes: &str) -> [Vec<u8>; 2] {
    [Behaviour::Strict, Behaviour::Mended].map(|behaviour| {
        let file = source(encoding_rs::mem::encode_latin1_lossy(&format!("{patch}\n")));
        let tables = Keytables::read(&file, Numbering::Serial, behaviour, &mut vec![]).unwrap();
        let (mut keyboard, mut heard) = (start(behaviour, mode), Output::default());
        for byte in unhex(bytes) {
            keyboard.feed(tables.keymap(), byte, Instant::ZERO, &mut NoHooks, &mut heard);
        }
        keyboard.poll(tables.keymap(), Instant::from_millis(500), &mut NoHooks, &mut heard);
        heard.bytes
    })
}

#[test]
fn the_default_mends_the_quirks_of_text() {
    type Bytes = &'static [u8];
    let cases: [(_, _, _, Bytes, Bytes); 8] = [
        ("two Metas", "", "78 7a 4d cd fa 4d cd f8 7f", b"a\xe1", b"\xe1\xe1"),
        ("a lone release of Meta", "", "f8 4d cd", b"\xe1", b"a"),
        ("Meta in a sequence", "", "43 c3 78 68 e8 f8 4d cd", b"b\xe1", b"a"),
        ("power-up", "", "ff ff 04 7f 62 e2 7f 44 c4 7f", b"\x1b[214z", b"7"),
        ("a hole under Num Lock", "key 124 base <", "62 e2 7f 7c fc 7f", b"", b"<"),
        ("Shift Lock", "key 119 all shiftkeys+shiftlock", "77 f7 7f 1e 9e 7f", b"1", b"!"),
        ("umlaut on y", "key 42 all fa_umlaut", "2a aa 7f 3b bb 7f", b"\xfc", "ÿ".as_bytes()),
        ("a release in a sequence", "key 42 all fa_acute", "38 2a b8 aa 7f", b"e\xe9", b"e"),
    ];
    for (name, patch, bytes, strict, mended) in cases {
        assert_eq!(both(Mode::ASCII, patch, bytes), [strict, mended], "{name}");
    }
}

#[test]
fn the_default_mends_the_quirks_of_events() {
    let downs = |patch, bytes| {
        both(Mode::EVENT, patch, bytes).map(|bytes| {
            let events = bytes.as_chunks().0.iter();
            let events = events.map(|&event| FirmEvent::from_bytes(event, ByteOrder::NATIVE));
            events
                .filter(|event| event.down)
                .map(|event| (event.id, event.pair))
                .collect::<Vec<_>>()
        })
    };
    assert_eq!(downs("", "77 f7 7f 77 f7 7f"), [vec![(32528, None)], vec![(32528, None); 2]]);
    assert_eq!(downs("key 30 base ü", "1e 9e 7f"), [[(252, None)], [(512 + 252, None)]]);
    let control_g = downs("", "62 e2 7f 4c 51 d1 cc 7f").map(|events| events[2]);
    assert_eq!(control_g, [(7, Some(0x0a)), (7, Some(b'g'))]);
}

#[test]
fn a_repeat_in_event_mode_is_an_up_and_a_down_with_their_time() {
    let (mut keyboard, mut heard) = (start(Behaviour::Strict, Mode::EVENT), Output::default());
    keyboard.set_byte_order(ByteOrder::Big);
    keyboard.feed(&Keymap::TYPE_4, 0x4d, Instant::from_millis(1000), &mut NoHooks, &mut heard);
    keyboard.poll(&Keymap::TYPE_4, keyboard.deadline().unwrap(), &mut NoHooks, &mut heard);
    let expected = "0061 0000 00000001 00000001 00000000 \
                    0061 0000 00000000 00000001 0007a120 \
                    0061 0000 00000001 00000001 0007a120";
    assert_eq!(heard.bytes, unhex(expected));
}

#[test]
fn another_keyboards_repeats_and_second_control_key_work() {
    assert_eq!(typed(&Keymap::TYPE_5, "+a *a +leftshift *leftshift *a -a *a"), "aaA");
    assert_eq!(typed(&Keymap::TYPE_5, "+leftctrl +rightctrl -leftctrl c -rightctrl c"), "\x03c");
}

#[test]
fn a_serial_keyboard_drives_a_usb_keymap() {
    let tables = read("key 49 all hole\nkey 50 all #", Numbering::Usb).unwrap();
    let (mut keyboard, mut heard) = (Keyboard::new(Behaviour::Mended), Output::default());
    for byte in unhex("ff 04 7f 63 4d cd 7f 4d cd 7f 58 d8 7f") {
        keyboard.feed(tables.keymap(), byte, Instant::ZERO, &mut NoHooks, &mut heard);
    }
    assert_eq!(heard.bytes, b"Aa#");
}

fn hooked(keys: &str, mut hook: impl FnMut(Stage, &mut Notice) -> Verdict) -> (Keyboard, String) {
    let (mut keyboard, mut heard) = (start(Behaviour::Mended, Mode::ASCII), Output::default());
    for event in events(keys) {
        keyboard.key(&Keymap::TYPE_4, event, Instant::ZERO, &mut hook, &mut heard);
    }
    (keyboard, String::from_utf8(heard.bytes).unwrap())
}

#[test]
fn hooks_hear_of_each_stage() {
    use Stage::*;
    let mut calls = Vec::new();
    hooked("+capslock +a +up +f13", |stage, notice| {
        calls.push((stage, notice.value, notice.leds.bits()));
        Verdict::Pass
    });
    let caps_lock = [(Keycode, 58, 0), (Keysym, 0x100, 0), (Post, 0x100, 4)];
    let others = [(Keycode, 30, 4), (Unicode, 65, 4), (Keycode, 103, 4), (Unbound, 103, 4)];
    assert_eq!(calls, [&caps_lock[..], &others, &[(Keycode, 183, 4), (Unbound, 183, 4)]].concat());
}

#[test]
fn hooks_change_and_eat_keys() {
    let change = |at, from, to: Option<u32>| {
        let hook = |stage, notice: &mut Notice| {
            if (stage, notice.value) != (at, from) {
                return Verdict::Pass;
            }
            notice.value = to.unwrap_or(from);
            if to.is_some() { Verdict::Pass } else { Verdict::Eat }
        };
        hooked("+a *a -a f1", hook).1.replace("\x1b[224z", "F1")
    };
    assert_eq!(change(Stage::Keycode, 30, Some(48)), "bbF1");
    assert_eq!(change(Stage::Unicode, 97, Some(0x444)), "ффF1");
    assert_eq!(change(Stage::Keysym, 0x620, Some(0x501)), "aa\x1b[A");
    assert_eq!(change(Stage::Keycode, 30, None), "F1");
    assert_eq!(change(Stage::Unicode, 97, None), "F1");
    assert_eq!(change(Stage::Keysym, 0x620, None), "aa");
    assert_eq!(change(Stage::Post, 0x620, None), "aaF1");
}

#[test]
fn an_eaten_release_still_ends_the_repeat() {
    let eat_releases = |_, notice: &mut Notice| match notice.down.is_down() {
        true => Verdict::Pass,
        false => Verdict::Eat,
    };
    assert!(hooked("+leftshift +a", eat_releases).0.deadline().is_some());
    assert_eq!(hooked("+leftshift a", eat_releases).0.deadline(), None);
}

#[test]
fn a_keyboard_takes_at_most_256_bytes() {
    assert!(size_of::<Keyboard>() <= 256, "{}", size_of::<Keyboard>());
}

fn any_event() -> impl Strategy<Value = KeyEvent> {
    let station =
        prop_oneof![1..=125_u8, prop::sample::select(&[1, 13, 67, 76, 77, 99, 120, 122][..])];
    (station, any::<bool>()).prop_filter_map("a key", |(station, down)| {
        Station::new(station)?.keycode().map(if down { KeyEvent::press } else { KeyEvent::release })
    })
}

proptest! {
    #![proptest_config(crate::keys::seeded(64))]

    #[test]
    fn key_events_do_what_their_bytes_do(
        strict: bool,
        mode in 0..4_i16,
        events in prop::collection::vec(any_event(), 0..200),
    ) {
        let behaviour = if strict { Behaviour::Strict } else { Behaviour::Mended };
        let [mut by_key, mut by_byte] = [(); 2].map(|()| (start(behaviour, Mode(mode)), Output::default()));
        let (mut wire, keymap, now) = (SunEncoder::new(), &Keymap::TYPE_5, Instant::ZERO);
        for event in events {
            by_key.0.key(keymap, event, now, &mut NoHooks, &mut by_key.1);
            wire.encode(event, |byte| by_byte.0.feed(keymap, byte, now, &mut NoHooks, &mut by_byte.1))?;
        }
        prop_assert_eq!((by_key.1.bytes, by_key.1.effects), (by_byte.1.bytes, by_byte.1.effects));
    }

    #[test]
    fn once_every_key_is_up_nothing_is_held_or_repeats(events in prop::collection::vec(any_event(), 0..200)) {
        let mut keyboard = start(Behaviour::Mended, Mode::ASCII);
        let releases: Vec<_> = events.iter().map(|event| KeyEvent::release(event.key)).collect();
        for event in events.into_iter().chain(releases) {
            keyboard.key(&Keymap::TYPE_5, event, Instant::ZERO, &mut NoHooks, &mut |_| ());
        }
        prop_assert_eq!((keyboard.level().table(), keyboard.deadline()), (0, None));
    }

    #[test]
    fn no_bytes_entries_or_requests_make_the_engine_panic(
        strict: bool,
        usb: bool,
        steps in prop::collection::vec((any::<[u8; 8]>(), 0x6b00..0x6b1e_u32, any::<[u8; 24]>()), 0..60),
    ) {
        let mut keyboard = start(if strict { Behaviour::Strict } else { Behaviour::Mended }, Mode::EVENT);
        let (mut keymap, mut heard) = (if usb { Keymap::USB } else { Keymap::TYPE_4 }, Output::default());
        let caller = Caller { platform: Platform::X86, width: Width::Bits32, privilege: Privilege::Console };
        for (bytes, number, mut argument) in steps {
            let entry = Entry(u32::from_be_bytes([bytes[1] % 13, bytes[2], bytes[3], bytes[4]]));
            _ = keymap.set_entry(Model::Type4, Table::Unshifted, bytes[0], entry);
            for byte in bytes {
                keyboard.feed(&keymap, byte, Instant::ZERO, &mut NoHooks, &mut heard);
            }
            keyboard.poll(&keymap, Instant::from_micros(u64::MAX), &mut NoHooks, &mut heard);
            _ = keyboard.ioctl(&mut keymap, caller, number, &mut argument, Instant::ZERO, &mut heard);
        }
        prop_assert_eq!(heard.bytes.len() % FirmEvent::SIZE, 0);
    }
}
