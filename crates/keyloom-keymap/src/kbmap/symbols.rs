//! Which rune is which of a layout's symbols.

use keyloom_core::Keycode;
use keyloom_core::keys::{KEY_KP7, KEY_KPASTERISK, KEY_KPDOT, KEY_KPENTER, KEY_KPSLASH};
use keyloom_core::linux::{Action, Cursor, Function, Modifier, Special};
use keyloom_core::plan9::{Layer, Layers, Rune, Scancode};

use crate::layout::{Accent, Symbol};

/// The keys that both systems have. Where a rune has two rows, the first is the way back.
const KEYS: [(Rune, Action); 22] = [
    (Rune::ENTER, Action::Special(Special::ENTER)),
    (Rune::DELETE, Action::Function(Function::REMOVE)),
    (Rune::INSERT, Action::Function(Function::INSERT)),
    (Rune::HOME, Action::Function(Function::FIND)),
    (Rune::END, Action::Function(Function::SELECT)),
    (Rune::PAGE_UP, Action::Function(Function::PRIOR)),
    (Rune::PAGE_DOWN, Action::Function(Function::NEXT)),
    (Rune::BREAK, Action::Special(Special::BREAK)),
    (Rune::BREAK, Action::Function(Function::PAUSE)),
    (Rune::UP, Action::Cursor(Cursor::UP)),
    (Rune::DOWN, Action::Cursor(Cursor::DOWN)),
    (Rune::LEFT, Action::Cursor(Cursor::LEFT)),
    (Rune::RIGHT, Action::Cursor(Cursor::RIGHT)),
    (Rune::SCROLL, Action::Special(Special::SCROLL_LOCK)),
    (Rune::CAPS, Action::Special(Special::CAPS_LOCK)),
    (Rune::NUM, Action::Special(Special::NUM_LOCK)),
    (Rune::NUM, Action::Special(Special::BARE_NUM_LOCK)),
    (Rune::SHIFT, Action::Shift(Modifier::SHIFT)),
    (Rune::CTL, Action::Shift(Modifier::CTRL)),
    (Rune::ALT, Action::Shift(Modifier::ALT)),
    (Rune::ALT_GR, Action::Shift(Modifier::ALT_GR)),
    (Rune::MOD4, Action::Shift(Modifier::SHIFT_L)),
];

/// The rune nearest to `symbol`, if Plan 9 has one. For a dead key that is its bare accent.
pub(super) fn rune_of(symbol: &Symbol) -> Option<Rune> {
    match *symbol {
        Symbol::None => Some(Rune::NONE),
        Symbol::Char('\x7f') => Some(Rune::BACKSPACE),
        // Typing such a character would press the key that has its number.
        Symbol::Char(character) => Some(Rune::from(character)).filter(|rune| !rune.is_key()),
        Symbol::Text(_) => None,
        Symbol::Dead(Accent::COMPOSE) | Symbol::Action(Action::Special(Special::COMPOSE)) => {
            Some(Rune::ALT)
        }
        Symbol::Dead(accent) => Some(accent.spacing().into()),
        Symbol::Action(Action::Pad(pad)) => pad.character().map(|byte| match byte {
            b'\r' => Rune::ENTER,
            _ => Rune(byte.into()),
        }),
        Symbol::Action(action) => {
            match (action, KEYS.iter().find(|&&(_, known)| known == action)) {
                (_, Some(&(rune, _))) => Some(rune),
                (Action::Function(function), None) => Rune::function(function.f_number()?),
                _ => None,
            }
        }
    }
}

/// The symbol for `rune`, if a layout has one.
pub(super) fn symbol_of(rune: Rune) -> Option<Symbol> {
    if let Some(&(_, action)) = KEYS.iter().find(|&&(known, _)| known == rune) {
        return Some(Symbol::Action(action));
    }
    match (rune, rune.function_number()) {
        (Rune::NONE, _) => Some(Symbol::None),
        (Rune::BACKSPACE, _) => Some(Symbol::Char('\x7f')),
        (_, Some(number)) => Some(Symbol::Action(Action::Function(Function::f(number)?))),
        _ => char::from_u32(rune.0).filter(|_| !rune.is_key()).map(Symbol::Char),
    }
}

/// What Ctl is expected to make of the key at `code`, which gives `plain` without it: a letter's
/// control character, and for other keys what the built-in map has there.
pub(super) fn usual_control(plain: Rune, code: Scancode) -> Rune {
    match plain.0 {
        0x5b..=0x5d | 0x61..=0x7a => Rune(plain.0 & 0x1f),
        0x01..0x20 => plain,
        _ => Some(Layers::US.get(Layer::Ctl, code)).filter(|rune| !rune.is_key()).unwrap_or(plain),
    }
}

pub(super) fn is_on_keypad(key: Keycode) -> bool {
    (KEY_KP7..=KEY_KPDOT).contains(&key)
        || [KEY_KPASTERISK, KEY_KPENTER, KEY_KPSLASH].contains(&key)
}
