/* QEMU's `virt` machine, cut down to a microcontroller. RAM_BYTES and STACK_BYTES come from the Makefile.
 * The stack lies at the bottom of RAM, so an overflow meets the guard that boot.c sets up. The arena is what is left. */
MEMORY {
  flash (rx) : ORIGIN = 0x80000000, LENGTH = 1M
  provision (r) : ORIGIN = 0x80100000, LENGTH = 1M
  ram (rw) : ORIGIN = 0x80200000, LENGTH = RAM_BYTES
}

ENTRY(reset)

SECTIONS {
  .text : {
    KEEP(*(.reset))
    *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    . = ALIGN(8);
  } > flash

  .stack (NOLOAD) : {
    ram_start = .;
    . += STACK_BYTES;
    stack_top = .;
  } > ram

  .data : ALIGN(8) {
    data_start = .;
    *(.data .data.* .sdata .sdata.*)
    . = ALIGN(8);
  } > ram AT > flash
  data_image = LOADADDR(.data);

  /* The C library keeps errno in thread-local storage. */
  .tbss (NOLOAD) : {
    bss_start = .;
    *(.tbss .tbss.*)
  } > ram

  .bss (NOLOAD) : {
    . += SIZEOF(.tbss);
    *(.sbss .sbss.* .bss .bss.* COMMON)
    . = ALIGN(8);
    arena_start = .;
  } > ram

  ram_end = ORIGIN(ram) + LENGTH(ram);
  provision_start = ORIGIN(provision);

  /DISCARD/ : { *(.eh_frame) }
}
