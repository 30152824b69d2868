//! `worst-event linux|plan9|sun`: many key events, each in a call of its own to `one_event`, so
//! that callgrind can report the dearest.
//!
//! Standard input is a native keymap, for the Linux engine. With no engine named, it prints the
//! bytes of state of the set 2 decoder and of each engine.

use std::hint::black_box;
use std::io::{self, Read};

use keyloom_core::hook::NoHooks;
use keyloom_core::keys::*;
use keyloom_core::{Behaviour, Instant, KeyEvent, KeySet, Keycode, linux, plan9, sun};

#[inline(never)]
#[unsafe(no_mangle)]
fn one_event(engine: &mut dyn FnMut(KeyEvent), event: KeyEvent) {
    black_box(engine)(event);
    black_box(());
}

fn events() -> Vec<KeyEvent> {
    let keys = || (1..128).map(Keycode::from_byte);
    let tap = |key| [KeyEvent::press(key), KeyEvent::release(key)];
    let mut events = Vec::new();
    // Each key after each start of a sequence, which sends the search through every rule.
    for start in
        [&[KEY_EQUAL][..], &[KEY_COMPOSE, KEY_O], &[KEY_LEFTALT, KEY_O], &[KEY_LEFTALT, KEY_X]]
    {
        events.extend(
            keys().flat_map(|key| start.iter().copied().chain([key, KEY_ENTER])).flat_map(tap),
        );
    }
    // Every key down at once, and then a long fumble.
    events.extend(keys().map(KeyEvent::press).chain(keys().map(KeyEvent::release)));
    let (mut down, mut noise) = (KeySet::<32>::new(), 1_u32);
    for _ in 0..3000 {
        noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let key = Keycode::from_byte((noise >> 25) as u8);
        let holds = noise >> 20 & 7 == 0;
        if down.contains(key) {
            events.push(KeyEvent::release(key));
        } else {
            events.extend(&tap(key)[..if holds { 1 } else { 2 }]);
        }
        down.set(key, holds && !down.contains(key));
    }
    events
}

fn main() -> io::Result<()> {
    let mut native = Vec::new();
    io::stdin().read_to_end(&mut native)?;
    let keymap = linux::Keymap::from_native(&native).map_err(io::Error::other)?;
    let (mut linux, mut plan9) = (linux::Keyboard::new(), <plan9::Keyboard>::new());
    let mut sun = sun::Keyboard::attached(sun::Model::Type4, Behaviour::Mended);
    plan9.set_mode(plan9::Mode::Kbd);
    let sink = &mut |byte| _ = black_box(byte);
    let engine: &mut dyn FnMut(KeyEvent) = match std::env::args().nth(1).as_deref() {
        Some("linux") => &mut |event| linux.feed(&keymap, event, sink),
        Some("plan9") => &mut |event| plan9.key(&plan9::Layers::US, event, &mut NoHooks, sink),
        Some("sun") => {
            &mut |event| sun.key(&sun::Keymap::TYPE_5, event, Instant::ZERO, &mut NoHooks, sink)
        }
        _ => {
            use keyloom_core::wire::ps2::Set2;
            println!(
                "{} {} {} {}",
                size_of::<Set2>(),
                size_of_val(&linux),
                size_of_val(&plan9),
                size_of_val(&sun)
            );
            return Ok(());
        }
    };
    events().into_iter().for_each(|event| one_event(engine, event));
    Ok(())
}
