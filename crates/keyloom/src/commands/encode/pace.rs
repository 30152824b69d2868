//! Sending keystrokes one by one: the waits, the progress bar, and what a signal does.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use keyloom_core::KeyEvent;

use crate::failure::Failure;

/// Typing that takes longer than this shows its progress.
const LONG: Duration = Duration::from_secs(3);

/// Sends each event and waits for `delay`. However it ends, it releases the keys that are down.
pub(super) fn pace(
    mut events: impl Iterator<Item = KeyEvent> + Clone,
    delay: Duration,
    mut send: impl FnMut(KeyEvent) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let wait = interruptible_wait()?;
    let progress = if delay.is_zero() { None } else { progress(events.clone().count(), delay) };
    let mut down = Vec::new();
    let typed = events.try_for_each(|event| {
        if event.motion.is_down() {
            down.push(event.key);
        }
        send(event)?;
        down.retain(|&key| event != KeyEvent::release(key));
        progress.iter().for_each(|bar| bar.inc(1));
        wait(delay)
    });
    // What went wrong first is what the user must hear of.
    let _ = down.into_iter().rev().try_for_each(|key| send(KeyEvent::release(key)));
    typed
}

#[cfg(target_os = "linux")]
fn interruptible_wait() -> Result<impl Fn(Duration) -> Result<(), Failure>, Failure> {
    let signals = crate::signals::Signals::catch()?;
    signals.refuse_to_be_suspended()?;
    Ok(move |delay| signals.sleep(delay).map_err(Failure::Signal))
}

#[cfg(not(target_os = "linux"))]
fn interruptible_wait() -> Result<impl Fn(Duration) -> Result<(), Failure>, Failure> {
    Ok(|delay| Ok(std::thread::sleep(delay)))
}

/// A bar for a terminal. It shows nothing of the text.
fn progress(events: usize, delay: Duration) -> Option<ProgressBar> {
    let is_long = delay.saturating_mul(events.try_into().unwrap_or(u32::MAX)) >= LONG;
    let style = ProgressStyle::with_template("typing {wide_bar} {percent}%, {eta} left").ok()?;
    let bar = || ProgressBar::new(events as u64).with_finish(ProgressFinish::AndClear);
    is_long.then(|| bar().with_style(style))
}
