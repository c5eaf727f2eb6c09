/* A board in memory, whose radio, clock and storage a test can watch and break. */
#ifndef BOARD_H
#define BOARD_H

#include "hushmesh.h"

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
void check_failed(const char *file, int line, const char *condition);

enum { PACKET_BYTES = 250, FRAME_US = 2536, STORAGE_BYTES = 1 << 14 };

typedef struct {
  hm_setup setup;
  hm_node *node;
  hm_idle idle;

  uint64_t ticks;
  bool is_busy, refuses, storage_fails;
  uint8_t packet[PACKET_BYTES]; /* The last that was offered. */
  size_t packet_bytes;
  uint8_t stored[STORAGE_BYTES];
  size_t stored_bytes;
  /* The latest calls on the port, a letter each: Sent, Refused, Written to storage, Change. */
  char events[64];
} board;

extern const uint8_t KEY[HM_KEY_BYTES];

/* Node `id` of 4, with no key, set up to run MODULE.wasm of the working folder. */
void board_init(board *self, const char *module, uint16_t id);
/* Stops any node that runs, as a reset would, and starts one. */
hm_status board_start(board *self);
hm_status board_step(board *self);
/* Whether these were the events since the last call. */
bool board_saw(board *self, const char *events);
/* Hands the node a copy that ends where its allocation does. */
hm_status board_receive(board *self, const uint8_t *packet, size_t length);
/* Puts a right checksum on a snapshot that was edited. */
void reseal(uint8_t *snapshot, size_t length);

#endif
