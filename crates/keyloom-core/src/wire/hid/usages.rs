//! The keys of HID's keyboard page, as Linux 6.1 reads them.

use crate::Keycode;
use crate::keys::*;

/// Runs of keys, each after its first usage.
#[rustfmt::skip]
const RUNS: [(u8, &[Keycode]); 32] = [
    (0x04, &[KEY_A, KEY_B, KEY_C, KEY_D, KEY_E, KEY_F]),
    (0x0a, &[KEY_G, KEY_H, KEY_I, KEY_J, KEY_K, KEY_L]),
    (0x10, &[KEY_M, KEY_N, KEY_O, KEY_P, KEY_Q, KEY_R]),
    (0x16, &[KEY_S, KEY_T, KEY_U, KEY_V, KEY_W, KEY_X]),
    (0x1c, &[KEY_Y, KEY_Z, KEY_1, KEY_2, KEY_3, KEY_4]),
    (0x22, &[KEY_5, KEY_6, KEY_7, KEY_8, KEY_9, KEY_0]),
    (0x28, &[KEY_ENTER, KEY_ESC, KEY_BACKSPACE, KEY_TAB, KEY_SPACE, KEY_MINUS]),
    (0x2e, &[KEY_EQUAL, KEY_LEFTBRACE, KEY_RIGHTBRACE, KEY_BACKSLASH, KEY_BACKSLASH, KEY_SEMICOLON]),
    (0x34, &[KEY_APOSTROPHE, KEY_GRAVE, KEY_COMMA, KEY_DOT, KEY_SLASH, KEY_CAPSLOCK]),
    (0x3a, &[KEY_F1, KEY_F2, KEY_F3, KEY_F4, KEY_F5, KEY_F6]),
    (0x40, &[KEY_F7, KEY_F8, KEY_F9, KEY_F10, KEY_F11, KEY_F12]),
    (0x46, &[KEY_SYSRQ, KEY_SCROLLLOCK, KEY_PAUSE, KEY_INSERT, KEY_HOME, KEY_PAGEUP]),
    (0x4c, &[KEY_DELETE, KEY_END, KEY_PAGEDOWN, KEY_RIGHT, KEY_LEFT, KEY_DOWN]),
    (0x52, &[KEY_UP, KEY_NUMLOCK, KEY_KPSLASH, KEY_KPASTERISK, KEY_KPMINUS, KEY_KPPLUS]),
    (0x58, &[KEY_KPENTER, KEY_KP1, KEY_KP2, KEY_KP3, KEY_KP4, KEY_KP5]),
    (0x5e, &[KEY_KP6, KEY_KP7, KEY_KP8, KEY_KP9, KEY_KP0, KEY_KPDOT]),
    (0x64, &[KEY_102ND, KEY_COMPOSE, KEY_POWER, KEY_KPEQUAL, KEY_F13, KEY_F14]),
    (0x6a, &[KEY_F15, KEY_F16, KEY_F17, KEY_F18, KEY_F19, KEY_F20]),
    (0x70, &[KEY_F21, KEY_F22, KEY_F23, KEY_F24, KEY_OPEN, KEY_HELP]),
    (0x76, &[KEY_PROPS, KEY_FRONT, KEY_STOP, KEY_AGAIN, KEY_UNDO, KEY_CUT]),
    (0x7c, &[KEY_COPY, KEY_PASTE, KEY_FIND, KEY_MUTE, KEY_VOLUMEUP, KEY_VOLUMEDOWN]),
    (0x85, &[KEY_KPCOMMA]),
    (0x87, &[KEY_RO, KEY_KATAKANAHIRAGANA, KEY_YEN, KEY_HENKAN, KEY_MUHENKAN, KEY_KPJPCOMMA]),
    (0x90, &[KEY_HANGEUL, KEY_HANJA, KEY_KATAKANA, KEY_HIRAGANA, KEY_ZENKAKUHANKAKU]),
    (0x9c, &[KEY_DELETE]),
    (0xb6, &[KEY_KPLEFTPAREN, KEY_KPRIGHTPAREN]),
    (0xd8, &[KEY_DELETE]),
    (0xe0, &[KEY_LEFTCTRL, KEY_LEFTSHIFT, KEY_LEFTALT, KEY_LEFTMETA, KEY_RIGHTCTRL, KEY_RIGHTSHIFT]),
    (0xe6, &[KEY_RIGHTALT, KEY_RIGHTMETA, KEY_PLAYPAUSE, KEY_STOPCD, KEY_PREVIOUSSONG, KEY_NEXTSONG]),
    (0xec, &[KEY_EJECTCD, KEY_VOLUMEUP, KEY_VOLUMEDOWN, KEY_MUTE, KEY_WWW, KEY_BACK]),
    (0xf2, &[KEY_FORWARD, KEY_STOP, KEY_FIND, KEY_SCROLLUP, KEY_SCROLLDOWN, KEY_EDIT]),
    (0xf8, &[KEY_SLEEP, KEY_COFFEE, KEY_REFRESH, KEY_CALC]),
];

/// Each usage's keycode. The first four usages are not keys, but "none" and three errors.
pub(super) static KEYS: [u8; 256] = {
    let mut keys = [KEY_UNKNOWN.number() as u8; 256];
    (keys[0], keys[1], keys[2], keys[3]) = (0, 0, 0, 0);
    let mut run = 0;
    while run < RUNS.len() {
        let (first, members) = RUNS[run];
        let mut member = 0;
        while member < members.len() {
            keys[first as usize + member] = members[member].number() as u8;
            member += 1;
        }
        run += 1;
    }
    keys
};
