//! Named keys and chords: `<enter>`, `<ctrl+alt+f2>`.

use keyloom_core::encode::{Planner, Stroke};
use keyloom_core::keys::{self, *};
use keyloom_core::{KeySet, Keycode};

use super::BAD_CHORD;
use crate::Diagnostic;

/// Names that people use, beside those of [`keys`] less their `KEY_`.
const ALIASES: [(&str, Keycode); 19] = [
    ("ctrl", KEY_LEFTCTRL),
    ("control", KEY_LEFTCTRL),
    ("shift", KEY_LEFTSHIFT),
    ("alt", KEY_LEFTALT),
    ("altgr", KEY_RIGHTALT),
    ("super", KEY_LEFTMETA),
    ("win", KEY_LEFTMETA),
    ("meta", KEY_LEFTMETA),
    ("cmd", KEY_LEFTMETA),
    ("menu", KEY_COMPOSE),
    ("print", KEY_SYSRQ),
    ("return", KEY_ENTER),
    ("escape", KEY_ESC),
    ("del", KEY_DELETE),
    ("ins", KEY_INSERT),
    ("bs", KEY_BACKSPACE),
    ("pgup", KEY_PAGEUP),
    ("pgdn", KEY_PAGEDOWN),
    ("caps", KEY_CAPSLOCK),
];

/// The strokes of `piece`, which starts with `<`.
pub(super) fn strokes(
    piece: &str,
    planner: &Planner,
    on_wire: &KeySet,
) -> Result<Vec<Stroke>, Diagnostic> {
    let refuse = |cause: &str| Diagnostic::error(BAD_CHORD, cause);
    let Some(inside) = piece[1..].strip_suffix('>').filter(|inside| !inside.is_empty()) else {
        return Err(refuse("this `<` starts no key's name").help("write `<lt>` to type it"));
    };
    if inside.eq_ignore_ascii_case("lt") {
        return planner
            .plan("<")
            .map(|plan| plan.strokes().to_vec())
            .ok_or_else(|| refuse("`<` cannot be typed on this keymap"));
    }
    let (names, plus) =
        inside.strip_suffix("++").map_or((inside, None), |names| (names, Some("+")));
    let mut chord = Vec::new();
    for name in names.split('+').chain(plus) {
        for key in keys_named(name, planner)? {
            if !on_wire.contains(key) {
                return Err(refuse(&format!("the target has no key `{name}`")));
            }
            chord.extend((!chord.contains(&key)).then_some(key));
        }
    }
    Stroke::chord(chord)
        .map(|stroke| vec![stroke])
        .ok_or_else(|| refuse("a chord has at most five keys"))
}

/// One character is wherever the layout has it, so that `<ctrl+z>` is right on a German keyboard.
fn keys_named(name: &str, planner: &Planner) -> Result<Vec<Keycode>, Diagnostic> {
    let lower = name.to_lowercase();
    if name.chars().count() == 1
        && let Some(plan) = planner.plan(&lower)
        && let [stroke] = plan.strokes()
        && !stroke.toggles_a_lock()
    {
        // Under Caps Lock a small letter takes Shift, which is no part of the chord.
        let keys: Vec<_> = stroke.keys().collect();
        let is_letter = lower != name.to_uppercase();
        return Ok(keys.into_iter().filter(|&key| !is_letter || key != KEY_LEFTSHIFT).collect());
    }
    let alias = ALIASES.iter().find(|(alias, _)| *alias == lower).map(|&(_, key)| key);
    let key = alias
        .or_else(|| Keycode::from_name(name))
        .or_else(|| Keycode::from_name(&format!("KEY_{name}")));
    key.map(|key| vec![key]).ok_or_else(|| {
        let known = keys::named().map(|(_, name)| name["KEY_".len()..].to_lowercase());
        Diagnostic::error(BAD_CHORD, format!("there is no key named `{name}`"))
            .suggest(name, known.chain(ALIASES.map(|(alias, _)| alias.to_owned())))
    })
}
