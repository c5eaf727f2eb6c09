#include "snapshot.h"

#include <string.h>

#include "bytes.h"

enum { VERSION = 1, CHECKSUM_BYTES = 4 };
enum { VERSION_AT = 4, MODULE_ID_AT = 8, CONFIG_CRC_AT = 12, TIME_AT = 16, LENGTH_AT = 24 };

static const uint8_t MAGIC[4] = {'H', 'M', 'S', 'N'};
/* 285 years. No clock gave a later time, and one near 2^64 would overflow the module's deadlines. */
static const uint64_t LATEST_US = ((uint64_t)1 << 53) - 1;

/* As zlib's, half a byte at a time: a table of 64 bytes rather than 1 KiB. */
uint32_t hm_crc32(const uint8_t *bytes, size_t length) {
  static const uint32_t TABLE[16] = {0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
                                     0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
                                     0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c};
  uint32_t crc = UINT32_MAX;
  for (size_t at = 0; at < length; at++) {
    crc ^= bytes[at];
    crc = crc >> 4 ^ TABLE[crc & 15];
    crc = crc >> 4 ^ TABLE[crc & 15];
  }
  return ~crc;
}

void hm_snapshot_seal(uint8_t *snapshot, const hm_owner *owner, uint64_t time_us) {
  const uint32_t checksum_at = HM_SNAPSHOT_HEADER_BYTES + owner->state_bytes;
  memcpy(snapshot, MAGIC, sizeof MAGIC);
  hm_put32(snapshot + VERSION_AT, VERSION);
  hm_put32(snapshot + MODULE_ID_AT, owner->module_id);
  hm_put32(snapshot + CONFIG_CRC_AT, owner->config_crc);
  hm_put64(snapshot + TIME_AT, time_us);
  hm_put32(snapshot + LENGTH_AT, owner->state_bytes);
  hm_put32(snapshot + checksum_at, hm_crc32(snapshot, checksum_at));
}

hm_verdict hm_snapshot_check(const uint8_t *snapshot, size_t length, const hm_owner *owner) {
  if (length < HM_SNAPSHOT_OVERHEAD_BYTES) return HM_SNAPSHOT_TORN;
  const size_t checksum_at = length - CHECKSUM_BYTES;
  if (hm_crc32(snapshot, checksum_at) != hm_get32(snapshot + checksum_at)) return HM_SNAPSHOT_TORN;
  const bool is_ours = memcmp(snapshot, MAGIC, sizeof MAGIC) == 0 && hm_get32(snapshot + VERSION_AT) == VERSION &&
                       hm_get32(snapshot + MODULE_ID_AT) == owner->module_id &&
                       hm_get32(snapshot + CONFIG_CRC_AT) == owner->config_crc &&
                       hm_get32(snapshot + LENGTH_AT) == owner->state_bytes && length == hm_snapshot_bytes(owner) &&
                       hm_snapshot_time_us(snapshot) <= LATEST_US;
  return is_ours ? HM_SNAPSHOT_GOOD : HM_SNAPSHOT_FOREIGN;
}

uint64_t hm_snapshot_time_us(const uint8_t *snapshot) { return hm_get64(snapshot + TIME_AT); }
