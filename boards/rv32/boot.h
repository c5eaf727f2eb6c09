/* From reset to main, and the memory that image.ld lays out. */
#ifndef BOOT_H
#define BOOT_H

#include <stdint.h>

#define REGISTER(type, address) (*(volatile type *)(address))
#define SET_CSR(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"(value))

extern uint8_t ram_start[], stack_top[], arena_start[], ram_end[];
extern const uint8_t provision_start[];

/* Marks the unused stack, so that stack_peak_bytes can tell how deep it has grown since. */
void stack_paint(void);
uint32_t stack_peak_bytes(void);

#endif
