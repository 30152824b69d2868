//! Keyboard lights.

flag_set! {
    /// Lights, or the locks that they show, numbered as on the Linux console. Each wire has its
    /// own order and converts.
    pub struct Leds(u8) {
        /// Scroll Lock.
        SCROLL = 1;
        /// Num Lock.
        NUM = 2;
        /// Caps Lock.
        CAPS = 4;
        /// Kana.
        KANA = 8;
        /// A Compose sequence is under way.
        COMPOSE = 16;
    }
}
