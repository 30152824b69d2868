//! The choice between the original's quirks and keyloom's mends.

/// How closely to follow the original system. `docs/differences.md` lists where the two part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Behaviour {
    /// As the original, but for the few places where users gain from a difference.
    #[default]
    Mended,
    /// Bit for bit as the original, quirks included.
    Strict,
}

impl Behaviour {
    /// Whether quirks are kept.
    pub const fn is_strict(self) -> bool {
        matches!(self, Self::Strict)
    }
}
