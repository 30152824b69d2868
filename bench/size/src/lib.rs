//! What both programs need to run with no operating system's library: standard input and output.

#![no_std]

use core::arch::{asm, global_asm};

fn system_call(number: usize, first: usize, byte: &mut u8) -> isize {
    let result;
    // SAFETY: `read` and `write` touch only the one byte, and `exit` nothing.
    unsafe {
        asm!("syscall", inlateout("rax") number => result, in("rdi") first, in("rsi") byte, in("rdx") 1, out("rcx") _, out("r11") _);
    }
    result
}

/// The next scancode. The program ends with its input.
pub fn read() -> u8 {
    let mut byte = 0;
    if system_call(0, 0, &mut byte) != 1 {
        system_call(60, 0, &mut byte);
    }
    byte
}

/// Writes one byte of text.
pub fn write(mut byte: u8) {
    system_call(1, 1, &mut byte);
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        system_call(60, 1, &mut 0);
    }
}

global_asm!(
    ".globl _start, memcpy, memset",
    "_start: call run",
    "memcpy: mov rax, rdi; mov rcx, rdx; rep movsb; ret",
    "memset: mov r8, rdi; mov eax, esi; mov rcx, rdx; rep stosb; mov rax, r8; ret",
);
