ENTRY(boot)

PHDRS {
    image PT_LOAD;
    note PT_NOTE; /* QEMU looks here for the entry point. */
}

SECTIONS {
    . = 1M;
    .note : { KEEP(*(.note.pvh)) } :image :note
    .text : { *(.text .text.*) } :image
    .rodata : { *(.rodata .rodata.*) }
    .data : { *(.data .data.* .got) }
    .bss : { *(.bss .bss.*) }
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .gcc_except_table*) }
}

ASSERT(ADDR(.bss) + SIZEOF(.bss) <= 2M, "boot.rs maps only the first 2 MiB");

/* The target's `core` was built to unwind and names these, but nothing here unwinds. */
PROVIDE(rust_eh_personality = 0);
PROVIDE(_Unwind_Resume = 0);
