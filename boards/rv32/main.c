/* A node whose radio is its serial port. emulated-board.js is the other end.
 *
 * Messages are framed by SLIP (RFC 1055), and start with a letter. Numbers are little-endian.
 *   in    P packet      V tag:u32 value      ?
 *   out   P packet      C origin:u16 tag:u32 value      E text, and then the board stops
 *         A status:i32 text, in answer to V      S boot:u32 ram:u32 stack:u32 bad_tags:u32, at start and in answer to ? */
#include <string.h>
#include <unistd.h>

#include "../sdk/core/bytes.h"
#include "boot.h"
#include "flash.h"
#include "machine.h"
#include "provision.h"

enum { END = 0xc0, ESCAPE = 0xdb, ESCAPED_END = 0xdc, ESCAPED_ESCAPE = 0xdd };
enum { LARGEST_MESSAGE_BYTES = 256, EXIT_FAILED = 2 };

static hm_node *node;
static uint32_t frame_us, sent_at_us;

static void put_bytes(const void *bytes, size_t length) {
  for (const uint8_t *at = bytes; length > 0; at++, length--) {
    if (*at == END || *at == ESCAPE) serial_put(ESCAPE);
    serial_put(*at == END ? ESCAPED_END : *at == ESCAPE ? ESCAPED_ESCAPE : *at);
  }
}

static void put_message(char kind, const void *head, size_t head_bytes, const void *body, size_t body_bytes) {
  serial_put((uint8_t)kind);
  put_bytes(head, head_bytes);
  put_bytes(body, body_bytes);
  serial_put(END);
}

static void stop_unless_ok(hm_status status) {
  if (status == HM_OK) return;
  put_message('E', NULL, 0, hm_status_text(status), strlen(hm_status_text(status)));
  _exit(EXIT_FAILED);
}

static void report_status(void) {
  const hm_stats *stats = hm_stats_of(node);
  const uint32_t ram_bytes = (uint32_t)(arena_start - ram_start) + stats->arena_bytes;
  const uint32_t words[] = {stats->boot, ram_bytes, stack_peak_bytes(), stats->bad_tags};
  put_message('S', words, sizeof words, NULL, 0);
}

static void handle(const uint8_t *message, size_t length) {
  if (message[0] == 'P') hm_receive(node, message + 1, length - 1);
  if (message[0] == '?') report_status();
  if (message[0] == 'V' && length >= 5) {
    const int32_t status = hm_publish(node, message + 5, length - 5, hm_get32(message + 1));
    put_message('A', &status, sizeof status, hm_status_text(status), strlen(hm_status_text(status)));
  }
}

/* Reads until a message ends or the port runs dry. One that is too long is dropped whole. */
static void read_serial(void) {
  static uint8_t message[LARGEST_MESSAGE_BYTES];
  static size_t length;
  static bool escaped;
  int byte;
  while ((byte = serial_get()) >= 0 && byte != END) {
    const uint8_t plain = !escaped ? (uint8_t)byte : byte == ESCAPED_END ? END : ESCAPE;
    escaped = byte == ESCAPE;
    if (!escaped && length < sizeof message) message[length] = plain;
    if (!escaped && length <= sizeof message) length++;
  }
  if (byte != END) return;
  if (length > 0 && length <= sizeof message) handle(message, length);
  length = 0;
  escaped = false;
}

#pragma GCC diagnostic ignored "-Wunused-parameter"

static bool send_packet(void *context, uint16_t to, const uint8_t *packet, size_t length) {
  put_message('P', NULL, 0, packet, length);
  sent_at_us = machine_clock_us();
  return true;
}

/* A module's timing assumes a radio's pace. */
static bool is_ready(void *context) { return machine_clock_us() - sent_at_us >= frame_us; }
static uint64_t read_clock(void *context) { return machine_clock_us(); }
static uint32_t draw(void *context) { return machine_random(); }

static void on_change(void *context, const hm_entry *entry) {
  uint8_t head[6];
  hm_put16(head, entry->origin);
  hm_put32(head + 2, entry->tag);
  put_message('C', head, sizeof head, entry->value, entry->length);
}

static void start(void) {
  hm_setup setup = {
      .arena = arena_start,
      .arena_bytes = (size_t)(ram_end - arena_start),
      .port = {.send = send_packet,
               .ready = is_ready,
               .clock = read_clock,
               .clock_wraps = true,
               .random = draw,
               .save = flash_save,
               .load = flash_load},
      .on_change = on_change,
  };
  stop_unless_ok(provision_read(&setup, provision_start) ? hm_start(&node, &setup) : HM_E_BAD_CONFIG);
  frame_us = setup.config.frame_us;
  report_status();

  hm_entry entry;
  for (uint16_t origin = 0; origin < setup.config.capacity; origin++) {
    if (hm_read(node, origin, &entry) == HM_OK) on_change(NULL, &entry);
  }
}

int main(void) {
  machine_init();
  start();
  for (hm_idle idle;;) {
    stop_unless_ok(hm_step(node, &idle));
    machine_sleep(idle.sleep_us);
    read_serial();
  }
}
