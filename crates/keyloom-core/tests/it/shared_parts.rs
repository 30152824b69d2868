//! The hook chain, the repeat timer and the sink of characters.

use std::cell::RefCell;

use keyloom_core::hook::{Chain, Hook, Notice, Stage, Verdict};
use keyloom_core::keys::{KEY_A, KEY_B};
use keyloom_core::{Chars, Instant, KeyEvent, Leds, Motion, RepeatRate, Repeater, Sink};

#[test]
fn hooks_are_called_by_priority_and_then_by_age_until_one_eats() {
    let called = &RefCell::new(String::new());
    let hook = |name: char, verdict| {
        move |_: Stage, _: &mut Notice| {
            called.borrow_mut().push(name);
            verdict
        }
    };
    let run = |chain: &mut Chain<_, 4>| {
        let verdict =
            chain.notify(Stage::Keycode, &mut Notice::new(Motion::Press, 0, Leds::NONE, 30));
        (called.take(), verdict)
    };
    let mut chain = Chain::new();
    assert!(chain.is_absent());
    let ids = [
        ('a', 0, Verdict::Pass),
        ('b', 5, Verdict::Pass),
        ('c', 0, Verdict::Eat),
        ('d', -1, Verdict::Pass),
    ]
    .map(|(name, priority, verdict)| chain.register(hook(name, verdict), priority).ok().unwrap());
    assert!(chain.register(hook('e', Verdict::Pass), 9).is_err(), "the chain is full");
    assert_eq!(run(&mut chain), ("bac".into(), Verdict::Eat));

    assert!(chain.remove(ids[2]).is_some());
    assert!(chain.remove(ids[2]).is_none());
    assert_eq!(run(&mut chain), ("bad".into(), Verdict::Pass));
}

#[test]
fn only_the_newest_key_repeats_and_a_late_caller_gets_no_burst() {
    let at = Instant::from_millis;
    let mut repeater = Repeater::new(RepeatRate { delay_ms: 500, period_ms: 40 });
    repeater.follow(KeyEvent::press(KEY_A), at(0));
    repeater.follow(KeyEvent::press(KEY_B), at(100));
    repeater.follow(KeyEvent::release(KEY_A), at(200));
    assert_eq!(repeater.poll(at(599)), None);
    assert_eq!((repeater.poll(at(605)), repeater.deadline()), (Some(KEY_B), Some(at(640))));
    assert_eq!((repeater.poll(at(9000)), repeater.poll(at(9000))), (Some(KEY_B), None));
    repeater.follow(KeyEvent::release(KEY_B), at(9001));
    assert_eq!(repeater.deadline(), None);
}

#[test]
fn characters_come_whole_and_bad_bytes_become_replacements() {
    let characters = |bytes: &[u8]| {
        let mut text = String::new();
        Chars::new(|character| text.push(character)).bytes(bytes);
        text
    };
    assert_eq!(characters("aß€𝔸\x1b[A".as_bytes()), "aß€𝔸\x1b[A");
    assert_eq!(characters(b"\xe9a\x80\xed\xa0\x80"), "\u{fffd}a\u{fffd}\u{fffd}");
}
