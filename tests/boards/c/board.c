#include "board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../../boards/sdk/core/bytes.h"
#include "../../../boards/sdk/core/snapshot.h"

enum { ARENA_BYTES = 1 << 20, LARGEST_MODULE_BYTES = 1 << 16 };

const uint8_t KEY[HM_KEY_BYTES] = {3, 1, 4, 1, 5, 9, 2, 6, [HM_KEY_BYTES - 1] = 7};

void check_failed(const char *file, int line, const char *condition) {
  fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
  abort();
}

static void note(board *self, char event) {
  const size_t length = strlen(self->events);
  if (length + 1 < sizeof self->events) self->events[length] = event;
}

bool board_saw(board *self, const char *events) {
  const bool same = strcmp(self->events, events) == 0;
  if (!same) fprintf(stderr, "the events were \"%s\"\n", self->events);
  memset(self->events, 0, sizeof self->events);
  return same;
}

static bool send_packet(void *context, uint16_t to, const uint8_t *packet, size_t length) {
  board *self = context;
  CHECK(length <= PACKET_BYTES && to == hm_get16(packet + 3) && !self->is_busy);
  memcpy(self->packet, packet, self->packet_bytes = length);
  note(self, self->refuses ? 'R' : 'S');
  return !self->refuses;
}

static bool save(void *context, const uint8_t *snapshot, size_t length) {
  board *self = context;
  if (self->storage_fails || length > STORAGE_BYTES) return false;
  memcpy(self->stored, snapshot, self->stored_bytes = length);
  note(self, 'W');
  return true;
}

static int32_t load(void *context, uint8_t *snapshot, size_t room) {
  const board *self = context;
  if (self->stored_bytes <= room) memcpy(snapshot, self->stored, self->stored_bytes);
  return self->storage_fails ? -1 : (int32_t)self->stored_bytes;
}

static void on_change(void *context, const hm_entry *entry) {
  uint8_t value[PACKET_BYTES];
  memcpy(value, entry->value, entry->length);
  note(context, 'C');
}

static bool is_ready(void *context) { return !((board *)context)->is_busy; }
static uint64_t read_clock(void *context) { return ((board *)context)->ticks; }
static uint32_t draw(void *context) { return 1 + ((board *)context)->setup.config.id; }

static void read_module(hm_setup *setup, const char *module) {
  char name[64];
  snprintf(name, sizeof name, "%s.wasm", module);
  FILE *file = fopen(name, "rb");
  uint8_t *bytes = malloc(LARGEST_MODULE_BYTES);
  CHECK(file && bytes);
  setup->module_bytes = fread(bytes, 1, LARGEST_MODULE_BYTES, file);
  setup->module = realloc(bytes, setup->module_bytes);
  fclose(file);
}

void board_init(board *self, const char *module, uint16_t id) {
  *self = (board){0};
  self->setup = (hm_setup){
      .arena = malloc(ARENA_BYTES),
      .arena_bytes = ARENA_BYTES,
      .config = {.id = id, .capacity = 4, .slots = 3, .value_bytes = 8, .packet_bytes = PACKET_BYTES, .frame_us = FRAME_US},
      .port = {.context = self,
               .send = send_packet,
               .ready = is_ready,
               .clock = read_clock,
               .random = draw,
               .save = save,
               .load = load},
      .on_change = on_change,
  };
  read_module(&self->setup, module);
}

hm_status board_start(board *self) {
  hm_stop(self->node);
  return hm_start(&self->node, &self->setup);
}

hm_status board_step(board *self) { return hm_step(self->node, &self->idle); }

hm_status board_receive(board *self, const uint8_t *packet, size_t length) {
  uint8_t *copy = memcpy(malloc(length), packet, length);
  const hm_status status = hm_receive(self->node, copy, length);
  free(copy);
  return status;
}

void reseal(uint8_t *snapshot, size_t length) { hm_put32(snapshot + length - 4, hm_crc32(snapshot, length - 4)); }
