//! The KEYMAP argument.

use std::ffi::OsStr;

use keyloom_keymap::{AnyKeymap, Diagnostic, LoadOptions};

use crate::messages;

/// What `--help` says of a KEYMAP.
pub(crate) const HELP: &str = "A built-in layout (de, 'us(intl)'), a file in any format, xkb:LAYOUT, console:NAME, sun:FILE or sunusb:FILE";

/// Loads a keymap, and prints its warnings.
pub(crate) fn load(name: &OsStr, options: LoadOptions) -> Result<AnyKeymap, Diagnostic> {
    messages::telling(|warnings| AnyKeymap::load(name, options, warnings))
}
