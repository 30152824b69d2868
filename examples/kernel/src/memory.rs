//! The routines that compiled code calls, and that the Linux target leaves to the C library.
//!
//! They are in assembly because the compiler would turn a Rust loop back into a call to itself.

core::arch::global_asm!(
    "
.global memcpy, memmove, memset, memcmp, bcmp

memcpy:
memmove:
    mov rax, rdi
    mov rcx, rdx
    cmp rdi, rsi
    jbe 2f
    lea rdi, [rdi + rdx - 1]    # A copy to a higher address starts at its end.
    lea rsi, [rsi + rdx - 1]
    std
2:  rep movsb
    cld
    ret

memset:
    mov eax, esi
    mov rcx, rdx
    mov rdx, rdi
    rep stosb
    mov rax, rdx
    ret

memcmp:
bcmp:
    mov rcx, rdx
    xor eax, eax                # This also makes no bytes at all compare as equal.
    repe cmpsb
    je 2f
    movzx eax, byte ptr [rdi - 1]
    movzx ecx, byte ptr [rsi - 1]
    sub eax, ecx
2:  ret
"
);
