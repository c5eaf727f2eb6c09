/* libFuzzer's target for all that reaches the SDK from outside: packets, stored snapshots and retained ones. An input
 * picks a module and whether there is a key, and is then a list of events. It runs in dist/wasm. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../../boards/sdk/core/bytes.h"
#include "../../../boards/sdk/core/node.h"
#include "board.h"

enum { MODULES = 3, MOST_BOOTS = 3 };
enum { RAW_PACKET, MEMBER_PACKET, ECHO, ECHO_AGAIN, PUBLISH, WAIT, FAULTS, RESET, EVENTS };

static board blanks[MODULES], self;
static hm_key key;
static const uint8_t *input, *input_end;
static unsigned long packets, snapshots;

static uint8_t next(void) { return input < input_end ? *input++ : 0; }
static uint32_t next16(void) {
  const uint8_t low = next();
  return low | next() << 8;
}

static size_t next_bytes(uint8_t *bytes, size_t length) {
  for (size_t at = 0; at < length; at++) bytes[at] = next();
  return length;
}

/* A refused packet may change only the module's count of them, the first word of its state. */
static hm_status receive(const uint8_t *packet, size_t length) {
  static uint8_t before[STORAGE_BYTES];
  const uint8_t *state = self.node->snapshot + HM_SNAPSHOT_HEADER_BYTES + 4;
  const size_t size = self.node->owner.state_bytes - 4;
  memcpy(before, state, size);
  const hm_status status = board_receive(&self, packet, length);
  CHECK(status != HM_E_TRAP && (status == HM_OK || memcmp(before, state, size) == 0));
  packets++;
  return status;
}

static void receive_raw(void) {
  uint8_t packet[UINT8_MAX];
  const uint32_t received = hm_stats_of(self.node)->received;
  receive(packet, next_bytes(packet, next()));
  CHECK(!self.setup.key || hm_stats_of(self.node)->received == received);
}

static void receive_from_member(const uint8_t *frame, size_t length) {
  uint8_t packet[UINT8_MAX + HM_ENVELOPE_BYTES + HM_TAG_BYTES];
  const hm_envelope envelope = {.from = next() % 5, .to = HM_BROADCAST, .frame = frame, .length = (uint32_t)length};
  CHECK(receive(packet, hm_envelope_seal(packet, &envelope, self.setup.key ? &key : NULL)) != HM_E_TAG);
}

/* The node's own last frame, a little changed: far likelier than noise to get past the module's checks. */
static void echo(void) {
  if (self.packet_bytes == 0) return;
  const size_t length = self.packet_bytes - hm_envelope_overhead(self.setup.key);
  uint8_t frame[PACKET_BYTES];
  memcpy(frame, self.packet + HM_ENVELOPE_BYTES, length);
  for (int edits = next() % 4; edits > 0; edits--) {
    const size_t at = next() % length;
    frame[at] ^= next();
  }
  receive_from_member(frame, length);
}

/* Returns whether the snapshot must now be refused. State under a right checksum is the module's to trust, so only the
 * header gets a new one, and a new time alone is allowed. */
static bool damage(uint8_t *snapshot, size_t *length) {
  const uint8_t how = next() % 5, bits = next();
  const size_t whole = *length, at = next16();
  if (how == 1) snapshot[at % whole] ^= bits;
  if (how == 2) *length = 1 + at % (whole + 8);
  if (how == 3) *length = next_bytes(snapshot, bits);
  if (how != 4) return *length != whole || (how == 1 && bits);
  snapshot[at % HM_SNAPSHOT_HEADER_BYTES] ^= bits;
  reseal(snapshot, whole);
  return bits && at % HM_SNAPSHOT_HEADER_BYTES / 8 != 2;
}

static void reset(bool sleeps) {
  static uint8_t retained[STORAGE_BYTES];
  self.storage_fails = false;
  CHECK(hm_save(self.node) == HM_OK);
  const size_t whole = self.setup.retained_bytes = self.stored_bytes;
  self.setup.retained = sleeps ? retained : NULL;
  self.setup.slept_us = next16();
  if (sleeps) CHECK(hm_suspend(self.node, retained, whole) == HM_OK);
  /* Retained memory may be larger than the snapshot in it. */
  const bool is_bad = sleeps ? damage(retained, &self.setup.retained_bytes) && self.setup.retained_bytes <= whole
                             : damage(self.stored, &self.stored_bytes);
  CHECK(board_start(&self) == HM_OK);
  CHECK(!is_bad || hm_stats_of(self.node)->boot != (sleeps ? HM_BOOT_WOKEN : HM_BOOT_RESUMED));
  snapshots++;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  input = data, input_end = data + size;
  self = blanks[next() % MODULES];
  self.setup.port.context = &self;
  self.setup.key = next() % 2 ? KEY : NULL;
  CHECK(board_start(&self) == HM_OK);

  for (int boots = 1; input < input_end;) {
    uint8_t bytes[UINT8_MAX];
    const uint8_t event = next() % EVENTS, detail = next();
    if (event == RAW_PACKET) receive_raw();
    if (event == MEMBER_PACKET) receive_from_member(bytes, next_bytes(bytes, detail));
    if (event == ECHO || event == ECHO_AGAIN) echo();
    if (event == PUBLISH) CHECK(hm_publish(self.node, bytes, next_bytes(bytes, detail % 2 ? 8 : detail), detail / 64) != HM_E_TRAP);
    if (event == WAIT) self.ticks += self.idle.quiescent ? detail : self.idle.sleep_us % UINT32_MAX + detail;
    if (event == FAULTS) self.is_busy = detail & 1, self.refuses = detail & 2, self.storage_fails = detail & 4;
    if (event == RESET && boots++ < MOST_BOOTS) reset(detail % 2);
    const hm_status status = board_step(&self);
    CHECK(status == HM_OK || (status == HM_E_STORAGE && self.storage_fails));
  }
  hm_stop(self.node);
  return 0;
}

static void print_totals(void) { printf("%lu packets, %lu snapshots\n", packets, snapshots); }

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  (void)count, (void)arguments;
  static const uint16_t NEIGHBOURS[] = {1, 2, 3};
  board_init(&blanks[0], "hush", 0);
  board_init(&blanks[1], "vote", 0);
  board_init(&blanks[2], "linked/mo", 0);
  blanks[2].setup.config.neighbours = NEIGHBOURS;
  blanks[2].setup.config.neighbour_count = 3;
  CHECK(hm_key_prepare(&key, KEY));
  return atexit(print_totals);
}
