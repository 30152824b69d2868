//! The commonest job, bytes to text on the Linux engine, in a loop that the compiler sees whole.

use keyloom_core::wire::Decoder;
use keyloom_io::stream::Stream;

use crate::engine::Linux;
use crate::failure::Failure;
use crate::print::Stdout;

/// A key can type a long string, so output is checked for room after this much input.
const STRIDE: usize = 1024;

pub(super) fn decode(
    mut bytes: Stream<u8>,
    decoder: &mut impl Decoder,
    engine: Linux,
) -> Result<(), Failure> {
    let Linux { mut keyboard, tables, .. } = engine;
    let (keymap, mut out) = (tables.keymap(), Stdout::for_keystrokes());
    while let Some(batch) = bytes.next_batch()? {
        for stride in batch.chunks(STRIDE) {
            let mut sink = |byte| out.pending.push(byte);
            for &byte in stride {
                decoder.keys(
                    byte,
                    #[inline(always)]
                    |event| keyboard.feed(&keymap, event, &mut sink),
                );
            }
            out.flush_if_full()?;
        }
        out.flush()?;
    }
    Ok(())
}
