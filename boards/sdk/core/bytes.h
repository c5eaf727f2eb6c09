/* Little-endian fields at any alignment. */
#ifndef HM_BYTES_H
#define HM_BYTES_H

#include <stdint.h>

static inline uint16_t hm_get16(const uint8_t *at) { return (uint16_t)(at[0] | at[1] << 8); }
static inline uint32_t hm_get32(const uint8_t *at) { return hm_get16(at) | (uint32_t)hm_get16(at + 2) << 16; }
static inline uint64_t hm_get64(const uint8_t *at) { return hm_get32(at) | (uint64_t)hm_get32(at + 4) << 32; }

static inline void hm_put16(uint8_t *at, uint16_t value) {
  at[0] = (uint8_t)value;
  at[1] = (uint8_t)(value >> 8);
}

static inline void hm_put32(uint8_t *at, uint32_t value) {
  hm_put16(at, (uint16_t)value);
  hm_put16(at + 2, (uint16_t)(value >> 16));
}

static inline void hm_put64(uint8_t *at, uint64_t value) {
  hm_put32(at, (uint32_t)value);
  hm_put32(at + 4, (uint32_t)(value >> 32));
}

static inline uint32_t hm_align8(uint32_t size) { return (size + 7) & ~(uint32_t)7; }

#endif
