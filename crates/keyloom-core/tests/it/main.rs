//! The core, through its public face.

mod shared_parts;
mod wire;
