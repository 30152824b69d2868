//! Reading UTF-8 as Plan 9 does: surrogates pass, and each bad byte stands for U+FFFD.

/// Whether `byte` continues a character.
pub(crate) const fn is_tail(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// How many bytes a character that starts with `lead` has; 1 if none starts so.
pub(crate) const fn sequence_length(lead: u8) -> usize {
    match lead {
        0xc2..0xe0 => 2,
        0xe0..0xf0 => 3,
        0xf0..0xf5 => 4,
        _ => 1,
    }
}

/// Gathers bytes into code points. One [`Decoder::BAD`] stands for a whole broken sequence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decoder {
    code: u32,
    length: u8,
    missing: u8,
}

impl Decoder {
    pub(crate) const BAD: u32 = 0xfffd;

    pub(crate) const fn new() -> Self {
        Self { code: 0, length: 0, missing: 0 }
    }

    pub(crate) fn feed(&mut self, byte: u8, mut emit: impl FnMut(u32)) {
        if self.missing > 0 && is_tail(byte) {
            self.code = self.code << 6 | u32::from(byte & 0x3f);
            self.missing -= 1;
            if self.missing == 0 {
                let shortest = matches!(
                    (self.length, self.code),
                    (2, _) | (3, 0x800..) | (4, 0x1_0000..0x11_0000)
                );
                emit(if shortest { self.code } else { Self::BAD });
            }
            return;
        }
        if core::mem::take(self).missing > 0 {
            emit(Self::BAD);
        }
        match sequence_length(byte) as u8 {
            length @ 2..=4 => {
                *self = Self { code: u32::from(byte & 0x7f >> length), length, missing: length - 1 }
            }
            _ => emit(if byte.is_ascii() { byte.into() } else { Self::BAD }),
        }
    }
}
