/* A node over UDP for Linux gateways, in the manner of `hushmesh node`. */
#define _GNU_SOURCE
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "files.h"
#include "input.h"
#include "text.h"
#include "udp.h"

/* The system gives memory only to the pages that are touched. */
enum { ARENA_BYTES = 256 << 20, LARGEST_MODULE_BYTES = 1 << 20 };
/* State that the module did not ask to persist is saved this long after a value changes. */
enum { SAVE_DELAY_US = 1000000 };

static options flags;
static uint64_t clock_origin_us, radio_free_us, save_at_us = HM_FOREVER;
static volatile sig_atomic_t must_stop;

static uint64_t read_us(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (uint64_t)time.tv_sec * 1000000 + (uint64_t)time.tv_nsec / 1000;
}

/* Starts at the wall clock, so that time spent switched off has passed for the module too, but is never set back. */
static uint64_t now_us(void) { return clock_origin_us + read_us(CLOCK_MONOTONIC); }

#pragma GCC diagnostic ignored "-Wunused-parameter"

static uint64_t read_clock(void *context) { return now_us(); }

static uint32_t draw(void *context) {
  uint32_t word;
  if (getentropy(&word, sizeof word) != 0) fail("cannot get a random seed: %s", strerror(errno));
  return word;
}

/* A module's timing assumes a radio's pace. */
static bool is_ready(void *context) { return now_us() >= radio_free_us; }

static bool send_packet(void *context, uint16_t to, const uint8_t *packet, size_t length) {
  radio_free_us = now_us() + flags.config.frame_us;
  return udp_send(packet, length);
}

static bool save(void *context, const uint8_t *snapshot, size_t length) {
  if (!file_replace(flags.state_file, snapshot, length)) {
    fail("%s: cannot save the state: %s", flags.state_file, strerror(errno));
  }
  save_at_us = HM_FOREVER;
  return true;
}

static int32_t load(void *context, uint8_t *snapshot, size_t room) {
  const int32_t length = file_read(flags.state_file, snapshot, room);
  if (length < 0 && errno == ENOENT) return 0;
  if (length < 0) fail("%s: %s", flags.state_file, strerror(errno));
  /* An empty file is a torn snapshot, not a new node. */
  return length > 0 ? length : 1;
}

static void print_change(void *context, const hm_entry *entry) {
  printf("{\"origin\":%d,\"hex\":\"", entry->origin);
  for (size_t at = 0; at < entry->length; at++) printf("%02x", entry->value[at]);
  printf("\",\"tag\":%" PRIu32 "}\n", entry->tag);
  fflush(stdout);
  if (flags.state_file && save_at_us == HM_FOREVER) save_at_us = now_us() + SAVE_DELAY_US;
}

static void ask_to_stop(int signal) { must_stop = 1; }

static size_t read_or_fail(const char *path, void *bytes, size_t room) {
  const int32_t length = file_read(path, bytes, room);
  if (length < 0 || (size_t)length > room) fail("%s: %s", path, strerror(length < 0 ? errno : EFBIG));
  return (size_t)length;
}

static const uint8_t *read_key(uint8_t *key) {
  char digits[1024];
  if (read_hex(digits, read_or_fail(flags.key_file, digits, sizeof digits), key, HM_KEY_BYTES) != HM_KEY_BYTES) {
    fail("%s: expected a key of 64 hex digits, as from \"openssl rand -hex 32\"", flags.key_file);
  }
  return key;
}

static hm_node *start(void) {
  static uint8_t module[LARGEST_MODULE_BYTES];
  static uint64_t arena[ARENA_BYTES / sizeof(uint64_t)];
  uint8_t key[HM_KEY_BYTES];
  const hm_setup setup = {
      .module = module,
      .module_bytes = read_or_fail(flags.module_file, module, sizeof module),
      .arena = arena,
      .arena_bytes = sizeof arena,
      .config = flags.config,
      .port = {.send = send_packet,
               .ready = is_ready,
               .clock = read_clock,
               .random = draw,
               .save = flags.state_file ? save : NULL,
               .load = flags.state_file ? load : NULL},
      .key = flags.key_file ? read_key(key) : NULL,
      .on_change = print_change,
      .ran_before = flags.restarted || (!flags.state_file && !flags.is_new),
  };
  hm_node *node;
  const hm_status status = hm_start(&node, &setup);
  if (status < 0) fail("%s: %s", flags.module_file, hm_status_text(status));
  const hm_boot boot = hm_stats_of(node)->boot;
  if (boot == HM_BOOT_TORN || boot == HM_BOOT_FOREIGN) {
    fail("%s: the snapshot %s. Start the node as before, or move the file away and start it with --restarted",
         flags.state_file, boot == HM_BOOT_TORN ? "is torn" : "belongs to another protocol, node or configuration");
  }
  return node;
}

static void receive(hm_node *node) {
  uint8_t packet[PACKET_BYTES + 1];
  const long length = udp_receive(packet, sizeof packet);
  if (length < 0 || (flags.loss > 0 && draw(NULL) < flags.loss * 0x1p32)) return;
  if (hm_receive(node, packet, (size_t)length) == HM_E_TAG && hm_stats_of(node)->bad_tags == 1) {
    note("dropped a frame with a wrong tag: its sender has another key, or none");
  }
}

/* Signals arrive only inside ppoll, so none is missed between the test and the wait. */
static void run(hm_node *node, int socket) {
  sigset_t stops, others;
  sigemptyset(&stops);
  sigaddset(&stops, SIGINT);
  sigaddset(&stops, SIGTERM);
  sigprocmask(SIG_BLOCK, &stops, &others);
  signal(SIGINT, ask_to_stop);
  signal(SIGTERM, ask_to_stop);

  while (!must_stop) {
    input_publish(node, &flags);
    hm_idle idle;
    const hm_status status = hm_step(node, &idle);
    if (status < 0) fail("%s", hm_status_text(status));
    if (now_us() >= save_at_us) hm_save(node);

    const uint64_t wait_us = idle.sleep_us < SAVE_DELAY_US ? idle.sleep_us : SAVE_DELAY_US;
    const struct timespec wait = {(time_t)(wait_us / 1000000), (long)(wait_us % 1000000 * 1000)};
    struct pollfd watched[] = {{socket, POLLIN, 0}, {input_is_wanted() ? STDIN_FILENO : -1, POLLIN, 0}};
    ppoll(watched, 2, &wait, &others);
    if (watched[0].revents) receive(node);
    if (watched[1].revents) input_read();
    /* A wait that ends at once lets no signal in. */
    sigprocmask(SIG_SETMASK, &others, NULL);
    sigprocmask(SIG_BLOCK, &stops, NULL);
  }
}

int main(int count, char **arguments) {
  options_parse(&flags, count, arguments);
  clock_origin_us = read_us(CLOCK_REALTIME) - read_us(CLOCK_MONOTONIC);
  hm_node *node = start();
  uint16_t port;
  const int socket = udp_open(&flags, &port);
  note("node %d is listening on %s port %d", flags.config.id, flags.bind, port);

  hm_entry entry;
  for (uint16_t origin = 0; origin < flags.config.capacity; origin++) {
    if (hm_read(node, origin, &entry) == HM_OK) print_change(NULL, &entry);
  }
  run(node, socket);

  if (flags.state_file) hm_save(node);
  const hm_stats *stats = hm_stats_of(node);
  note("stopped. Datagrams: %" PRIu32 " sent, %" PRIu32 " received, %" PRIu32 " malformed, %" PRIu32 " with a wrong tag",
       stats->sent, stats->received, stats->malformed, stats->bad_tags);
  hm_stop(node);
  return input_had_bad_line() ? EXIT_BAD_INPUT : 0;
}
