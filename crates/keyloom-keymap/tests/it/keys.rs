//! Pressing keys on the Linux engine.

use keyloom_core::linux::{Console, Keyboard};
use keyloom_core::{Behaviour, Effect, KeyEvent, Keycode, Sink};
use keyloom_keymap::{AnyKeymap, LoadOptions, Source, Tables};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The events of `+30 *30 -30`. A bare number is a press and a release.
pub(crate) fn events(text: &str) -> Vec<KeyEvent> {
    events_by(text, |number| Keycode::new(number.parse().unwrap()).unwrap())
}

/// The same, with `key` to say what each word stands for.
pub(crate) fn events_by(text: &str, key: impl Fn(&str) -> Keycode) -> Vec<KeyEvent> {
    let word = |word: &str| match word.split_at(1) {
        ("+", name) => vec![KeyEvent::press(key(name))],
        ("-", name) => vec![KeyEvent::release(key(name))],
        ("*", name) => vec![KeyEvent::repeat(key(name))],
        _ => vec![KeyEvent::press(key(word)), KeyEvent::release(key(word))],
    };
    text.split_whitespace().flat_map(word).collect()
}

/// A console keymap, loaded over the boot keymap.
pub(crate) fn compile(text: &str, behaviour: Behaviour, xlate: bool) -> Tables {
    let mut options = LoadOptions::default();
    (options.behaviour, options.xlate) = (behaviour, xlate);
    let keymap = match text {
        "" => AnyKeymap::linux_boot(),
        _ => AnyKeymap::read(
            &Source::read("test", text.as_bytes()).unwrap(),
            options,
            &mut Vec::new(),
        )
        .unwrap(),
    };
    keymap.to_tables(behaviour).unwrap()
}

/// All that an engine gave.
#[derive(Debug, Default)]
pub(crate) struct Output {
    pub(crate) bytes: Vec<u8>,
    pub(crate) effects: Vec<Effect>,
}

impl Sink for Output {
    fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    fn effect(&mut self, effect: Effect) {
        self.effects.push(effect);
    }
}

/// What `keys` type on a fresh keyboard.
pub(crate) fn typed(tables: &Tables, behaviour: Behaviour, keys: &str) -> String {
    let (mut keyboard, mut output) =
        (Keyboard::<1>::with_consoles(Console::new(), behaviour), Output::default());
    events(keys).into_iter().for_each(|event| keyboard.feed(&tables.keymap(), event, &mut output));
    String::from_utf8(output.bytes).unwrap()
}
