//! The built-in map. Its entries are those that a freshly started 9front kbdfs reports.

use super::{Layer, Layers, Rune};

/// Runs of keys with consecutive scancodes, in the layers `none`, `shift` and `ctl`.
const RUNS: [(usize, [&[u8]; 3]); 7] = [
    (
        0x01,
        [
            b"\x1b1234567890-=",
            b"\x1b!@#$%^&*()_+",
            b"\x1b\x11\x12\x13\x14\x15\x16\x17\x18\x19\x10\r\x1d",
        ],
    ),
    (0x0e, [b"\x08\t", b"\x08\t", b"\x08\t"]),
    (
        0x10,
        [b"qwertyuiop[]\n", b"QWERTYUIOP{}\n", b"\x11\x17\x05\x12\x14\x19\x15\t\x0f\x10\x1b\x1d\n"],
    ),
    (0x1e, [b"asdfghjkl;'`", b"ASDFGHJKL:\"~", b"\x01\x13\x04\x06\x07\x08\n\x0b\x0c\x1b\x07\0"]),
    (0x2b, [b"\\zxcvbnm,./", b"|ZXCVBNM<>?", b"\x1c\x1a\x18\x03\x16\x02\x0e\r\x0c\x0e\x0f"]),
    (0x37, [b"*\0 ", b"*\0 ", b"\n\0\0"]),
    (
        0x47,
        [b"789-456+1230.", b"789-456+1230.", b"\x17\x18\x19\r\x14\x15\x16\x0b\x11\x12\x13\x10\x0e"],
    ),
];

const fn f(number: u8) -> Rune {
    Rune::function(number).expect("there are twelve F keys")
}

/// Keys that are the same with and without Shift, and what Ctl makes of them.
#[rustfmt::skip]
const COMMANDS: [(usize, Rune, Rune); 21] = [
    (0x1d, Rune::CTL, Rune::CTL), (0x2a, Rune::SHIFT, Rune::SHIFT),
    (0x36, Rune::SHIFT, Rune::SHIFT), (0x38, Rune::ALT, Rune::ALT), (0x3a, Rune::CTL, Rune::CTL),
    (0x3b, f(1), Rune(5)), (0x3c, f(2), Rune(6)), (0x3d, f(3), Rune(7)), (0x3e, f(4), Rune(4)),
    (0x3f, f(5), Rune(5)), (0x40, f(6), Rune(6)), (0x41, f(7), Rune(7)), (0x42, f(8), Rune(12)),
    (0x43, f(9), Rune(13)), (0x44, f(10), Rune(14)), (0x57, f(11), Rune(15)),
    (0x58, f(12), Rune(12)), (0x45, Rune::NUM, Rune(5)), (0x46, Rune::SCROLL, Rune(6)),
    (0x79, Rune::DOWN, Rune(7)), (0x7b, Rune::UP, Rune(8)),
];

/// Escaped keys that the `altgr` layer has too.
#[rustfmt::skip]
const ESCAPED: [(usize, Rune); 17] = [
    (0x1c, Rune::ENTER), (0x1d, Rune::CTL), (0x35, Rune('/' as u32)), (0x37, Rune::PRINT),
    (0x38, Rune::ALT_GR), (0x46, Rune::BREAK), (0x47, Rune::HOME), (0x48, Rune::UP),
    (0x49, Rune::PAGE_UP), (0x4b, Rune::LEFT), (0x4d, Rune::RIGHT), (0x4f, Rune::END),
    (0x50, Rune::DOWN), (0x51, Rune::PAGE_DOWN), (0x52, Rune::INSERT), (0x53, Rune::DELETE),
    (0x79, Rune::UP),
];

/// Entries that are in one layer only.
#[rustfmt::skip]
const OTHERS: [(Layer, usize, Rune); 14] = [
    (Layer::Esc, 0x10, Rune::SKIP_BACK), (Layer::Esc, 0x11, Rune::BRIGHTNESS_DOWN),
    (Layer::Esc, 0x19, Rune::SKIP_FORWARD), (Layer::Esc, 0x1a, Rune::BRIGHTNESS_UP),
    (Layer::Esc, 0x20, Rune::MUTE), (Layer::Esc, 0x22, Rune::PLAY),
    (Layer::Esc, 0x2e, Rune::VOLUME_DOWN), (Layer::Esc, 0x30, Rune::VOLUME_UP),
    (Layer::Esc, 0x5b, Rune::MOD4), (Layer::AltGr, 0x2a, Rune::SHIFT),
    (Layer::CtlEsc, 0x48, Rune::UP), (Layer::CtlEsc, 0x79, Rune::UP),
    (Layer::ShiftEsc, 0x48, Rune::UP), (Layer::ShiftEsc, 0x79, Rune::UP),
];

/// A `for` loop, which constants do not have.
macro_rules! each {
    ($item:pat in $items:expr => $body:block) => {
        let mut rest: &[_] = $items;
        while let &[$item, ref tail @ ..] = rest {
            $body
            rest = tail;
        }
    };
}

pub(super) const LAYERS: Layers = {
    let Layers(mut runes) = Layers::EMPTY;
    each!((first, [none, shift, ctl]) in &RUNS => {
        each!((layer, run) in &[(Layer::None, none), (Layer::Shift, shift), (Layer::Ctl, ctl)] => {
            let mut code = first;
            each!(byte in run => {
                runes[layer as usize][code] = Rune(byte as u32);
                code += 1;
            });
        });
    });
    each!((code, rune, with_ctl) in &COMMANDS => {
        runes[Layer::None as usize][code] = rune;
        runes[Layer::Shift as usize][code] = rune;
        runes[Layer::Ctl as usize][code] = with_ctl;
    });
    each!((code, rune) in &ESCAPED => {
        runes[Layer::Esc as usize][code] = rune;
        runes[Layer::AltGr as usize][code] = rune;
    });
    each!((layer, code, rune) in &OTHERS => {
        runes[layer as usize][code] = rune;
    });
    Layers(runes)
};
