/* The devices of QEMU's `virt` machine that a node needs. */
#ifndef MACHINE_H
#define MACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void machine_init(void);

/* Wraps every 71 minutes, as the clocks of small boards do. */
uint32_t machine_clock_us(void);
uint32_t machine_random(void);
/* Halts the core for that long, or until the serial port has a byte. */
void machine_sleep(uint64_t duration_us);

void serial_put(uint8_t byte);
/* -1 if none is waiting. */
int serial_get(void);

#endif
