/* Drives the SDK from the file `script`, through its public interface, and writes all that comes out to `transcript`.
 * ../support/script.js writes the one and predicts the other. On RV32, lines that start with # give what it cost. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "../../../boards/rv32/provision.h"
#include "../../../boards/sdk/core/bytes.h"

#ifdef __riscv
#include "../../../boards/rv32/boot.h"
static uint32_t instructions(void) {
  uint32_t count;
  __asm__ volatile("rdinstret %0" : "=r"(count) : : "memory");
  return count;
}
#else
static uint32_t instructions(void) { return 0; }
static void stack_paint(void) {}
static uint32_t stack_peak_bytes(void) { return 0; }
#endif

enum { STORE, START, PUBLISH, RECEIVE, POLL, FINISH };
enum { TIME_AT = 0, ACTION_AT = 8, NUMBER_AT = 12, LENGTH_AT = 16, HEADER_BYTES = 20 };
enum { ROOM_BYTES = 1 << 20 };

static uint64_t arena[ROOM_BYTES / 8], data_words[ROOM_BYTES / 8];
static uint8_t *const data = (uint8_t *)data_words;
static uint8_t stored[ROOM_BYTES];
/* wasm3 goes on pointing into the module's bytes. */
static uint32_t provision[1 << 15];
static char text[1 << 16];
static uint32_t stored_bytes, text_bytes, seed;
static int script, transcript;

static hm_setup setup;
static hm_node *node;
static uint64_t now_us;
static bool radio_is_free;
/* Moved on by the time that the port spends printing, which is not the SDK's. */
static uint32_t meter_start;

static void flush(void) {
  if (write(transcript, text, text_bytes) != (ssize_t)text_bytes) _exit(3);
  text_bytes = 0;
}

static void put(char letter) {
  if (text_bytes == sizeof text) flush();
  text[text_bytes++] = letter;
}

static void line(const char *name) {
  for (put('\n'); *name; name++) put(*name);
}

static void number(int64_t value) {
  uint64_t size = value < 0 ? -(uint64_t)value : (uint64_t)value, unit = 1;
  put(' ');
  if (value < 0) put('-');
  while (size / unit >= 10) unit *= 10;
  for (; unit > 0; unit /= 10) put((char)('0' + size / unit % 10));
}

static void hex(const uint8_t *bytes, size_t length) {
  put(' ');
  for (size_t at = 0; at < 2 * length; at++) put("0123456789abcdef"[bytes[at / 2] >> (at % 2 ? 0 : 4) & 15]);
}

static void print_entry(const char *name, const hm_entry *entry) {
  line(name);
  number(entry->origin);
  number(entry->tag);
  hex(entry->value, entry->length);
}

#pragma GCC diagnostic ignored "-Wunused-parameter"

static void on_change(void *context, const hm_entry *entry) {
  const uint32_t before = instructions();
  print_entry("change", entry);
  meter_start += instructions() - before;
}

static bool send_packet(void *context, uint16_t to, const uint8_t *packet, size_t length) {
  const uint32_t before = instructions();
  line("send");
  number(to);
  hex(packet, length);
  radio_is_free = false;
  meter_start += instructions() - before;
  return true;
}

static bool save(void *context, const uint8_t *snapshot, size_t length) {
  const uint32_t before = instructions();
  line("save");
  hex(snapshot + length - 4, 4);
  meter_start += instructions() - before;
  return true;
}

static int32_t load(void *context, uint8_t *snapshot, size_t room) {
  if (stored_bytes <= room) memcpy(snapshot, stored, stored_bytes);
  return (int32_t)stored_bytes;
}

static bool is_ready(void *context) { return radio_is_free; }
static uint64_t clock_us(void *context) { return now_us; }
static uint32_t draw(void *context) { return seed; }

static hm_status start(uint32_t arena_bytes) {
  setup = (hm_setup){
      .arena = arena,
      .arena_bytes = arena_bytes,
      .on_change = on_change,
      .port = {.send = send_packet, .ready = is_ready, .clock = clock_us, .random = draw, .save = save, .load = load}};
  return provision_read(&setup, (const uint8_t *)provision) ? hm_start(&node, &setup) : HM_E_ARGUMENT;
}

static void finish(uint32_t counters) {
  const hm_stats stats = *hm_stats_of(node);
  hm_entry entry;
  for (uint16_t origin = 0; origin < setup.config.capacity; origin++) {
    if (hm_read(node, origin, &entry) == HM_OK) print_entry("read", &entry);
  }
  line("counters");
  for (uint32_t which = 0; which < counters; which++) number(hm_counter(node, which));
  line("snapshot");
  if (hm_suspend(node, stored, sizeof stored) == HM_OK) hex(stored, stats.state_bytes + HM_SNAPSHOT_OVERHEAD_BYTES);
  stored_bytes = 0;
  line("#memory");
  number(stats.arena_bytes);
  number(stack_peak_bytes());
}

/* Each action ends as a board's loop would, with a step. Only for POLL is the radio free, and then for one packet. */
static void act(uint32_t action, uint32_t argument, uint32_t length) {
  hm_status status = HM_OK;
  hm_idle idle;
  seed = argument;
  radio_is_free = action == POLL;
  if (action == START) memcpy(provision, data + 4, sizeof provision);
  if (action == START) stack_paint();
  meter_start = instructions();
  if (action == START) status = start(hm_get32(data) ? hm_get32(data) : sizeof arena);
  if (action == PUBLISH) status = hm_publish(node, data, length, argument);
  if (action == RECEIVE) status = hm_receive(node, data, length);
  hm_status stepped = node ? hm_step(node, &idle) : status;
  while (stepped == HM_OK && radio_is_free && idle.sleep_us == 0) stepped = hm_step(node, &idle);
  const uint32_t cost = instructions() - meter_start;

  line(status < 0 ? "refused" : "done");
  if (stepped < 0) {
    line(hm_status_text(stepped));
    flush();
    _exit(0);
  }
  number(idle.quiescent ? -1 : (int64_t)idle.sleep_us);
  number(idle.may_doze);
  line("#instructions");
  number(cost);
}

int main(void) {
  script = open("script", O_RDONLY);
  transcript = open("transcript", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  for (uint8_t header[HEADER_BYTES]; read(script, header, sizeof header) == sizeof header;) {
    const uint32_t action = hm_get32(header + ACTION_AT), length = hm_get32(header + LENGTH_AT);
    now_us = hm_get64(header + TIME_AT);
    if (length > ROOM_BYTES) return 2;
    if (length > 0 && read(script, action == STORE ? stored : data, length) != (ssize_t)length) return 2;
    if (action == STORE) stored_bytes = length;
    else if (action == FINISH) finish(hm_get32(header + NUMBER_AT));
    else act(action, hm_get32(header + NUMBER_AT), length);
  }
  flush();
  return 0;
}
