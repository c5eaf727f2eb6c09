#include "machine.h"

#include "boot.h"

enum { UART_DATA = 0x10000000, UART_INTERRUPTS = 0x10000001, UART_FIFO = 0x10000002, UART_STATUS = 0x10000005 };
enum { UART_HAS_BYTE = 0x01, UART_HAS_ROOM = 0x20, UART_FIFO_OF_14 = 0xc1, UART_IRQ = 10 };
enum { PLIC_PRIORITIES = 0x0c000000, PLIC_ENABLED = 0x0c002000, PLIC_CLAIM = 0x0c200004 };
enum { TIMER_COMPARE = 0x02004000, TIMER = 0x0200bff8, TICKS_PER_US = 10 };
enum { TIMER_INTERRUPT = 1 << 7, EXTERNAL_INTERRUPT = 1 << 11 };
enum { SEED_READY = 2 };

/* Interrupts stay masked. Enabling the sources is enough to end a `wfi`. */
void machine_init(void) {
  REGISTER(uint8_t, UART_FIFO) = UART_FIFO_OF_14;
  REGISTER(uint8_t, UART_INTERRUPTS) = UART_HAS_BYTE;
  REGISTER(uint32_t, PLIC_PRIORITIES + 4 * UART_IRQ) = 1;
  REGISTER(uint32_t, PLIC_ENABLED) = 1 << UART_IRQ;
  SET_CSR(mie, TIMER_INTERRUPT | EXTERNAL_INTERRUPT);
}

static uint64_t ticks(void) {
  for (;;) {
    const uint32_t high = REGISTER(uint32_t, TIMER + 4), low = REGISTER(uint32_t, TIMER);
    if (high == REGISTER(uint32_t, TIMER + 4)) return (uint64_t)high << 32 | low;
  }
}

uint32_t machine_clock_us(void) { return (uint32_t)(ticks() / TICKS_PER_US); }

/* The `seed` register of the Zkr extension gives 16 bits at a time. */
static uint32_t entropy(void) {
  for (uint32_t word;;) {
    __asm__ volatile("csrrw %0, 0x015, zero" : "=r"(word));
    if (word >> 30 == SEED_READY) return word & 0xffff;
  }
}

uint32_t machine_random(void) { return entropy() << 16 | entropy(); }

void machine_sleep(uint64_t duration_us) {
  const uint64_t until = ticks() + duration_us * TICKS_PER_US;
  REGISTER(uint32_t, TIMER_COMPARE + 4) = (uint32_t)(until >> 32);
  REGISTER(uint32_t, TIMER_COMPARE) = (uint32_t)until;
  const uint32_t claimed = REGISTER(uint32_t, PLIC_CLAIM);
  if (claimed) REGISTER(uint32_t, PLIC_CLAIM) = claimed;
  if (!(REGISTER(uint8_t, UART_STATUS) & UART_HAS_BYTE)) __asm__ volatile("wfi");
}

void serial_put(uint8_t byte) {
  while (!(REGISTER(uint8_t, UART_STATUS) & UART_HAS_ROOM)) continue;
  REGISTER(uint8_t, UART_DATA) = byte;
}

int serial_get(void) { return REGISTER(uint8_t, UART_STATUS) & UART_HAS_BYTE ? REGISTER(uint8_t, UART_DATA) : -1; }
