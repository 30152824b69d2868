//! Every wire's decoder and the events and hex texts, into every engine.

#![no_main]

use keyloom_core::hook::NoHooks;
use keyloom_core::linux::{Console, Level, Mode};
use keyloom_core::wire::Decoder;
use keyloom_core::wire::hid::BootDecoder;
use keyloom_core::wire::ps2::{Set1, Set2, Set3};
use keyloom_core::wire::sun::SunDecoder;
use keyloom_core::{Instant, KeyEvent, plan9, sun};
use keyloom_fuzz::streams::however_cut;
use keyloom_fuzz::{Dice, engines};
use keyloom_io::stream::Stream;

fn decode(mut decoder: impl Decoder, bytes: &[u8]) -> Vec<KeyEvent> {
    let mut events = Vec::new();
    bytes.iter().for_each(|&byte| decoder.keys(byte, |event| events.push(event)));
    events
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut dice = Dice(input.len());
    let events = match dice.pick(&[0, 1, 2, 3, 4, 5, 6]) {
        0 => decode(Set1::new(), input),
        1 => decode(Set2::new(), input),
        2 => decode(Set3::new(), input),
        3 => decode(BootDecoder::new(), input),
        4 => decode(SunDecoder::new(), input),
        5 => decode(Set1::new(), &however_cut(input, |text| Stream::hex("input", text))),
        _ => however_cut(input, |text| Stream::events("input", text)),
    };
    let behaviour = dice.behaviour();
    let mut console = Console::new();
    console.mode = dice.pick(&[Mode::Unicode, Mode::Xlate, Mode::Raw, Mode::MediumRaw]);
    let keymap = dice.pick(&[&keyloom_layouts::DE, &keyloom_layouts::FR, &keyloom_layouts::US]);
    let held = [
        engines::linux(keymap, console, behaviour, &events),
        engines::plan9(&plan9::Layers::US, behaviour, &events),
        engines::sun(&sun::Keymap::TYPE_4, behaviour, &events),
    ];
    assert!(behaviour.is_strict() || held == [Level::NONE; 3], "{held:?}");

    // These two also take their own wire's bytes as they are.
    let mut plan9 = plan9::Keyboard::<32>::with_behaviour(behaviour);
    plan9.set_mode(dice.pick(&[plan9::Mode::Kbd, plan9::Mode::Cons]));
    let mut sun = sun::Keyboard::new(behaviour);
    for (step, &byte) in (0..).zip(input) {
        let now = Instant::from_millis(step * 150);
        plan9.scancode(&plan9::Layers::US, byte, &mut NoHooks, &mut |_| {});
        sun.feed(&sun::Keymap::TYPE_4, byte, now, &mut NoHooks, &mut |_| {});
        sun.poll(&sun::Keymap::TYPE_4, now, &mut NoHooks, &mut |_| {});
    }
});
