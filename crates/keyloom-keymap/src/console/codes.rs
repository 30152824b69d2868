//! The numbers of this format's diagnostics.

use crate::Code;

pub(super) const SYNTAX: Code = Code(201);
pub(super) const UNKNOWN_KEYSYM: Code = Code(202);
pub(super) const UNKNOWN_CHARSET: Code = Code(203);
pub(super) const NO_8BIT_FORM: Code = Code(204);
pub(super) const OUT_OF_RANGE: Code = Code(205);
pub(super) const UNDECLARED_TABLE: Code = Code(206);
pub(super) const TOO_MANY_COLUMNS: Code = Code(207);
pub(super) const BAD_STRING: Code = Code(208);
pub(super) const BAD_RULE: Code = Code(209);
pub(super) const INCLUDE_NOT_FOUND: Code = Code(210);
pub(super) const INCLUDE_LIMIT: Code = Code(211);
pub(super) const KEYMAP_NOT_FOUND: Code = Code(212);
pub(super) const BAD_BKEYMAP: Code = Code(213);
pub(super) const KERNEL_REFUSES: Code = Code(220);
pub(super) const BEYOND_THE_KERNEL: Code = Code(221);
pub(super) const LIKELY_MISTAKE: Code = Code(222);
pub(super) const LEFT_OUT: Code = Code(230);
