//! What X's keysyms are on a console.

use kbvm::{Keysym, syms};
use keyloom_core::linux::{Action, Cursor, Function, Pad, Special};

use crate::layout::{Accent, Symbol};

/// Each run of dead keysyms: its first, and the marks of that one and those that follow it.
const DEAD_KEYS: [(Keysym, &str); 3] = [
    (
        syms::dead_grave,
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}\
         \u{328}\u{345}\u{3099}\u{309a}\u{323}\u{309}\u{31b}\u{338}\u{313}\u{314}\u{30f}\u{325}\
         \u{331}\u{32d}\u{330}\u{32e}\u{324}\u{311}\u{326}¤",
    ),
    (syms::dead_a, "aAeEiIoOuUəƏµ\u{654}ʼ"),
    (syms::dead_lowline, "\u{332}\u{30d}\u{329}\u{337}"),
];

/// The keypad's keysyms without Num Lock, in the order of their digits.
const NAVIGATION: [Keysym; 10] = [
    syms::KP_Insert,
    syms::KP_End,
    syms::KP_Down,
    syms::KP_Next,
    syms::KP_Left,
    syms::KP_Begin,
    syms::KP_Right,
    syms::KP_Home,
    syms::KP_Up,
    syms::KP_Prior,
];

/// The place of `keysym` in the run from `first` to `last`.
fn within(keysym: Keysym, first: Keysym, last: Keysym) -> Option<u8> {
    (first..=last).contains(&keysym).then(|| (keysym.0 - first.0) as u8)
}

/// The accent of a dead key, or of Compose.
pub(super) fn accent(keysym: Keysym) -> Option<Accent> {
    if keysym == syms::Multi_key {
        return Some(Accent::COMPOSE);
    }
    within(keysym, syms::dead_grave, syms::dead_longsolidusoverlay)?;
    DEAD_KEYS.iter().find_map(|(first, marks)| {
        marks.chars().nth(keysym.0.checked_sub(first.0)? as usize).map(Accent)
    })
}

/// What a keysym gives by itself. A modifier gives nothing: its key's action says what it is.
pub(super) fn symbol(keysym: Keysym) -> Symbol {
    let character = || match keysym {
        syms::BackSpace => Some('\x7f'),
        syms::ISO_Left_Tab => Some('\t'),
        syms::Clear => None,
        _ => keysym.char(),
    };
    (action(keysym).map(Symbol::Action))
        .or_else(|| accent(keysym).map(Symbol::Dead))
        .or_else(|| character().map(Symbol::Char))
        .unwrap_or_default()
}

fn action(keysym: Keysym) -> Option<Action> {
    let function_key = within(keysym, syms::F1, syms::F35);
    if let Some(index) = function_key.or(within(keysym, syms::KP_F1, syms::KP_F4)) {
        return Function::f(index + 1).map(Action::Function);
    }
    if let Some(index) = within(keysym, syms::braille_dot_1, syms::braille_dot_10) {
        return Some(Action::Braille(index + 1));
    }
    Some(match keysym {
        syms::Return => Action::Special(Special::ENTER),
        syms::Break => Action::Special(Special::BREAK),
        syms::Scroll_Lock => Action::Special(Special::SCROLL_LOCK),
        syms::Home | syms::Find => Action::Function(Function::FIND),
        syms::End | syms::Select => Action::Function(Function::SELECT),
        syms::Insert => Action::Function(Function::INSERT),
        syms::Delete => Action::Function(Function::REMOVE),
        syms::Prior => Action::Function(Function::PRIOR),
        syms::Next => Action::Function(Function::NEXT),
        syms::Help => Action::Function(Function::HELP),
        syms::Execute => Action::Function(Function::DO),
        syms::Pause => Action::Function(Function::PAUSE),
        syms::Down => Action::Cursor(Cursor::DOWN),
        syms::Left => Action::Cursor(Cursor::LEFT),
        syms::Right => Action::Cursor(Cursor::RIGHT),
        syms::Up => Action::Cursor(Cursor::UP),
        syms::KP_Add => Action::Pad(Pad::ADD),
        syms::KP_Subtract => Action::Pad(Pad::SUBTRACT),
        syms::KP_Multiply => Action::Pad(Pad::MULTIPLY),
        syms::KP_Divide => Action::Pad(Pad::DIVIDE),
        syms::KP_Enter => Action::Pad(Pad::ENTER),
        _ => return None,
    })
}

/// What a keypad digit or editing key gives. The console's keypad keys look at Num Lock
/// themselves, so one serves only where Num Lock makes of it what XKB does.
pub(super) fn keypad(
    keysym: Keysym,
    num_lock: bool,
    has_comma: impl FnOnce() -> bool,
) -> Option<Symbol> {
    let (pad, is_digit) = match keysym {
        syms::KP_Decimal => (Pad::PERIOD, true),
        syms::KP_Separator => (Pad::COMMA, true),
        syms::KP_Delete => (if has_comma() { Pad::COMMA } else { Pad::PERIOD }, false),
        _ => match within(keysym, syms::KP_0, syms::KP_9) {
            Some(digit) => (Pad(digit), true),
            None => (Pad(NAVIGATION.iter().position(|&known| known == keysym)? as u8), false),
        },
    };
    Some(match (is_digit, num_lock) {
        (true, true) | (false, false) => Symbol::Action(Action::Pad(pad)),
        (true, false) => Symbol::Char(pad.character()?.into()),
        (false, true) => pad.navigation().map_or(Symbol::None, Symbol::Action),
    })
}
