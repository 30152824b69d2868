//! Two shapes of newtype that recur in the three engines.

/// A set of flags in an integer, with `const` operations.
macro_rules! flag_set {
    (
        $(#[$doc:meta])*
        $vis:vis struct $name:ident($bits:ty) {
            $($(#[$flag_doc:meta])* $flag:ident = $value:expr;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name($bits);

        #[allow(dead_code, reason = "a private set need not use every operation")]
        impl $name {
            /// The empty set.
            $vis const NONE: Self = Self(0);
            $($(#[$flag_doc])* $vis const $flag: Self = Self($value);)*

            /// The set with these bits. Bits that have no name are dropped.
            $vis const fn from_bits(bits: $bits) -> Self {
                Self(bits & (0 $(| Self::$flag.0)*))
            }

            /// The set as a number.
            $vis const fn bits(self) -> $bits {
                self.0
            }

            /// Whether no flag is set.
            $vis const fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// Whether all of `flags` are set.
            $vis const fn contains(self, flags: Self) -> bool {
                self.0 & flags.0 == flags.0
            }

            /// Whether any of `flags` is set.
            $vis const fn intersects(self, flags: Self) -> bool {
                self.0 & flags.0 != 0
            }

            /// This set and `flags`.
            #[must_use]
            $vis const fn with(self, flags: Self) -> Self {
                Self(self.0 | flags.0)
            }

            /// This set less `flags`.
            #[must_use]
            $vis const fn without(self, flags: Self) -> Self {
                Self(self.0 & !flags.0)
            }

            /// Sets or clears `flags`.
            $vis const fn set(&mut self, flags: Self, on: bool) {
                *self = if on { self.with(flags) } else { self.without(flags) };
            }
        }

        flag_set!(@operator $name, BitOr, bitor, |);
        flag_set!(@operator $name, BitAnd, bitand, &);
        flag_set!(@operator $name, BitXor, bitxor, ^);
    };
    (@operator $name:ident, $trait:ident, $method:ident, $sign:tt) => {
        impl core::ops::$trait for $name {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0 $sign other.0)
            }
        }
    };
}

/// A byte of which some values have names. Tables may hold any value, so an enum would lose some.
macro_rules! byte_code {
    (
        $(#[$doc:meta])*
        $vis:vis struct $name:ident {
            $($(#[$code_doc:meta])* $code:ident = $value:expr;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name($vis u8);

        impl $name {
            $($(#[$code_doc])* $vis const $code: Self = Self($value);)*
        }
    };
}
