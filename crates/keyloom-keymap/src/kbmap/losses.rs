//! What a kbmap loses of a layout.

use std::collections::BTreeMap;

use keyloom_core::Keycode;
use keyloom_core::linux::{Action, Level};
use keyloom_core::plan9::{Layers, Position};

use super::symbols::rune_of;
use crate::layout::{Accent, Layout, Symbol};
use crate::{Code, Diagnostic};

/// A kind of loss, and what its warning says.
type Loss = (Code, &'static str);

const DEAD_KEY: Loss = (Code(410), "a kbmap has no dead keys, so these type their accent at once");
const CAPS_LOCK: Loss = (
    Code(411),
    "in a kbmap, Caps Lock acts only on a to z and Shift does not undo it, so these keys differ",
);
const TEXT: Loss = (Code(412), "a kbmap has no place for these characters");
const ACTION: Loss = (Code(413), "a kbmap has no value or no place for an action of these keys");
const KEY: Loss = (Code(416), "a kbmap has no scancode for these keys");
const TABLE: Code = Code(414);

/// What `layers` give otherwise than `layout` does. Ctrl and Alt are each system's own affair.
pub(super) fn compare(layout: &Layout, layers: &Layers) -> Vec<Diagnostic> {
    let mut lost = BTreeMap::<Loss, Vec<String>>::new();
    for (key, level, symbol) in
        layout.entries().filter(|(_, level, _)| !level.intersects(Level::CTRL | Level::ALT))
    {
        let is_kept = |level: Level| is_kept(layers, key, level, layout.symbol(key, level));
        let key_name = || key.name().map_or_else(|| key.to_string(), str::to_owned);
        let (kind, item) = match symbol {
            Symbol::Dead(accent) if *accent != Accent::COMPOSE => {
                (DEAD_KEY, accent.spacing().into())
            }
            _ if is_kept(level) => continue,
            _ if Position::of_key(key).is_none() => (KEY, key_name()),
            _ if is_kept(level.without(Level::CAPS_LOCK)) => (CAPS_LOCK, key_name()),
            Symbol::Char(character) => (TEXT, character.to_string()),
            Symbol::Text(text) => (TEXT, text.clone()),
            _ => (ACTION, key_name()),
        };
        lost.entry(kind).or_default().push(item);
    }
    let mut losses: Vec<_> =
        lost.into_iter().filter_map(|((code, what), items)| loss(code, what, items)).collect();
    let unplaced = [
        (layout.sequences.len(), "dead-key and Compose sequences"),
        (layout.strings.len(), "function-key strings"),
    ];
    for (count, what) in unplaced.into_iter().filter(|&(count, _)| count > 0) {
        losses.push(Diagnostic::warning(
            TABLE,
            format!("a kbmap has no place for {what}: {count} dropped"),
        ));
    }
    losses
}

fn is_kept(layers: &Layers, key: Keycode, level: Level, symbol: &Symbol) -> bool {
    let Some(position) = Position::of_key(key) else { return *symbol == Symbol::None };
    let rune = layers.get(position.layer(layers, level), position.code);
    let rune = if level.contains(Level::CAPS_LOCK) { rune.capital() } else { rune };
    match symbol {
        Symbol::None => true,
        // The keypad follows Num Lock by Plan 9's own rule.
        Symbol::Action(Action::Pad(_)) if !level.contains(Level::NUM_LOCK) => true,
        _ => rune_of(symbol) == Some(rune),
    }
}

/// A warning that says `what` and names the first few `items`, if there are any.
pub(super) fn loss(
    code: Code,
    what: &str,
    items: impl IntoIterator<Item = String>,
) -> Option<Diagnostic> {
    const NAMED: usize = 12;
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items.dedup();
    let more = items.len().saturating_sub(NAMED);
    items.truncate(NAMED);
    items.extend((more > 0).then(|| format!("and {more} more")));
    (!items.is_empty()).then(|| Diagnostic::warning(code, format!("{what}: {}", items.join(", "))))
}
