/* hushmesh for boards: runs one protocol module in a fixed arena. See docs/boards.md.
 *
 *   hm_start(&node, &setup);
 *   for (;;) {
 *     hm_step(node, &idle);
 *     wait for a packet, or for idle.sleep_us;
 *     if (one came) hm_receive(node, packet, length);
 *   }
 *
 * Call a node from one task, never from an interrupt, and start or stop one node at a time. */
#ifndef HUSHMESH_H
#define HUSHMESH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HM_API_VERSION 1
#define HM_BROADCAST 0xffffu
#define HM_FOREVER UINT64_MAX
#define HM_KEY_BYTES 32
#define HM_OPTION_SLOTS 12
/* A snapshot is this much larger than the state in it. */
#define HM_SNAPSHOT_OVERHEAD_BYTES 32

typedef enum {
  HM_OK = 0,
  /* The module's refusals, as in docs/module-interface.md. They change nothing. */
  HM_E_ABSENT = -1,
  HM_E_BAD_CONFIG = -2,
  HM_E_OVER_LIMIT = -3,
  HM_E_MTU_TOO_SMALL = -4,
  HM_E_STATE_TOO_SMALL = -5,
  HM_E_BAD_VALUE = -6,
  HM_E_ALREADY_SUBMITTED = -7,
  HM_E_BAD_FRAME = -8,
  HM_E_UNKNOWN_PEER = -9,
  HM_E_BAD_FAULT_BOUND = -10,
  HM_E_BUSY = -11,
  /* The SDK's own. */
  HM_E_ARGUMENT = -32,
  HM_E_ARENA = -33,
  HM_E_MODULE = -34,
  HM_E_VERSION = -35,
  HM_E_TRAP = -36, /* Final: every later call returns it. Stop the node and start it again. */
  HM_E_STORAGE = -37,
  HM_E_ENVELOPE = -38,
  HM_E_TAG = -39,
  HM_E_NOT_ADDRESSED = -40
} hm_status;

/* What a board supplies. Each function is given `context`, and must not call the node. */
typedef struct {
  void *context;

  /* Takes a packet for node `to`, or HM_BROADCAST; broadcasting every packet is fine too. `packet` is good only during
   * the call. On false it is offered again a frame time later, and given up as lost after eight refusals. */
  bool (*send)(void *context, uint16_t to, const uint8_t *packet, size_t length);
  /* Optional: whether the radio is free. While it is not, no frame is built, so none goes stale in a queue. */
  bool (*ready)(void *context);

  /* Ticks from any origin. */
  uint64_t (*clock)(void *context);
  uint32_t tick_us; /* 0 means 1. Use 1000 for a millisecond clock. */
  bool clock_wraps; /* Only the low 32 bits count. The SDK widens them, and never asks to sleep through a wrap. */

  /* Must differ from one boot to the next. */
  uint32_t (*random)(void *context);

  /* Optional, both or neither. Without them the node forgets at a reset even what it has promised its peers.
   * `save` replaces the stored snapshot durably: a power cut must leave the old one or the new one.
   * `load` returns its length, 0 if there is none or -1 on failure, and copies it if it fits. */
  bool (*save)(void *context, const uint8_t *snapshot, size_t length);
  int32_t (*load)(void *context, uint8_t *snapshot, size_t room);
} hm_port;

/* The configuration of docs/module-interface.md. The SDK adds the seed, and works the MTU out. */
typedef struct {
  uint16_t id;
  uint16_t capacity;
  uint16_t slots;
  uint16_t neighbour_count;
  const uint16_t *neighbours; /* Ascending. */
  uint16_t value_bytes;
  uint16_t fault_bound;
  uint32_t packet_bytes; /* The radio's largest payload, envelope and tag included: 250 on ESP-NOW. */
  uint32_t frame_us;     /* How often the radio can send a full packet: 2536 on ESP-NOW. */
  uint32_t shared_seed;
  uint64_t options[HM_OPTION_SLOTS];
} hm_config;

/* One origin's value, or a decision. `value` is good until the next call on the node. */
typedef struct {
  uint16_t origin;
  uint32_t tag;
  const uint8_t *value;
  size_t length;
} hm_entry;

/* Only `module` and `arena` must outlive hm_start. */
typedef struct {
  const uint8_t *module; /* May be in flash. */
  size_t module_bytes;
  void *arena; /* Aligned to 8. Holds the runtime, the module's memory and the node. */
  size_t arena_bytes;
  hm_config config;
  hm_port port;
  const uint8_t *key; /* HM_KEY_BYTES, or NULL for a mesh that anyone may join. */

  /* Optional; given port.context. It runs after any save that the change requires, and may call hm_read,
   * hm_counter and hm_publish. */
  void (*on_change)(void *context, const hm_entry *entry);

  /* After deep sleep, what hm_suspend wrote. hm_start spoils it, so that a later reset cannot take it for current. */
  uint8_t *retained;
  size_t retained_bytes;
  uint64_t slept_us; /* May be 0 if the clock ran on through the sleep. */

  bool ran_before; /* Set it if you know so although storage is empty or absent. */
} hm_setup;

/* Where a node's state came from. In the last three cases the module was told that it has lost its state. */
typedef enum {
  HM_BOOT_FIRST,
  HM_BOOT_WOKEN,   /* From `retained`, exactly as it was. */
  HM_BOOT_RESUMED, /* From storage, and the module was told that it may be stale. */
  HM_BOOT_LOST,    /* It ran before, and nothing is stored. */
  HM_BOOT_TORN,    /* What is stored is damaged. The first hm_step replaces it. */
  HM_BOOT_FOREIGN  /* What is stored is of another version, module or configuration. Likewise. */
} hm_boot;

typedef struct {
  hm_boot boot;
  uint32_t arena_bytes; /* The smallest arena that starts this setup on this target. */
  uint32_t state_bytes;
  uint32_t sent;
  uint32_t refused;   /* Times that port.send returned false. */
  uint32_t abandoned; /* Packets given up for that reason. */
  uint32_t received;  /* Frames that reached the module. */
  uint32_t malformed; /* Packets with a bad envelope. */
  uint32_t bad_tags;
  uint32_t saves;
} hm_stats;

typedef struct {
  uint64_t sleep_us; /* Call hm_step again after this long, or HM_FOREVER. */
  bool quiescent;    /* The node has nothing to send until it is given a packet or a value. */
  bool may_doze;     /* The receiver may be off for sleep_us. */
} hm_idle;

typedef struct hm_node hm_node;

/* Nothing is allocated after this returns. On failure *node is NULL. */
hm_status hm_start(hm_node **node, const hm_setup *setup);
/* Gives the arena back and wipes the key. It saves nothing. */
void hm_stop(hm_node *node);

/* Saves what must be saved, sends what is due, and says when to return. Call it after hm_publish and hm_receive, and
 * when the radio falls free. After HM_E_STORAGE nothing has left that depends on the save, and `idle` is set. */
hm_status hm_step(hm_node *node, hm_idle *idle);
/* Publishes or proposes a value. `tag` is an instance or a deadline where the protocol takes one, and otherwise 0. */
hm_status hm_publish(hm_node *node, const void *value, size_t length, uint32_t tag);
/* Takes any bytes from the radio. A failure other than HM_E_TRAP only says why they were dropped. */
hm_status hm_receive(hm_node *node, const uint8_t *packet, size_t length);

/* An agreement module gives its decision as origin 0. */
hm_status hm_read(hm_node *node, uint16_t origin, hm_entry *entry);
/* The module's counter of that number, or a negative hm_status. */
int32_t hm_counter(hm_node *node, uint32_t number);
const hm_stats *hm_stats_of(const hm_node *node);
const char *hm_status_text(hm_status status);

/* Saves now. hm_step does so by itself whenever the protocol requires it. */
hm_status hm_save(hm_node *node);
/* The last call before deep sleep: copies the node to memory that stays powered, which needs room for state_bytes +
 * HM_SNAPSHOT_OVERHEAD_BYTES. It stops the node if it succeeds. */
hm_status hm_suspend(hm_node *node, uint8_t *retained, size_t room);

#ifdef __cplusplus
}
#endif
#endif
