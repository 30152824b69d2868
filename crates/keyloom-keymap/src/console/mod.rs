//! Linux console keymaps: the keymaps(5) language.
