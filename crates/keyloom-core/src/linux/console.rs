//! What each virtual console keeps for itself.

byte_code! {
    /// A virtual console, counted from 0: `Console_1` and `/dev/tty1` are 0.
    pub struct ConsoleId {
        /// The first console.
        FIRST = 0;
    }
}
