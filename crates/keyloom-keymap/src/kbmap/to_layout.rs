//! From a kbmap to the neutral layout.

use keyloom_core::linux::{Action, Level, Pad};
use keyloom_core::plan9::{Layer, Layers, Position, Rune, Scancode};

use super::symbols::{is_on_keypad, rune_of, symbol_of, usual_control};
use super::{Kbmap, places};
use crate::layout::{Layout, Symbol};
use crate::{Code, Diagnostic};

const NO_SUCH_SYMBOL: Code = Code(420);

const AXES: Level =
    Level::LOCKS.with(Level::SHIFT).with(Level::ALT_GR).with(Level::CTRL).with(Level::SHIFT_L);

impl Kbmap {
    /// The layout that this map gives over the built-in one. Mod4 becomes ShiftL. Entries that a
    /// layout cannot hold, such as mouse buttons, are added to `losses`.
    pub fn to_layout(&self, losses: &mut Vec<Diagnostic>) -> Layout {
        let (layers, mut layout) = (self.layers(), Layout::new(&self.name));
        let uses_mod4 = places()
            .any(|(layer, code)| layer >= Layer::Mod4 && layers.get(layer, code) != Rune::NONE);
        for position in
            Scancode::all().flat_map(|code| [false, true].map(|escaped| Position { code, escaped }))
        {
            if let Some(key) = position.key().filter(|&key| Position::of_key(key) == Some(position))
                && (uses_mod4 || rune_at(&layers, position, Level::NONE) != Rune::MOD4)
            {
                layout.bind(key, AXES, |level| symbol_at(&layers, position, level));
            }
        }
        let is_lost = |&(&(layer, code), &rune): &(&(Layer, Scancode), &Rune)| {
            let has_key = Position { code, escaped: layer.is_escaped() }.key().is_some();
            ![Rune::NONE, Layers::US.get(layer, code)].contains(&rune)
                && (symbol_of(rune).is_none() || !has_key)
        };
        let lost = self.entries.iter().filter(is_lost);
        let lost = lost.map(|((layer, code), rune)| {
            format!("{} {} {:#x}", layer.name(), code.number(), rune.0)
        });
        let what = "entries are dropped whose scancode is no key, or whose value only Plan 9 has";
        losses.extend(super::losses::loss(NO_SUCH_SYMBOL, what, lost));
        layout
    }
}

fn rune_at(layers: &Layers, position: Position, level: Level) -> Rune {
    layers.get(position.layer(layers, level), position.code)
}

fn symbol_at(layers: &Layers, position: Position, level: Level) -> Symbol {
    let plain = rune_at(layers, position, level & Level::NUM_LOCK);
    let mut rune = rune_at(layers, position, level);
    if position.layer(layers, level) == Layer::Ctl {
        // What is merely Plan 9's habit is left to the habit of whoever takes the layout.
        if (plain.is_key() || plain.0 < 0x80) && rune == usual_control(plain, position.code) {
            rune = plain;
        } else if let Ok(control @ 0x01..0x20) = u8::try_from(rune.0) {
            return Symbol::Char(control.into());
        }
    }
    // Plan 9's layers leave gaps under modifiers and other such keys, on which they would stick.
    if plain.is_modifier() || (plain.is_key() && rune == Rune::NONE) {
        rune = plain;
    }
    let rune = if level.contains(Level::CAPS_LOCK) { rune.capital() } else { rune };
    keypad_symbol(position, level, rune).or_else(|| symbol_of(rune)).unwrap_or_default()
}

/// The keypad's own form of `rune`, if the key is on the keypad.
fn keypad_symbol(position: Position, level: Level, rune: Rune) -> Option<Symbol> {
    let on_keypad = is_on_keypad(position.key()?);
    let usable =
        |pad: &Pad| level.contains(Level::NUM_LOCK) || (Pad::ADD..=Pad::ENTER).contains(pad);
    let pads = (0..=Pad::PERIOD.0).map(Pad).filter(|pad| on_keypad && usable(pad));
    pads.map(|pad| Symbol::Action(Action::Pad(pad))).find(|symbol| rune_of(symbol) == Some(rune))
}
