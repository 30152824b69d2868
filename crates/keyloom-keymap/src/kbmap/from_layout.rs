//! From the neutral layout to a kbmap.

use std::collections::BTreeMap;

use keyloom_core::Keycode;
use keyloom_core::linux::{Action, Level};
use keyloom_core::plan9::{Layer, Layers, Position, Rune};

use super::Kbmap;
use super::symbols::{is_on_keypad, rune_of, usual_control};
use crate::layout::{Accent, Layout, Symbol};
use crate::{Code, Diagnostic};

/// The layers of a key with no prefix, with the level of each. One that is passed over where it
/// is empty comes after those that it falls back on.
const PLAIN_LAYERS: [(Layer, Level); 7] = [
    (Layer::None, Level::NONE),
    (Layer::Shift, Level::SHIFT),
    (Layer::AltGr, Level::ALT_GR),
    (Layer::Ctl, Level::CTRL),
    (Layer::ShiftAltGr, Level::SHIFT.with(Level::ALT_GR)),
    (Layer::Mod4, Level::SHIFT_L),
    (Layer::AltGrMod4, Level::ALT_GR.with(Level::SHIFT_L)),
];

const ESCAPED_LAYERS: [(Layer, Level); 3] =
    [(Layer::Esc, Level::NONE), (Layer::ShiftEsc, Level::SHIFT), (Layer::CtlEsc, Level::CTRL)];

impl Kbmap {
    /// The kbmap nearest to `layout`. What it cannot hold is added to `losses`.
    pub fn from_layout(layout: &Layout, losses: &mut Vec<Diagnostic>) -> Self {
        let layers = layers_of(layout);
        losses.extend(compare(layout, &layers));
        Self { name: layout.name.clone(), ..Self::from(&layers) }
    }
}

/// The built-in map, with each of the layout's keys in place of its own.
pub(super) fn layers_of(layout: &Layout) -> Layers {
    let mut layers = Layers::US;
    for key in layout.keys() {
        if let Some(position) = Position::of_key(key) {
            // With Num Lock off the keypad is in the `esc` layer. Other keys go without the lock,
            // which in some layouts locks a level.
            let lock = if is_on_keypad(key) { Level::NUM_LOCK } else { Level::NONE };
            place_key(&mut layers, position, |level| layout.symbol(key, level | lock));
        }
    }
    layers
}

fn place_key<'a>(layers: &mut Layers, position: Position, symbol: impl Fn(Level) -> &'a Symbol) {
    let plain = match symbol(Level::NONE) {
        Symbol::Text(_) => Rune::NONE,
        // A key whose action Plan 9 lacks stays as the built-in map has it.
        other => match rune_of(other) {
            Some(rune) => rune,
            None => return,
        },
    };
    let code = position.code;
    let family: &[_] = if position.escaped { &ESCAPED_LAYERS } else { &PLAIN_LAYERS };
    family.iter().for_each(|&(layer, _)| layers.set(layer, code, Rune::NONE));
    for &(layer, level) in family {
        let rune = match (symbol(level), rune_of(symbol(level))) {
            // A modifier must be in all of its key's layers or in none, or it would stick.
            (_, rune) if plain.is_modifier() || rune.is_some_and(Rune::is_modifier) => plain,
            (same, _) if layer == Layer::Ctl && same == symbol(Level::NONE) => {
                usual_control(plain, code)
            }
            (Symbol::Action(_), None) => plain,
            (_, rune) => rune.unwrap_or_default(),
        };
        let fallback = position.layer(layers, level | Level::NUM_LOCK);
        let is_same =
            layer >= Layer::Mod4 && symbol(level) == symbol(level.without(Level::SHIFT_L));
        if fallback == layer || !(is_same || layers.get(fallback, code) == rune) {
            layers.set(layer, code, rune);
        }
    }
}

/// A kind of loss, with the number of its code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loss {
    DeadKey = 410,
    CapsLock = 411,
    Text = 412,
    Action = 413,
    Key = 416,
}

impl Loss {
    const fn message(self) -> &'static str {
        match self {
            Self::DeadKey => "a kbmap has no dead keys, so these type their accent at once",
            Self::CapsLock => {
                "in a kbmap, Caps Lock acts only on a to z and Shift does not undo it, so these keys differ"
            }
            Self::Key => "a kbmap has no scancode for these keys",
            Self::Text => "a kbmap has no place for these characters",
            Self::Action => "a kbmap has no value or no place for an action of these keys",
        }
    }
}

/// What `layers` give otherwise than `layout` does. Ctrl and Alt are each system's own affair.
fn compare(layout: &Layout, layers: &Layers) -> Vec<Diagnostic> {
    let mut lost = BTreeMap::<Loss, Vec<String>>::new();
    for (key, level, symbol) in
        layout.entries().filter(|(_, level, _)| !level.intersects(Level::CTRL | Level::ALT))
    {
        let is_kept = |level: Level| is_kept(layers, key, level, layout.symbol(key, level));
        let key_name = || key.name().map_or_else(|| key.to_string(), str::to_owned);
        let (kind, item) = match symbol {
            Symbol::Dead(accent) if *accent != Accent::COMPOSE => {
                (Loss::DeadKey, accent.spacing().into())
            }
            _ if is_kept(level) => continue,
            _ if Position::of_key(key).is_none() => (Loss::Key, key_name()),
            _ if is_kept(level.without(Level::CAPS_LOCK)) => (Loss::CapsLock, key_name()),
            Symbol::Char(character) => (Loss::Text, character.to_string()),
            Symbol::Text(text) => (Loss::Text, text.clone()),
            _ => (Loss::Action, key_name()),
        };
        lost.entry(kind).or_default().push(item);
    }
    let mut losses: Vec<_> = lost
        .into_iter()
        .filter_map(|(kind, items)| loss(Code(kind as u16), kind.message(), items))
        .collect();
    let unplaced = [
        (layout.sequences.len(), "dead-key and Compose sequences"),
        (layout.strings.len(), "function-key strings"),
    ];
    for (count, what) in unplaced.into_iter().filter(|&(count, _)| count > 0) {
        const TABLE: Code = Code(414);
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
