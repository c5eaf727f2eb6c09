/* The snapshot of docs/module-interface.md. Its header and checksum lie either side of the live state, so saving
 * copies nothing and needs no buffer. */
#ifndef HM_SNAPSHOT_H
#define HM_SNAPSHOT_H

#include "hushmesh.h"

enum { HM_SNAPSHOT_HEADER_BYTES = 28 };

/* Whose state a snapshot holds. */
typedef struct {
  uint32_t module_id, config_crc, state_bytes;
} hm_owner;

typedef enum { HM_SNAPSHOT_GOOD, HM_SNAPSHOT_TORN, HM_SNAPSHOT_FOREIGN } hm_verdict;

static inline uint32_t hm_snapshot_bytes(const hm_owner *owner) { return owner->state_bytes + HM_SNAPSHOT_OVERHEAD_BYTES; }

uint32_t hm_crc32(const uint8_t *bytes, size_t length);

/* Fills in the header and the checksum around the state. */
void hm_snapshot_seal(uint8_t *snapshot, const hm_owner *owner, uint64_t time_us);
hm_verdict hm_snapshot_check(const uint8_t *snapshot, size_t length, const hm_owner *owner);
uint64_t hm_snapshot_time_us(const uint8_t *snapshot);

#endif
