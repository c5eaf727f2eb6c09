/* wasm3 makes every Wasm load and store a memcpy, and every Wasm call a memset and a memcpy. On a core with no unaligned
 * access each is a call into the C library. These stand in for them, and move whole words wherever they can.
 * Accesses are volatile, or the compiler would turn them back into bytes and calls. */
#ifndef HM_WASM3_FAST_COPY_H
#define HM_WASM3_FAST_COPY_H

#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HM_INLINE static inline __attribute__((always_inline))

typedef uint16_t __attribute__((may_alias)) hm_half;
typedef uint32_t __attribute__((may_alias)) hm_word;

HM_INLINE uint32_t hm_load(const uint8_t *at, size_t size) {
  if (__builtin_expect(size == 4 && (uintptr_t)at % 4 == 0, 1)) return *(const volatile hm_word *)at;
  return at[0] | at[1] << 8 | (size == 2 ? 0 : at[2] << 16 | (uint32_t)at[3] << 24);
}

HM_INLINE void hm_store(uint8_t *at, size_t size, uint32_t value) {
  if (__builtin_expect((uintptr_t)at % size != 0, 0)) {
    at[0] = value, at[1] = value >> 8;
    if (size == 4) at[2] = value >> 16, at[3] = value >> 24;
  } else if (size == 2) {
    *(hm_half *)at = value;
  } else {
    *(hm_word *)at = value;
  }
}

HM_INLINE void hm_copy(void *target, const void *source, size_t size) {
  uint8_t *to = target;
  const uint8_t *from = source;
  if (__builtin_constant_p(size) && (size == 2 || size == 4)) {
    hm_store(to, size, hm_load(from, size));
  } else if (__builtin_constant_p(size) && size == 8) {
    hm_store(to, 4, hm_load(from, 4));
    hm_store(to + 4, 4, hm_load(from + 4, 4));
  } else if (__builtin_constant_p(size)) {
    memcpy(to, from, size);
  } else if (__builtin_expect(((uintptr_t)to | (uintptr_t)from | size) % 4 == 0, 1)) {
    for (const uint8_t *end = from + size; from != end; from += 4, to += 4) *(volatile hm_word *)to = *(const hm_word *)from;
  } else {
    for (const uint8_t *end = from + size; from != end; from++, to++) *(volatile uint8_t *)to = *from;
  }
}

HM_INLINE void hm_fill(void *target, int value, size_t size) {
  uint8_t *to = target, *const end = to + size;
  if (__builtin_constant_p(size)) {
    memset(to, value, size);
  } else if (__builtin_expect(value == 0 && ((uintptr_t)to | size) % 4 == 0, 1)) {
    for (; to != end; to += 4) *(volatile hm_word *)to = 0;
  } else {
    for (; to != end; to++) *(volatile uint8_t *)to = (uint8_t)value;
  }
}

#undef memcpy
#undef memset
#define memcpy hm_copy
#define memset hm_fill
#endif

#endif
