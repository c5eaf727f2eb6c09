#include "boot.h"

#include <string.h>
#include <unistd.h>

enum { FINISHER = 0x100000, FINISH_PASS = 0x5555, FINISH_FAIL = 0x3333 };
enum { EXIT_FAULT = 70, EXIT_ABORT = 71, PAINT = 0xa5 };
/* A PMP entry that binds machine mode too, and covers the addresses from the previous entry's up to its own. */
enum { PMP_LOCKED_RANGE = 0x88, PMP_READ = 1, PMP_WRITE = 2, PMP_RUN = 4 };

extern uint8_t data_start[], bss_start[];
extern const uint8_t data_image[];
int main(void);

/* A fault may be a stack overflow, so its handler starts the stack afresh. */
__asm__(
    ".section .reset, \"ax\"\n"
    ".global reset\n"
    "reset: la sp, stack_top; la tp, bss_start; la t0, fault; csrw mtvec, t0; j boot\n"
    ".balign 4\n"
    "fault: la sp, stack_top; j report_fault\n"
    ".text");

/* Ends the emulator with `status`. */
void _exit(int status) {
  for (;;) REGISTER(uint32_t, FINISHER) = status == 0 ? FINISH_PASS : (uint32_t)status << 16 | FINISH_FAIL;
}

void abort(void) { _exit(EXIT_ABORT); }
void report_fault(void) { _exit(EXIT_FAULT); }

/* The emulator has far more memory than the linker was given. Outside its cap, a write now faults. */
static void guard_ram(void) {
  SET_CSR(pmpaddr0, 0x80000000u / 4);
  SET_CSR(pmpaddr1, (uintptr_t)ram_start / 4);
  SET_CSR(pmpaddr2, (uintptr_t)ram_end / 4);
  SET_CSR(pmpaddr3, UINT32_MAX / 4);
  const uint32_t data = PMP_LOCKED_RANGE | PMP_READ | PMP_WRITE, code = PMP_LOCKED_RANGE | PMP_READ | PMP_RUN;
  SET_CSR(pmpcfg0, data | code << 8 | data << 16 | (uint32_t)PMP_LOCKED_RANGE << 24);
}

void boot(void) {
  guard_ram();
  memcpy(data_start, data_image, (size_t)(bss_start - data_start));
  memset(bss_start, 0, (size_t)(arena_start - bss_start));
  stack_paint();
  _exit(main());
}

void stack_paint(void) {
  uint8_t *in_use;
  __asm__("mv %0, sp" : "=r"(in_use));
  for (volatile uint8_t *at = ram_start; at < in_use; at++) *at = PAINT;
}

uint32_t stack_peak_bytes(void) {
  const uint8_t *at = ram_start;
  while (*at == PAINT) at++;
  return (uint32_t)(stack_top - at);
}
