/* What start.c sets up and node.c runs. Linear memory is, in order: HM_HEAP_BASE unused bytes, the io block, a
 * snapshot's header, the state and a snapshot's checksum. */
#ifndef HM_NODE_H
#define HM_NODE_H

#include "envelope.h"
#include "runtime.h"
#include "snapshot.h"

enum { HM_IO_TIME = 0, HM_IO_LENGTH = 8, HM_IO_PEER = 12, HM_IO_TAG = 16, HM_IO_DATA = 24 };

struct hm_node {
  hm_runtime *runtime;
  hm_port port;
  void (*on_change)(void *context, const hm_entry *entry);
  hm_stats stats;
  hm_owner owner;

  uint8_t *io;
  uint8_t *snapshot;
  uint32_t io_room;  /* For data. */
  uint32_t state_at; /* In linear memory. */
  uint32_t mtu;
  uint32_t frame_us;

  uint64_t now_us;
  uint64_t ticks; /* The port's clock when now_us was last moved. */

  /* The one packet that waits for storage or for the radio. */
  uint8_t *outbox;
  uint32_t outbox_bytes;
  uint64_t retry_at_us;
  uint16_t outbox_to;
  uint8_t refusals;

  uint16_t id;
  bool unsaved;   /* The module asked for a save that has not happened yet. */
  bool changed;   /* The module has changes that on_change has not seen yet. */
  bool reporting; /* on_change is running. */
  bool trapped;

  const hm_key *key; /* NULL, or prepared_key. */
  hm_key prepared_key;
};

/* Calls an export with the io block as it stands. */
int32_t hm_node_call(hm_node *node, hm_call call);
/* Calls an export that takes the time, and notes what its status asks for. */
hm_status hm_node_drive(hm_node *node, hm_call call);

#endif
