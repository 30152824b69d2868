//! From the loader to `main`.
//!
//! A PVH note tells QEMU where to start the kernel: in 32-bit mode, with paging and interrupts off.

/// The selector of the one code segment.
pub const CODE_SEGMENT: u16 = 8;

core::arch::global_asm!(
    r#"
.pushsection .note.pvh, "a", @note
    .balign 4
    .long 4, 8, 18              # The sizes of name and value, and XEN_ELFNOTE_PHYS32_ENTRY.
    .asciz "Xen"
    .quad boot
.popsection

.pushsection .text.boot, "ax"
.code32
.global boot
boot:
    mov $page_map, %eax
    mov %eax, %cr3
    mov %cr4, %eax
    or $0x620, %eax             # 64-bit page tables, and SSE, which this target's code uses.
    mov %eax, %cr4
    mov $0xc0000080, %ecx       # In the register EFER,
    rdmsr
    or $0x100, %eax             # ask for long mode.
    wrmsr
    mov $0x80000033, %eax       # Paging, protection, and a real floating-point unit.
    mov %eax, %cr0
    lgdt segments_pointer
    ljmp ${code}, $1f

.code64
1:  xor %eax, %eax
    mov %eax, %ss               # `iretq` reloads this, and the loader's selector is gone.
    mov $stack_top, %esp
    cld
    call {main}
.popsection

.pushsection .data.boot, "aw"
    # The first 2 MiB are one page, mapped to itself. The 3 is "present and writable".
    .balign 4096
page_map:
    .quad page_directories + 3
    .balign 4096
page_directories:
    .quad page_directory + 3
    .balign 4096
page_directory:
    .quad 0x80 + 3
    .balign 4096

segments:
    .quad 0
    .quad 0x00209a0000000000    # 64-bit code.
segments_pointer:
    .word segments_pointer - segments - 1
    .long segments
.popsection

.pushsection .bss.stack, "aw", @nobits
    .balign 16
    .skip 32 * 1024
stack_top:
.popsection
"#,
    code = const CODE_SEGMENT,
    main = sym crate::main,
    options(att_syntax),
);
