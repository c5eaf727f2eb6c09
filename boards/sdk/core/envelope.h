/* The envelope and tag of docs/module-interface.md. `key` is NULL in an open mesh. */
#ifndef HM_ENVELOPE_H
#define HM_ENVELOPE_H

#include <mbedtls/sha256.h>

#include "hushmesh.h"

enum { HM_ENVELOPE_BYTES = 5, HM_TAG_BYTES = 8 };

typedef struct {
  uint16_t from, to;
  const uint8_t *frame;
  uint32_t length;
} hm_envelope;

/* HMAC's two hashes once they have taken the key, which spares two blocks a packet. */
typedef struct {
  mbedtls_sha256_context inner, outer;
} hm_key;

static inline uint32_t hm_envelope_overhead(bool keyed) { return HM_ENVELOPE_BYTES + (keyed ? HM_TAG_BYTES : 0); }

bool hm_key_prepare(hm_key *key, const uint8_t *bytes);

/* Returns the packet's length, or 0 if the tag could not be computed. */
uint32_t hm_envelope_seal(uint8_t *packet, const hm_envelope *envelope, const hm_key *key);
/* Accepts only an authentic packet for `id` or for everyone, whose frame is within `mtu`. */
hm_status hm_envelope_open(hm_envelope *envelope, const uint8_t *packet, size_t length, uint16_t id, uint32_t mtu,
                           const hm_key *key);

#endif
