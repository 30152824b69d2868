//! The software repeat timer, for wires whose keyboards do not repeat by themselves.

use crate::{Instant, KeyEvent, Keycode, Motion};

/// How soon and how fast a held key repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepeatRate {
    /// Milliseconds from the press to the first repeat.
    pub delay_ms: u32,
    /// Milliseconds between repeats. Zero turns repeat off.
    pub period_ms: u32,
}

impl RepeatRate {
    /// No repeat.
    pub const OFF: Self = Self { delay_ms: 0, period_ms: 0 };

    /// What Linux gives a keyboard that has no repeat of its own.
    pub const LINUX: Self = Self { delay_ms: 250, period_ms: 33 };
}

/// Repeats the newest held key. `K` is whatever names a key.
///
/// ```
/// use keyloom_core::{Instant, KeyEvent, RepeatRate, Repeater, keys::KEY_A};
///
/// let mut repeater = Repeater::new(RepeatRate::LINUX);
/// repeater.follow(KeyEvent::press(KEY_A), Instant::ZERO);
/// assert_eq!(repeater.deadline(), Some(Instant::from_millis(250)));
/// assert_eq!(repeater.poll(Instant::from_millis(249)), None);
/// assert_eq!(repeater.poll(Instant::from_millis(250)), Some(KEY_A));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeater<K = Keycode> {
    rate: RepeatRate,
    key: Option<K>,
    due: Instant,
}

impl<K: Copy> Repeater<K> {
    /// A timer with no key held.
    pub const fn new(rate: RepeatRate) -> Self {
        Self { rate, key: None, due: Instant::ZERO }
    }

    /// The rate in force.
    pub const fn rate(&self) -> RepeatRate {
        self.rate
    }

    /// Changes the rate, from the repeat after the next.
    pub const fn set_rate(&mut self, rate: RepeatRate) {
        self.rate = rate;
    }

    /// The key that is waiting to repeat.
    pub const fn key(&self) -> Option<K> {
        if self.rate.period_ms == 0 { None } else { self.key }
    }

    /// Makes `key`, pressed at `now`, the one that repeats.
    pub const fn start(&mut self, key: K, now: Instant) {
        self.key = Some(key);
        self.due = now.after_millis(self.rate.delay_ms);
    }

    /// Ends the repeat.
    pub const fn stop(&mut self) {
        self.key = None;
    }

    /// When to call [`poll`](Self::poll) next, if at all.
    pub fn deadline(&self) -> Option<Instant> {
        self.key().map(|_| self.due)
    }

    /// The key to repeat, if its time has come. A late caller gets one repeat, not a burst.
    pub fn poll(&mut self, now: Instant) -> Option<K> {
        let key = self.key().filter(|_| now >= self.due)?;
        let on_the_beat = self.due.after_millis(self.rate.period_ms);
        self.due =
            if on_the_beat > now { on_the_beat } else { now.after_millis(self.rate.period_ms) };
        Some(key)
    }
}

impl Repeater {
    /// Follows a key event: a press starts the timer, and that key's release stops it.
    pub fn follow(&mut self, event: KeyEvent, now: Instant) {
        match event.motion {
            Motion::Press => self.start(event.key, now),
            Motion::Release if self.key == Some(event.key) => self.stop(),
            Motion::Release | Motion::Repeat => {}
        }
    }
}
