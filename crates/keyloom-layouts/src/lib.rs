//! Every xkeyboard-config layout as a constant for keyloom-core.
