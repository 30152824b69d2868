//! Compressed files, in no more memory than what they may unpack to, whatever they declare.

use std::io::{self, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// Reads one byte more than `room` if there is one, which shows that the limit is passed.
pub(crate) fn read_past(reader: impl Read, room: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(room as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// As [`read_past`], of what `packed` unpacks to. `None` if it is not compressed.
pub(crate) fn unpack(packed: &[u8], room: usize) -> Option<io::Result<Vec<u8>>> {
    Some(match packed {
        [0x1f, 0x8b, ..] => read_past(flate2::bufread::MultiGzDecoder::new(packed), room),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            read_past(bzip2::bufread::MultiBzDecoder::new(packed), room)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            read_past(lzma_rust2::XzReader::new(packed, true), room)
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => zstd(packed, room),
        _ => return None,
    })
}

/// ruzstd's own reader stops after one frame, ignores the checksum, and fills the declared window
/// before it gives a byte.
fn zstd(mut packed: &[u8], room: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while !packed.is_empty() && bytes.len() <= room {
        let mut frame = FrameDecoder::new();
        match frame.init(&mut packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                packed = packed.get(length as usize..).ok_or(io::ErrorKind::UnexpectedEof)?;
                continue;
            }
            header => header.map_err(io::Error::other)?,
        }
        let enough = BlockDecodingStrategy::UptoBytes(room + 1 - bytes.len());
        if !frame.decode_blocks(&mut packed, enough).map_err(io::Error::other)? {
            return Ok(vec![0; room + 1]);
        }
        frame.read_to_end(&mut bytes)?;
        let declared = frame.get_checksum_from_data();
        if declared.is_some() && declared != frame.get_calculated_checksum() {
            return Err(io::Error::other("its checksum is wrong"));
        }
    }
    Ok(bytes)
}
