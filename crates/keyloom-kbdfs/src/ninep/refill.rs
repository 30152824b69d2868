//! Giving Linux's 9P client one line to a read.
//!
//! After a short Rread that client asks for the rest, until the program's buffer is full or a reply
//! is empty (`p9_client_read`). So `cat` would show nothing until it had pages of input, and a ^D
//! would be used up on ending the loop. The request for the rest is therefore answered as empty.

use std::collections::HashMap;

use super::message::Fid;

/// Whom Linux attaches as, unless it is mounted with `uname=`.
pub(super) const LINUX_USER: &[u8] = b"nobody";

/// The offset and count of the last read on each fid.
#[derive(Default)]
pub(super) struct Refills(HashMap<Fid, (u64, usize)>);

impl Refills {
    /// Notes a read, and says whether it asks for just what the one before did not get.
    pub(super) fn is_refill(&mut self, fid: Fid, offset: u64, count: usize, msize: usize) -> bool {
        const IO_HEADER: usize = 24;
        let is_refill = self.0.remove(&fid).is_some_and(|(start, asked)| {
            let got = offset.wrapping_sub(start);
            // A buffer too large for one message does not show its size in the count.
            (1..asked as u64).contains(&got)
                && (got as usize + count == asked || asked + IO_HEADER == msize)
        });
        if !is_refill {
            self.0.insert(fid, (offset, count));
        }
        is_refill
    }

    pub(super) fn forget(&mut self, fid: Fid) {
        self.0.remove(&fid);
    }
}
