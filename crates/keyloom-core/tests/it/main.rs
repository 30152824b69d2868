//! The core, through its public face.

mod line;
mod plan9;
mod shared_parts;
mod wire;
