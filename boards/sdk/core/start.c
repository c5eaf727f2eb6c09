/* From a setup to a running node: load the module, lay its memory out, and find its state. */
#include <mbedtls/platform_util.h>
#include <string.h>

#include "arena.h"
#include "bytes.h"
#include "node.h"

enum { ABI_VERSION = 1, CONFIG_VERSION = 1, RESTARTED = 1, LARGEST_MTU = 1 << 24 };
enum { FLAGS_AT = 1, SEED_AT = 16, OPTIONS_AT = 32, NEIGHBOURS_AT = 128 };

static uint32_t larger(uint32_t one, uint32_t other) { return one > other ? one : other; }
static uint32_t config_bytes(const hm_config *config) { return NEIGHBOURS_AT + 2u * config->neighbour_count; }

/* With no flags and no seed, which is the form that a snapshot's checksum covers. */
static void write_config(hm_node *node, const hm_config *config) {
  uint8_t *data = memset(node->io + HM_IO_DATA, 0, NEIGHBOURS_AT);
  data[0] = CONFIG_VERSION;
  hm_put16(data + 2, config->id);
  hm_put16(data + 4, config->capacity);
  hm_put16(data + 6, config->slots);
  hm_put16(data + 8, config->neighbour_count);
  hm_put16(data + 10, config->value_bytes);
  hm_put32(data + 12, node->mtu);
  hm_put32(data + 20, config->shared_seed);
  hm_put32(data + 24, config->frame_us);
  hm_put16(data + 28, config->fault_bound);
  for (int slot = 0; slot < HM_OPTION_SLOTS; slot++) hm_put64(data + OPTIONS_AT + 8 * slot, config->options[slot]);
  for (int slot = 0; slot < config->neighbour_count; slot++) {
    hm_put16(data + NEIGHBOURS_AT + 2 * slot, config->neighbours[slot]);
  }
  hm_put32(node->io + HM_IO_LENGTH, config_bytes(config));
}

static hm_status take_setup(hm_node *node, const hm_setup *setup) {
  const hm_config *config = &setup->config;
  const uint32_t overhead = hm_envelope_overhead(setup->key);
  if (config->packet_bytes <= overhead) return HM_E_MTU_TOO_SMALL;
  if (config->packet_bytes - overhead > LARGEST_MTU) return HM_E_OVER_LIMIT;
  node->port = setup->port;
  node->port.tick_us = larger(setup->port.tick_us, 1);
  node->on_change = setup->on_change;
  node->id = config->id;
  node->frame_us = config->frame_us;
  node->mtu = config->packet_bytes - overhead;
  /* A value may carry a bitmap of destinations. */
  node->io_room = larger(larger(node->mtu, config_bytes(config)), config->value_bytes + (config->capacity + 7u) / 8);
  if (setup->key && !hm_key_prepare(&node->prepared_key, setup->key)) return HM_E_TAG;
  if (setup->key) node->key = &node->prepared_key;
  node->outbox = hm_arena_alloc(config->packet_bytes);
  return node->outbox ? HM_OK : HM_E_ARENA;
}

static hm_status resize_memory(hm_node *node, uint32_t state_bytes) {
  const uint32_t state_at = hm_align8(HM_HEAP_BASE + HM_IO_DATA + node->io_room + HM_SNAPSHOT_HEADER_BYTES);
  const uint32_t snapshot_at = state_at - HM_SNAPSHOT_HEADER_BYTES;
  uint8_t *memory = hm_runtime_resize(node->runtime, hm_align8(snapshot_at + state_bytes + HM_SNAPSHOT_OVERHEAD_BYTES));
  if (!memory) return HM_E_MODULE;
  node->io = memory + HM_HEAP_BASE;
  node->snapshot = memory + snapshot_at;
  node->state_at = state_at;
  node->stats.state_bytes = node->owner.state_bytes = state_bytes;
  return HM_OK;
}

/* Only the module knows the size of its state, so it first runs in a memory that has no room for any. */
static hm_status load_module(hm_node *node, const hm_setup *setup) {
  node->runtime = hm_runtime_open(setup->module, setup->module_bytes);
  if (!node->runtime || resize_memory(node, 0) < 0) return HM_E_MODULE;
  if (hm_node_call(node, HM_CALL_ABI_VERSION) != ABI_VERSION) return node->trapped ? HM_E_TRAP : HM_E_VERSION;
  node->owner.module_id = (uint32_t)hm_node_call(node, HM_CALL_MODULE_ID);

  write_config(node, &setup->config);
  node->owner.config_crc = hm_crc32(node->io + HM_IO_DATA, config_bytes(&setup->config));
  const int32_t state_bytes = hm_node_call(node, HM_CALL_STATE_SIZE);
  if (state_bytes < 0) return (hm_status)state_bytes;
  return resize_memory(node, (uint32_t)state_bytes);
}

static void catch_clock_up(hm_node *node, uint64_t slept_us) {
  const uint64_t least_us = hm_snapshot_time_us(node->snapshot) + slept_us;
  if (node->now_us < least_us) node->now_us = least_us;
}

static bool wake(hm_node *node, const hm_setup *setup) {
  const uint32_t length = hm_snapshot_bytes(&node->owner);
  if (!setup->retained || setup->retained_bytes < length) return false;
  if (hm_snapshot_check(setup->retained, length, &node->owner) != HM_SNAPSHOT_GOOD) return false;
  memcpy(node->snapshot, setup->retained, length);
  catch_clock_up(node, setup->slept_us);
  node->stats.boot = HM_BOOT_WOKEN;
  return true;
}

static hm_status resume(hm_node *node) {
  catch_clock_up(node, 0);
  node->stats.boot = HM_BOOT_RESUMED;
  hm_put32(node->io + HM_IO_TAG, node->port.random(node->port.context));
  return hm_node_drive(node, HM_CALL_RESUME);
}

static hm_status begin_afresh(hm_node *node, const hm_config *config, hm_boot boot) {
  node->stats.boot = boot;
  write_config(node, config);
  node->io[HM_IO_DATA + FLAGS_AT] = boot == HM_BOOT_FIRST ? 0 : RESTARTED;
  hm_put32(node->io + HM_IO_DATA + SEED_AT, node->port.random(node->port.context));
  hm_put32(node->io + HM_IO_TAG, node->owner.state_bytes);
  /* Once a frame has left, storage must show that the node ran. */
  node->unsaved = true;
  return hm_node_drive(node, HM_CALL_INIT);
}

static hm_status find_state(hm_node *node, const hm_setup *setup) {
  const hm_port *port = &node->port;
  node->ticks = port->clock(port->context);
  node->now_us = (port->clock_wraps ? (uint32_t)node->ticks : node->ticks) * port->tick_us;
  if (wake(node, setup)) return HM_OK;

  const uint32_t room = hm_snapshot_bytes(&node->owner);
  const int32_t length = port->load ? port->load(port->context, node->snapshot, room) : 0;
  if (length < 0) return HM_E_STORAGE;
  if (length == 0) return begin_afresh(node, &setup->config, setup->ran_before ? HM_BOOT_LOST : HM_BOOT_FIRST);
  const hm_verdict verdict =
      (uint32_t)length > room ? HM_SNAPSHOT_FOREIGN : hm_snapshot_check(node->snapshot, (size_t)length, &node->owner);
  if (verdict == HM_SNAPSHOT_GOOD) return resume(node);
  return begin_afresh(node, &setup->config, verdict == HM_SNAPSHOT_TORN ? HM_BOOT_TORN : HM_BOOT_FOREIGN);
}

static bool is_complete(const hm_setup *setup) {
  const hm_port *port = &setup->port;
  return setup->module && setup->arena && (uintptr_t)setup->arena % 8 == 0 && port->send && port->clock &&
         port->random && !port->save == !port->load && (setup->config.neighbours || !setup->config.neighbour_count);
}

hm_status hm_start(hm_node **started, const hm_setup *setup) {
  *started = NULL;
  if (!is_complete(setup)) return HM_E_ARGUMENT;

  hm_arena_open(setup->arena, setup->arena_bytes);
  hm_node *node = hm_arena_alloc(sizeof *node);
  hm_status status = node ? take_setup(node, setup) : HM_E_ARENA;
  if (status == HM_OK) status = load_module(node, setup);
  if (status == HM_OK) status = find_state(node, setup);
  if (status == HM_OK && !hm_runtime_settle(node->runtime)) status = HM_E_MODULE;
  if (hm_arena_ran_out()) status = HM_E_ARENA;
  const uint32_t arena_bytes = hm_arena_close();

  if (status < 0) {
    hm_stop(node);
    return status;
  }
  if (setup->retained && setup->retained_bytes > 0) setup->retained[0] = 0;
  node->stats.arena_bytes = arena_bytes;
  *started = node;
  return HM_OK;
}

void hm_stop(hm_node *node) {
  if (!node) return;
  if (node->runtime) hm_runtime_close(node->runtime);
  node->runtime = NULL;
  node->trapped = true;
  mbedtls_platform_zeroize(&node->prepared_key, sizeof node->prepared_key);
}
