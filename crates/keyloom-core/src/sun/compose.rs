//! The built-in Compose and accent pairs, as found by trying every pair on Sun's own code.

use super::{Accent, Class, Entry};
use crate::Behaviour;

/// Each word is two keys, which work in either order, and what they give. `␣` is the space bar.
const COMPOSE: &str = concat!(
    "␣␣\u{a0} !!¡ /c¢ /C¢ -l£ -L£ ox¤ OX¤ 0x¤ 0X¤ -y¥ -Y¥ ||¦ os§ OS§ \"\"¨ co© CO© -aª -Aª <<« ",
    ",-¬ -|¬ --\u{ad} or® OR® -^¯ *^° 0^° +-± 2^² 3^³ \\\\´ /uµ !p¶ !P¶ .^· ,,¸ 1^¹ _oº _Oº >>» ",
    "14¼ 12½ 34¾ ??¿ `AÀ 'AÁ ^AÂ ~AÃ \"AÄ *AÅ AEÆ ,CÇ `EÈ 'EÉ ^EÊ \"EË `IÌ 'IÍ ^IÎ \"IÏ -DÐ ~NÑ ",
    "`OÒ 'OÓ ^OÔ ~OÕ \"OÖ xx× /OØ `UÙ 'UÚ ^UÛ \"UÜ 'YÝ THÞ P|Þ ssß `aà 'aá ^aâ ~aã \"aä *aå aeæ ",
    ",cç `eè 'eé ^eê \"eë `iì 'ií ^iî \"iï -dð ~nñ `oò 'oó ^oô ~oõ \"oö -:÷ /oø `uù 'uú ^uû \"uü ",
    "'yý thþ p|þ \"yÿ",
);

/// A line for each [`Accent`]. Each word is a key and what it gives.
const ACCENTS: &str = "\
    ␣¨ AÄ EË IÏ OÖ UÜ aä eë iï oö uü yÿ
    ␣^ AÂ EÊ IÎ OÔ UÛ aâ eê iî oô uû
    ␣~ AÃ NÑ OÕ aã nñ oõ
    ␣¸ CÇ cç
    ␣' AÁ EÉ IÍ OÓ UÚ YÝ aá eé ií oó uú yý
    ␣` AÀ EÈ IÌ OÒ UÙ aà eè iì oò uù
    ␣¯
    ␣\u{306}
    ␣\u{307}
    ␣/
    ␣\u{30a}
    ␣'
    ␣\u{30b}
    ␣\u{328}
    ␣ˇ CČ SŠ ZŽ cč sš zž";

/// The words of `N` characters in `text`, each with the number of its line.
fn words<const N: usize>(text: &str) -> impl Iterator<Item = (u8, [char; N])> {
    let mut characters = text.chars();
    let mut line = 0_u8;
    core::iter::from_fn(move || {
        let mut word = [' '; N];
        for place in &mut word {
            let character = characters.find(|&character| {
                line = line.wrapping_add(u8::from(character == '\n'));
                !character.is_ascii_whitespace()
            })?;
            *place = if character == '␣' { ' ' } else { character };
        }
        Some((line, word))
    })
}

/// Each pair of keys that may follow Compose, in one of its two orders, and what it gives.
pub fn compose_pairs() -> impl Iterator<Item = ([char; 2], char)> {
    words(COMPOSE).map(|(_, [first, second, result])| ([first, second], result))
}

/// Each accent with each key that may follow it, and what they give.
pub fn accent_pairs(behaviour: Behaviour) -> impl Iterator<Item = (Accent, char, char)> {
    words(ACCENTS).filter_map(move |(line, [key, result])| match (Accent(line), key) {
        (accent, _) if !behaviour.is_strict() => Some((accent, key, result)),
        // `kb_fltaccent_table` has ü for ÿ, lacks Ý, and knows neither space nor the later accents.
        (Accent::UMLAUT, 'y') => Some((Accent::UMLAUT, key, 'ü')),
        (_, ' ' | 'Y') => None,
        (accent, _) => (accent < Accent::MACRON).then_some((accent, key, result)),
    })
}

/// Whether some pair starts with this key.
pub(super) fn starts_a_pair(key: Entry) -> bool {
    compose_pairs().any(|(keys, _)| keys.map(Entry::character).contains(&key))
}

pub(super) fn composed(first: Entry, second: Entry) -> Option<Entry> {
    let orders = [[first, second], [second, first]];
    let mut pairs = compose_pairs();
    let (_, result) = pairs.find(|(keys, _)| orders.contains(&keys.map(Entry::character)))?;
    Some(Entry::character(result))
}

pub(super) fn accented(accent: Entry, key: Entry, behaviour: Behaviour) -> Option<Entry> {
    let (.., result) = accent_pairs(behaviour).find(|&(known, letter, _)| {
        Entry::new(Class::Accent(known)) == accent && Entry::character(letter) == key
    })?;
    Some(Entry::character(result))
}
