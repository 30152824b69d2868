//! Types on each engine, and lets go of every key.

use keyloom_core::hook::NoHooks;
use keyloom_core::linux::{self, Level};
use keyloom_core::{Behaviour, Instant, KeyEvent, Keycode, plan9, sun};

/// Each byte moves one of 128 keys, as in scancode set 1.
pub fn events_of(bytes: &[u8]) -> Vec<KeyEvent> {
    let event = |&byte: &u8| match Keycode::from_byte(byte & 0x7f) {
        key if byte < 0x80 => KeyEvent::press(key),
        key => KeyEvent::release(key),
    };
    bytes.iter().map(event).collect()
}

/// The events as a keyboard would send them, and then the release of each key that is still down.
fn to_the_end(events: &[KeyEvent]) -> Vec<KeyEvent> {
    let (mut down, mut sent) = (Vec::new(), Vec::new());
    for event in events {
        match (event.motion.is_down(), down.iter().position(|&key| key == event.key)) {
            (true, Some(_)) => sent.push(KeyEvent::repeat(event.key)),
            (true, None) => {
                down.push(event.key);
                sent.push(KeyEvent::press(event.key));
            }
            (false, Some(place)) => sent.push(KeyEvent::release(down.remove(place))),
            (false, None) => {}
        }
    }
    sent.extend(down.into_iter().map(KeyEvent::release));
    sent
}

/// The modifiers that the Linux engine is left holding.
pub fn linux(
    keymap: &linux::Keymap,
    console: linux::Console,
    behaviour: Behaviour,
    events: &[KeyEvent],
) -> Level {
    let mut keyboard = linux::Keyboard::<1>::with_consoles(console, behaviour);
    to_the_end(events).into_iter().for_each(|event| keyboard.feed(keymap, event, &mut |_| {}));
    let console = keyboard.console(keyboard.front()).unwrap();
    keyboard.level().without(Level::LOCKS | console.locked | console.sticky)
}

/// The modifiers that the Plan 9 engine is left holding.
pub fn plan9(keymap: &impl plan9::Keymap, behaviour: Behaviour, events: &[KeyEvent]) -> Level {
    let mut keyboard = plan9::Keyboard::<32>::with_behaviour(behaviour);
    for event in to_the_end(events) {
        keyboard.key(keymap, event, &mut NoHooks, &mut |_| {});
    }
    keyboard.input().level().without(Level::LOCKS)
}

/// The modifiers that the Sun engine is left holding or has locked.
pub fn sun(
    keymap: &sun::Keymap<impl sun::Extension>,
    behaviour: Behaviour,
    events: &[KeyEvent],
) -> Level {
    let mut keyboard = sun::Keyboard::attached(sun::Model::Type4, behaviour);
    for event in to_the_end(events) {
        keyboard.key(keymap, event, Instant::ZERO, &mut NoHooks, &mut |_| {});
    }
    keyboard.level().without(Level::LOCKS)
}
