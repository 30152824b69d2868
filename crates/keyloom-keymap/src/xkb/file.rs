//! What must be known of an XKB file before and after kbvm compiles it.

use std::borrow::Cow;
use std::iter;

use kbvm::xkb::Keymap;
use keyloom_core::keys::{KEY_ESC, KEY_UP};

use crate::{Code, Diagnostic, Source};

const FOREIGN_KEYCODES: Code = Code(312);

/// The words that may stand before a section's kind.
const FLAGS: [&str; 8] = [
    "default",
    "partial",
    "hidden",
    "alphanumeric_keys",
    "modifier_keys",
    "keypad_keys",
    "function_keys",
    "alternate_group",
];

/// The words, strings, key names and signs of a text, each with its offset.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let mut rest = text;
    iter::from_fn(move || {
        rest = rest.trim_start();
        while rest.starts_with('#') || rest.starts_with("//") {
            rest = rest.split_once('\n')?.1.trim_start();
        }
        let length = match rest.chars().next()? {
            '"' => {
                let mut escaped = false;
                let end = rest[1..].find(|character| {
                    let is_end = character == '"' && !escaped;
                    escaped = character == '\\' && !escaped;
                    is_end
                });
                end? + 2
            }
            '<' => rest.find('>')? + 1,
            first if is_word(first) => rest.find(|next| !is_word(next)).unwrap_or(rest.len()),
            sign => sign.len_utf8(),
        };
        let (offset, token) = (text.len() - rest.len(), &rest[..length]);
        rest = &rest[length..];
        Some((offset, token))
    })
}

pub(super) fn is_one_of(token: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(token))
}

pub(super) fn unquoted(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"')
}

/// The kind of the text's first section.
fn kind(text: &str) -> &str {
    tokens(text).map(|(_, token)| token).find(|token| !is_one_of(token, &FLAGS)).unwrap_or("")
}

/// Whether this is an XKB keymap or symbols file.
pub(crate) fn is_keymap(source: &Source) -> bool {
    is_one_of(kind(&source.text()), &["xkb_keymap", "xkb_symbols"])
}

/// The text as an `xkb_keymap`. Of a symbols file, that is its default section on a PC keyboard,
/// with each line where it was.
pub(super) fn whole_keymap(text: &str) -> Cow<'_, str> {
    let is_symbols = is_one_of(kind(text), &["xkb_symbols"]);
    let Some((open, close)) = is_symbols.then(|| default_section(text)).flatten() else {
        return text.into();
    };
    let lines_before = "\n".repeat(text[..open].matches('\n').count());
    Cow::Owned(format!(
        "xkb_keymap {{ xkb_keycodes {{ include \"evdev+aliases(qwerty)\" }}; \
         xkb_types {{ include \"complete\" }}; xkb_compat {{ include \"complete\" }}; \
         xkb_symbols {{ include \"pc\" {lines_before}{}}}; }};",
        &text[open + 1..close]
    ))
}

/// The offsets of the braces round the section that is marked `default`, or else the first.
fn default_section(text: &str) -> Option<(usize, usize)> {
    let (mut first, mut is_default, mut open, mut depth) = (None, false, 0, 0_usize);
    for (offset, token) in tokens(text) {
        match (token, depth) {
            ("{", 0) => (open, depth) = (offset, 1),
            ("{", _) => depth += 1,
            ("}", 1) if is_default => return Some((open, offset)),
            ("}", 1) => (first, depth) = (first.or(Some((open, offset))), 0),
            ("}", _) => depth = depth.checked_sub(1)?,
            (_, 0) => is_default |= is_one_of(token, &["default"]),
            _ => {}
        }
    }
    first.filter(|_| depth == 0)
}

/// The name in the file's first `name[Group1] = "..."`.
pub(super) fn group_name(text: &str) -> Option<&str> {
    let mut tokens = tokens(text).map(|(_, token)| token);
    tokens.find(|token| is_one_of(token, &["xkb_symbols"]))?;
    tokens.find(|token| is_one_of(token, &["name", "groupname"]))?;
    tokens.find_map(unquoted)
}

/// Refuses a keymap that numbers its keys otherwise than Linux, which would put symbols on the
/// wrong keys.
pub(super) fn check_keycodes(keymap: &Keymap) -> Result<(), Diagnostic> {
    for key in keymap.keys() {
        let linux = match key.name() {
            "ESC" => KEY_ESC,
            "UP" => KEY_UP,
            _ => continue,
        };
        if key.keycode() != kbvm::Keycode::from_evdev(linux.number().into()) {
            let (name, number) = (key.name(), key.keycode().raw());
            let message = format!("the keycodes are not evdev's: <{name}> is {number}");
            return Err(Diagnostic::error(FOREIGN_KEYCODES, message)
                .help("use `xkb_keycodes { include \"evdev+aliases(qwerty)\" };`"));
        }
    }
    Ok(())
}
