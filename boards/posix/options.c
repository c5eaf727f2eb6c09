#include "options.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

enum { ESP_NOW_FRAME_US = 2536, DISCOVERY_SLOTS = 16, UNSET = 0xffff };

static const char USAGE[] =
    "Usage: hushmesh-node --module FILE --id N --capacity N [options]\n"
    "\n"
    "Runs a node over UDP: publishes lines of standard input, and prints changes as JSON lines.\n"
    "\n"
    "  --module FILE      such as dist/wasm/hush.wasm, or dist/wasm/linked/mo.wasm\n"
    "  --id N             this node's id, from 0\n"
    "  --capacity N       one more than the highest id; for agreement, the number of nodes\n"
    "  --port N           the UDP port to listen on (default: a free one)\n"
    "  --bind ADDRESS     the address to listen on (default: 127.0.0.1)\n"
    "  --peer HOST:PORT   a node in earshot: every frame goes to every peer (repeatable)\n"
    "  --neighbours IDS   such as 1,2, for protocols that do not discover them\n"
    "  --slots N          room in the neighbour table (default: 16, or the neighbours given)\n"
    "  --value-bytes N    the size of a value (default: 8)\n"
    "  --option SLOT=N    one of the protocol's own, by slot; times in microseconds (repeatable)\n"
    "  --fault-bound N    crashes to tolerate, for protocols that need to know (default: 0)\n"
    "  --shared-seed N    the same on every node: common coins and overlays (default: 0)\n"
    "  --frame-time TIME  how often a frame may leave; timing follows (default: 2536us)\n"
    "  --key-file FILE    the network key, as 64 hex digits\n"
    "  --state FILE       keep the node's state here, across restarts\n"
    "  --new              vouch that this node never ran, so that it votes without --state\n"
    "  --restarted        this node ran before and its state file is lost, so it must not vote again\n"
    "  --hex              input lines are hex digits, not text\n"
    "  --tagged           input lines start with a number and a space: an instance, or a deadline\n"
    "  --loss SHARE       drop this share of arriving frames, for testing\n";

static uint64_t whole(const char *flag, const char *text, uint64_t most) {
  uint64_t number;
  const char *rest = read_whole(text, most, &number);
  if (!rest || *rest) fail("%s: expected a whole number up to %" PRIu64 ", not \"%s\"", flag, most, text);
  return number;
}

static uint16_t half(const char *flag, const char *text) { return (uint16_t)whole(flag, text, UNSET - 1); }

static uint32_t microseconds(const char *text) {
  char *unit;
  const double amount = strtod(text, &unit);
  const double us = amount * (!strcmp(unit, "us") ? 1 : !strcmp(unit, "ms") ? 1e3 : !strcmp(unit, "s") ? 1e6 : 0);
  if (!(us >= 1 && us < UINT32_MAX)) fail("--frame-time: expected a time such as 2536us, 10ms or 1s, not \"%s\"", text);
  return (uint32_t)(us + 0.5);
}

static double share(const char *text) {
  char *unit;
  const double amount = strtod(text, &unit);
  const double part = !*unit ? amount : !strcmp(unit, "%") ? amount / 100 : -1;
  if (unit == text || !(part >= 0 && part <= 1)) fail("--loss: expected a share such as 0.2 or 20%%, not \"%s\"", text);
  return part;
}

static int by_id(const void *one, const void *other) { return *(const uint16_t *)one - *(const uint16_t *)other; }

static void add_neighbours(options *parsed, const char *list) {
  uint16_t *count = &parsed->config.neighbour_count;
  for (const char *rest = list; *rest; rest += *rest == ',') {
    uint64_t id;
    rest = read_whole(rest, UNSET - 1, &id);
    if (!rest) fail("--neighbours: expected ids such as 1,2, not \"%s\"", list);
    if (*count == MOST_NEIGHBOURS) fail("--neighbours: at most %d", MOST_NEIGHBOURS);
    parsed->neighbours[(*count)++] = (uint16_t)id;
  }
  qsort(parsed->neighbours, *count, sizeof *parsed->neighbours, by_id);
}

static void set_option(hm_config *config, const char *setting) {
  uint64_t slot;
  const char *rest = read_whole(setting, HM_OPTION_SLOTS - 1, &slot);
  if (!rest || *rest != '=') fail("--option: expected SLOT=N with a slot below %d, not \"%s\"", HM_OPTION_SLOTS, setting);
  config->options[slot] = whole("--option", rest + 1, ((uint64_t)1 << 48) - 1);
}

static void add_peer(options *parsed, const char *peer) {
  if (parsed->peer_count == MOST_PEERS) fail("--peer: at most %d", MOST_PEERS);
  parsed->peers[parsed->peer_count++] = peer;
}

static bool take_switch(options *parsed, const char *flag) {
  if (!strcmp(flag, "--new")) return parsed->is_new = true;
  if (!strcmp(flag, "--restarted")) return parsed->restarted = true;
  if (!strcmp(flag, "--hex")) return parsed->hex = true;
  if (!strcmp(flag, "--tagged")) return parsed->tagged = true;
  if (strcmp(flag, "--help") && strcmp(flag, "-h")) return false;
  fputs(USAGE, stdout);
  exit(0);
}

static void take_value(options *parsed, const char *flag, const char *value) {
  hm_config *config = &parsed->config;
  if (!value) fail("%s is not a flag, or needs a value. Try --help", flag);
  else if (!strcmp(flag, "--module")) parsed->module_file = value;
  else if (!strcmp(flag, "--id")) config->id = half(flag, value);
  else if (!strcmp(flag, "--capacity")) config->capacity = half(flag, value);
  else if (!strcmp(flag, "--port")) parsed->port = (uint16_t)whole(flag, value, UINT16_MAX);
  else if (!strcmp(flag, "--bind")) parsed->bind = value;
  else if (!strcmp(flag, "--peer")) add_peer(parsed, value);
  else if (!strcmp(flag, "--neighbours")) add_neighbours(parsed, value);
  else if (!strcmp(flag, "--slots")) config->slots = half(flag, value);
  else if (!strcmp(flag, "--value-bytes")) config->value_bytes = half(flag, value);
  else if (!strcmp(flag, "--option")) set_option(config, value);
  else if (!strcmp(flag, "--fault-bound")) config->fault_bound = half(flag, value);
  else if (!strcmp(flag, "--shared-seed")) config->shared_seed = (uint32_t)whole(flag, value, UINT32_MAX);
  else if (!strcmp(flag, "--frame-time")) config->frame_us = microseconds(value);
  else if (!strcmp(flag, "--key-file")) parsed->key_file = value;
  else if (!strcmp(flag, "--state")) parsed->state_file = value;
  else if (!strcmp(flag, "--loss")) parsed->loss = share(value);
  else fail("unknown flag %s. Try --help", flag);
}

void options_parse(options *parsed, int count, char **arguments) {
  hm_config *config = &parsed->config;
  parsed->bind = "127.0.0.1";
  *config = (hm_config){.id = UNSET,
                        .capacity = UNSET,
                        .slots = UNSET,
                        .neighbours = parsed->neighbours,
                        .value_bytes = 8,
                        .packet_bytes = PACKET_BYTES,
                        .frame_us = ESP_NOW_FRAME_US};
  for (int at = 1; at < count; at++) {
    char *flag = arguments[at], *equals = strchr(flag, '=');
    if (take_switch(parsed, flag)) continue;
    if (equals) *equals = '\0';
    take_value(parsed, flag, equals ? equals + 1 : arguments[++at]);
  }
  if (!parsed->module_file || config->id == UNSET || config->capacity == UNSET) {
    fail("--module, --id and --capacity are required. Try --help");
  }
  if (config->id >= config->capacity) fail("--id: expected less than the capacity, %d", config->capacity);
  if (parsed->is_new && parsed->restarted) fail("--new and --restarted contradict each other");
  if (config->slots == UNSET) config->slots = config->neighbour_count ? config->neighbour_count : DISCOVERY_SLOTS;
}
