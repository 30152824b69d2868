//! Plan 9's kbmap files.
