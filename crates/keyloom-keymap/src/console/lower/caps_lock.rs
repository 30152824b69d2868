//! Caps Lock, in one of two ways.
//!
//! The kernel's own lights the LED, but only swaps an 8-bit letter for the 8-bit character across
//! Shift. A spare modifier's lock can pick any entry, from a second set of tables, but has no LED.

use keyloom_core::Keycode;
use keyloom_core::linux::{Action, Level, Special};

use super::alphabet::Alphabet;
use super::modifiers::StandIns;
use super::{CAPS_LOCK_MISSES, HABITS, LED_STAYS_DARK, OUTER_LEVELS};
use crate::layout::{Layout, Symbol};
use crate::{Diagnostic, phrase};

/// The byte for a `+` entry, if the kernel's Caps Lock makes of it what the layout's does.
pub(super) fn as_letter(layout: &Layout, key: Keycode, level: Level) -> Option<u8> {
    let &Symbol::Char(plain @ ..='ÿ') = layout.symbol(key, level) else { return None };
    let locked @ &Symbol::Char(capital @ ..='ÿ') = layout.symbol(key, level | Level::CAPS_LOCK)
    else {
        return None;
    };
    (capital != plain && locked == layout.symbol(key, level ^ Level::SHIFT)).then_some(plain as u8)
}

/// A key that the layout's Caps Lock changes, and the kernel's cannot.
struct Miss<'a> {
    key: Keycode,
    level: Level,
    plain: &'a Symbol,
    locked: &'a Symbol,
}

impl Miss<'_> {
    /// Whether the layout's users would call Caps Lock broken without it.
    fn matters(&self, alphabet: &Alphabet) -> bool {
        let is_own = |symbol: &Symbol| match *symbol {
            Symbol::Char(letter) => letter != 'ẞ' && alphabet.may_have(letter),
            _ => false,
        };
        // Nobody counts on Caps Lock for the rare ẞ, or to turn the micro sign into a Greek Μ.
        !matches!(self.plain, Symbol::Char('ß' | 'ẞ' | 'µ'))
            && (!self.level.intersects(OUTER_LEVELS) || is_own(self.plain) || is_own(self.locked))
    }

    fn name(&self) -> String {
        match self.plain {
            Symbol::Char(character) => character.to_string(),
            Symbol::Text(text) => text.clone(),
            _ => phrase::stroke(self.key, self.level),
        }
    }
}

/// Gives Caps Lock a stand-in if the layout's own letters need one, and reports the price.
pub(super) fn choose(
    layout: &Layout,
    alphabet: &Alphabet,
    stand_ins: &mut StandIns,
    losses: &mut Vec<Diagnostic>,
) {
    let caps_lock = Symbol::Action(Action::Special(Special::CAPS_LOCK));
    let misses: Vec<_> = layout
        .entries()
        .filter(|(_, level, _)| !level.intersects(Level::LOCKS | HABITS))
        .map(|(key, level, plain)| Miss {
            key,
            level,
            plain,
            locked: layout.symbol(key, level | Level::CAPS_LOCK),
        })
        .filter(|miss| miss.plain != miss.locked)
        .filter(|miss| as_letter(layout, miss.key, miss.level).is_none())
        .collect();
    if misses.is_empty() || !layout.entries().any(|(_, _, symbol)| *symbol == caps_lock) {
        return;
    }

    if let Some(example) = misses.iter().find(|miss| miss.matters(alphabet))
        && let Some(spare) = stand_ins.take_spare()
    {
        stand_ins.caps_lock = Some(spare);
        let (name, example) = (phrase::modifier(spare), example.name());
        let trigger = format!("kbd-{}lock", name.to_lowercase());
        losses.push(
            Diagnostic::warning(LED_STAYS_DARK, "Caps Lock works, but its LED stays dark")
                .note(format!(
                    "the kernel's own Caps Lock cannot act on `{example}`, so the key is {name}_Lock"
                ))
                .help(format!(
                    "to light it: echo {trigger} | tee /sys/class/leds/*::capslock/trigger"
                )),
        );
    } else {
        let missed = phrase::listing(misses.iter().map(Miss::name), " ");
        losses.push(
            Diagnostic::warning(CAPS_LOCK_MISSES, format!("Caps Lock does not act on {missed}"))
                .note(
                    "the kernel's acts only on Latin-1 letters with their other case across Shift",
                ),
        );
    }
}
