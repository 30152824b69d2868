//! The program has its own `_start`, and takes only `memcpy` and its like from the C library.

fn main() {
    println!("cargo::rustc-link-arg=-nostartfiles");
    println!("cargo::rustc-link-lib=c");
}
