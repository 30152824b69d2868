//! Makes the Linux target link a kernel: no C library, no loader, and fixed addresses.

fn main() {
    for flag in ["-nostdlib", "-static", "-no-pie", "-Wl,--build-id=none"] {
        println!("cargo::rustc-link-arg={flag}");
    }
    println!("cargo::rustc-link-arg=-T{}/kernel.ld", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rerun-if-changed=kernel.ld");
}
