/* The C library's build is tuned for size, and moves a byte at a time. SHA-256 clears its working space for every block. */
#include <stdint.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) word;

/* Or the compiler turns these loops into calls to themselves. */
#pragma GCC optimize("no-tree-loop-distribute-patterns")

void *memset(void *target, int value, size_t size) {
  uint8_t *to = target, *const end = to + size;
  while (to < end && (uintptr_t)to % 4) *to++ = (uint8_t)value;
  for (const uint32_t four = 0x01010101u * (uint8_t)value; end - to >= 4; to += 4) *(word *)to = four;
  while (to < end) *to++ = (uint8_t)value;
  return target;
}
