#include "envelope.h"

#include <mbedtls/platform_util.h>
#include <mbedtls/version.h>
#include <string.h>

#include "bytes.h"

#if MBEDTLS_VERSION_MAJOR < 3
#define mbedtls_sha256_starts mbedtls_sha256_starts_ret
#define mbedtls_sha256_update mbedtls_sha256_update_ret
#define mbedtls_sha256_finish mbedtls_sha256_finish_ret
#endif

enum { VERSION = 1, FROM_AT = 1, TO_AT = 3 };
enum { BLOCK_BYTES = 64, DIGEST_BYTES = 32, INNER_PAD = 0x36, OUTER_PAD = 0x5c };

/* A clone holds no hardware engine, which a context that has hashed may do until it is freed. */
static bool absorb_key(mbedtls_sha256_context *kept, const uint8_t *bytes, uint8_t pad) {
  uint8_t block[BLOCK_BYTES];
  for (int at = 0; at < BLOCK_BYTES; at++) block[at] = at < HM_KEY_BYTES ? bytes[at] ^ pad : pad;
  mbedtls_sha256_context sha;
  mbedtls_sha256_init(&sha);
  mbedtls_sha256_init(kept);
  const bool failed = mbedtls_sha256_starts(&sha, 0) || mbedtls_sha256_update(&sha, block, sizeof block);
  mbedtls_sha256_clone(kept, &sha);
  mbedtls_sha256_free(&sha);
  mbedtls_platform_zeroize(block, sizeof block);
  return !failed;
}

bool hm_key_prepare(hm_key *key, const uint8_t *bytes) {
  return absorb_key(&key->inner, bytes, INNER_PAD) && absorb_key(&key->outer, bytes, OUTER_PAD);
}

static bool hash_after(uint8_t *digest, const mbedtls_sha256_context *kept, const uint8_t *bytes, size_t length) {
  mbedtls_sha256_context sha;
  mbedtls_sha256_init(&sha);
  mbedtls_sha256_clone(&sha, kept);
  const bool failed = mbedtls_sha256_update(&sha, bytes, length) || mbedtls_sha256_finish(&sha, digest);
  mbedtls_sha256_free(&sha);
  return !failed;
}

/* RFC 2104, spelled out because mbedtls_md_hmac allocates on every call. */
static bool hmac(uint8_t *digest, const hm_key *key, const uint8_t *bytes, size_t length) {
  uint8_t inner[DIGEST_BYTES];
  return hash_after(inner, &key->inner, bytes, length) && hash_after(digest, &key->outer, inner, sizeof inner);
}

/* Takes the same time wherever the tags differ. */
static bool same_tag(const volatile uint8_t *one, const volatile uint8_t *other) {
  volatile uint8_t difference = 0;
  for (int at = 0; at < HM_TAG_BYTES; at++) difference |= one[at] ^ other[at];
  return difference == 0;
}

uint32_t hm_envelope_seal(uint8_t *packet, const hm_envelope *envelope, const hm_key *key) {
  const uint32_t length = HM_ENVELOPE_BYTES + envelope->length;
  packet[0] = VERSION;
  hm_put16(packet + FROM_AT, envelope->from);
  hm_put16(packet + TO_AT, envelope->to);
  memcpy(packet + HM_ENVELOPE_BYTES, envelope->frame, envelope->length);
  if (!key) return length;

  uint8_t digest[DIGEST_BYTES];
  if (!hmac(digest, key, packet, length)) return 0;
  memcpy(packet + length, digest, HM_TAG_BYTES);
  return length + HM_TAG_BYTES;
}

hm_status hm_envelope_open(hm_envelope *envelope, const uint8_t *packet, size_t length, uint16_t id, uint32_t mtu,
                           const hm_key *key) {
  const uint32_t overhead = hm_envelope_overhead(key);
  if (length <= overhead || length - overhead > mtu || packet[0] != VERSION) return HM_E_ENVELOPE;
  envelope->from = hm_get16(packet + FROM_AT);
  envelope->to = hm_get16(packet + TO_AT);
  envelope->frame = packet + HM_ENVELOPE_BYTES;
  envelope->length = (uint32_t)(length - overhead);
  /* Before the tag, so that overheard packets cost next to nothing. */
  if (envelope->to != id && envelope->to != HM_BROADCAST) return HM_E_NOT_ADDRESSED;
  if (!key) return HM_OK;

  uint8_t digest[DIGEST_BYTES];
  const size_t tag_at = length - HM_TAG_BYTES;
  return hmac(digest, key, packet, tag_at) && same_tag(digest, packet + tag_at) ? HM_OK : HM_E_TAG;
}
