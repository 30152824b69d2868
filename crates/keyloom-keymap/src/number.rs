//! Numbers at the start of a text. Each comes with how many bytes it took, and one that is too
//! large for 32 bits becomes the largest that is not.

/// A number as C writes it: in hex after `0x`, in octal after `0`, and else in decimal.
pub(crate) fn as_in_c(text: &[u8]) -> Option<(u32, usize)> {
    let (prefix, radix) = match text {
        [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (2, 16),
        [b'0', ..] => (0, 8),
        [b'1'..=b'9', ..] => (0, 10),
        _ => return None,
    };
    let (number, length) = digits(&text[prefix..], radix, usize::MAX);
    Some((number, prefix + length))
}

/// A run of at `most` so many digits, which may be none.
pub(crate) fn digits(text: &[u8], radix: u32, most: usize) -> (u32, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(number, length), digit| {
        (number.saturating_mul(radix).saturating_add(digit), length + 1)
    })
}
