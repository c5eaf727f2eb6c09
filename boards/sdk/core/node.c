/* A running node: the host's loop of docs/module-interface.md. */
#include "node.h"

#include <string.h>

#include "bytes.h"

enum { CHANGED = 1, PERSIST = 2 };
enum { MOST_REFUSALS = 8, MOST_POLLS_A_STEP = 16 };

static uint64_t read_clock_us(hm_node *node) {
  const hm_port *port = &node->port;
  const uint64_t ticks = port->clock(port->context);
  if (port->clock_wraps || ticks > node->ticks) {
    const uint64_t elapsed = port->clock_wraps ? (uint32_t)(ticks - node->ticks) : ticks - node->ticks;
    node->now_us += elapsed * port->tick_us;
    node->ticks = ticks;
  }
  return node->now_us;
}

int32_t hm_node_call(hm_node *node, hm_call call) {
  if (node->trapped) return HM_E_TRAP;
  const int32_t result = hm_runtime_call(node->runtime, call, node->state_at, HM_HEAP_BASE);
  node->trapped = result == HM_E_TRAP;
  return result;
}

hm_status hm_node_drive(hm_node *node, hm_call call) {
  hm_put64(node->io + HM_IO_TIME, read_clock_us(node));
  const int32_t status = hm_node_call(node, call);
  if (status < 0) return (hm_status)status;
  if (status & CHANGED) node->changed = true;
  if (status & PERSIST) node->unsaved = true;
  return HM_OK;
}

/* For a module that broke the interface without trapping: it is no more to be trusted than one that did. */
static hm_status condemn(hm_node *node) {
  node->trapped = true;
  return HM_E_TRAP;
}

static hm_status take_entry(hm_node *node, hm_call call, hm_entry *entry) {
  const int32_t status = hm_node_call(node, call);
  if (status < 0) return (hm_status)status;
  entry->origin = hm_get16(node->io + HM_IO_PEER);
  entry->tag = hm_get32(node->io + HM_IO_TAG);
  entry->value = node->io + HM_IO_DATA;
  entry->length = hm_get32(node->io + HM_IO_LENGTH);
  return entry->length <= node->io_room ? HM_OK : condemn(node);
}

static hm_status save_if_required(hm_node *node) { return node->unsaved && node->port.save ? hm_save(node) : HM_OK; }

/* Whoever acts on a decision relies on it as a peer would, so it too waits for storage. A value that on_change publishes
 * joins the loop that is already running, which keeps the stack flat. */
static hm_status report_changes(hm_node *node) {
  if (!node->on_change || node->reporting) return HM_OK;
  node->reporting = true;
  hm_status status = HM_OK;
  while (node->changed && (status = save_if_required(node)) == HM_OK) {
    hm_entry entry;
    node->changed = take_entry(node, HM_CALL_NEXT_CHANGE, &entry) == HM_OK;
    if (node->changed) node->on_change(node->port.context, &entry);
  }
  node->reporting = false;
  return node->trapped ? HM_E_TRAP : status;
}

static hm_status hand_over(hm_node *node, hm_call call, const void *data, size_t length) {
  if (length > 0) memmove(node->io + HM_IO_DATA, data, length);
  hm_put32(node->io + HM_IO_LENGTH, (uint32_t)length);
  const hm_status status = hm_node_drive(node, call);
  if (status < 0) return status;
  /* The module has taken it. If storage has failed, hm_step will try again and say so. */
  return report_changes(node) == HM_E_TRAP ? HM_E_TRAP : HM_OK;
}

hm_status hm_publish(hm_node *node, const void *value, size_t length, uint32_t tag) {
  if (node->trapped) return HM_E_TRAP;
  if (length > node->io_room) return HM_E_BAD_VALUE;
  hm_put32(node->io + HM_IO_TAG, tag);
  return hand_over(node, HM_CALL_SUBMIT, value, length);
}

hm_status hm_receive(hm_node *node, const uint8_t *packet, size_t length) {
  if (node->trapped) return HM_E_TRAP;
  hm_envelope envelope;
  const hm_status status = hm_envelope_open(&envelope, packet, length, node->id, node->mtu, node->key);
  if (status == HM_E_ENVELOPE) node->stats.malformed++;
  if (status == HM_E_TAG) node->stats.bad_tags++;
  if (status < 0) return status;
  node->stats.received++;
  hm_put16(node->io + HM_IO_PEER, envelope.from);
  return hand_over(node, HM_CALL_RECEIVE, envelope.frame, envelope.length);
}

hm_status hm_read(hm_node *node, uint16_t origin, hm_entry *entry) {
  if (node->trapped) return HM_E_TRAP;
  hm_put16(node->io + HM_IO_PEER, origin);
  return take_entry(node, HM_CALL_READ, entry);
}

int32_t hm_counter(hm_node *node, uint32_t number) {
  if (node->trapped) return HM_E_TRAP;
  hm_put32(node->io + HM_IO_TAG, number);
  return hm_node_call(node, HM_CALL_COUNTER);
}

const hm_stats *hm_stats_of(const hm_node *node) { return &node->stats; }

hm_status hm_save(hm_node *node) {
  if (node->trapped) return HM_E_TRAP;
  if (!node->port.save) return HM_E_STORAGE;
  hm_snapshot_seal(node->snapshot, &node->owner, read_clock_us(node));
  if (!node->port.save(node->port.context, node->snapshot, hm_snapshot_bytes(&node->owner))) return HM_E_STORAGE;
  node->unsaved = false;
  node->stats.saves++;
  return HM_OK;
}

hm_status hm_suspend(hm_node *node, uint8_t *retained, size_t room) {
  if (node->trapped) return HM_E_TRAP;
  if (room < hm_snapshot_bytes(&node->owner)) return HM_E_ARGUMENT;
  const hm_status status = save_if_required(node);
  if (status < 0) return status;
  hm_snapshot_seal(node->snapshot, &node->owner, read_clock_us(node));
  memcpy(retained, node->snapshot, hm_snapshot_bytes(&node->owner));
  hm_stop(node);
  return HM_OK;
}

static hm_status fill_outbox(hm_node *node) {
  const hm_status status = hm_node_drive(node, HM_CALL_POLL);
  if (status < 0) return status;
  const hm_envelope envelope = {.from = node->id,
                                .to = hm_get16(node->io + HM_IO_PEER),
                                .frame = node->io + HM_IO_DATA,
                                .length = hm_get32(node->io + HM_IO_LENGTH)};
  if (envelope.length > node->mtu) return condemn(node);
  if (envelope.length > 0) node->outbox_bytes = hm_envelope_seal(node->outbox, &envelope, node->key);
  node->outbox_to = envelope.to;
  node->retry_at_us = 0;
  node->refusals = 0;
  return HM_OK;
}

static void offer_outbox(hm_node *node) {
  if (node->port.send(node->port.context, node->outbox_to, node->outbox, node->outbox_bytes)) {
    node->stats.sent++;
    node->outbox_bytes = 0;
    return;
  }
  node->stats.refused++;
  node->retry_at_us = node->now_us + node->frame_us;
  if (++node->refusals < MOST_REFUSALS) return;
  node->stats.abandoned++;
  node->outbox_bytes = 0;
}

/* Sets `idle` from the retry of a refused packet if there is one, and otherwise from the module's deadline. */
static hm_status plan_sleep(hm_node *node, hm_idle *idle) {
  uint64_t due_us = node->retry_at_us;
  int32_t may_doze = 0;
  if (node->outbox_bytes == 0) {
    may_doze = hm_node_call(node, HM_CALL_NEXT_DEADLINE);
    if (may_doze < 0) return (hm_status)may_doze;
    due_us = hm_get64(node->io + HM_IO_TIME);
  }
  const uint64_t now_us = read_clock_us(node);
  const uint64_t longest_us = node->port.clock_wraps ? (uint64_t)INT32_MAX * node->port.tick_us : HM_FOREVER;
  idle->quiescent = due_us == HM_FOREVER;
  idle->may_doze = may_doze == 1 && due_us > now_us;
  idle->sleep_us = due_us > now_us ? due_us - now_us : 0;
  if (idle->quiescent || idle->sleep_us > longest_us) idle->sleep_us = longest_us;
  return HM_OK;
}

static hm_status ask_to_retry(const hm_node *node, hm_idle *idle, hm_status status) {
  *idle = (hm_idle){.sleep_us = node->frame_us};
  return status;
}

hm_status hm_step(hm_node *node, hm_idle *idle) {
  for (int polls = 0;;) {
    hm_status status = report_changes(node);
    if (status == HM_OK) status = save_if_required(node);
    if (status == HM_OK) status = plan_sleep(node, idle);
    if (status < 0) return ask_to_retry(node, idle, status);
    if (idle->sleep_us > 0) return HM_OK;
    /* The retry covers a radio whose word that it is free never arrives. */
    if (node->port.ready && !node->port.ready(node->port.context)) return ask_to_retry(node, idle, HM_OK);

    if (node->outbox_bytes > 0) offer_outbox(node);
    else if (polls++ == MOST_POLLS_A_STEP) return HM_OK;
    else if ((status = fill_outbox(node)) < 0) return ask_to_retry(node, idle, status);
  }
}
