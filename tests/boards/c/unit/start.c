/* Starting, memory and traps. */
#include "unit.h"

static hm_status start_of(const char *module) {
  hm_stop(one.node);
  free(one.setup.arena);
  free((void *)one.setup.module);
  board_init(&one, module, 0);
  const hm_status status = board_start(&one);
  CHECK((one.node != NULL) == (status == HM_OK));
  return status;
}

TEST(a_module_of_another_version_or_shape_is_refused) {
  CHECK(start_of("puppet-version") == HM_E_VERSION);
  CHECK(start_of("puppet-missing") == HM_E_MODULE);
  CHECK(start_of("puppet-signature") == HM_E_MODULE);
  CHECK(start_of("puppet-import") == HM_E_MODULE);
  CHECK(start_of("puppet-layout") == HM_E_MODULE);
  CHECK(start_of("puppet-stillborn") == HM_E_TRAP);
  CHECK(start_of("puppet") == HM_OK);
}

TEST(a_module_that_is_cut_short_anywhere_is_refused) {
  board_init(&one, "puppet", 0);
  const hm_setup whole = one.setup;
  for (size_t length = 0; length < whole.module_bytes; length++) {
    uint8_t *part = memcpy(malloc(length), whole.module, length);
    one.setup.module = part;
    one.setup.module_bytes = length;
    CHECK(board_start(&one) == HM_E_MODULE);
    free(part);
  }
  one.setup = whole;
}

#define CHECK_START(edit, status) (one.setup.edit, CHECK(board_start(&one) == (status) && !one.node), one.setup = good)

TEST(a_bad_setup_is_refused_with_its_reason) {
  board_init(&one, "hush", 0);
  const hm_setup good = one.setup;
  CHECK_START(module = NULL, HM_E_ARGUMENT);
  CHECK_START(arena = (char *)good.arena + 4, HM_E_ARGUMENT);
  CHECK_START(port.send = NULL, HM_E_ARGUMENT);
  CHECK_START(port.clock = NULL, HM_E_ARGUMENT);
  CHECK_START(port.random = NULL, HM_E_ARGUMENT);
  CHECK_START(port.load = NULL, HM_E_ARGUMENT);
  CHECK_START(config.neighbour_count = 1, HM_E_ARGUMENT);
  CHECK_START(config.id = 4, HM_E_BAD_CONFIG);
  CHECK_START(config.capacity = 65535, HM_E_OVER_LIMIT);
  CHECK_START(config.packet_bytes = 5, HM_E_MTU_TOO_SMALL);
  CHECK_START(config.packet_bytes = 12, HM_E_MTU_TOO_SMALL);
  CHECK_START(config.packet_bytes = UINT32_MAX, HM_E_OVER_LIMIT);
  CHECK(board_start(&one) == HM_OK);
}

static hm_status start_within(size_t arena_bytes) {
  hm_stop(one.node);
  one.node = NULL;
  free(one.setup.arena);
  one.setup.arena = malloc(one.setup.arena_bytes = arena_bytes);
  return board_start(&one);
}

static void starve(const char *module, uint32_t stride) {
  CHECK(start_of(module) == HM_OK);
  const uint32_t needed = hm_stats_of(one.node)->arena_bytes;
  for (uint32_t size = 1; size < needed; size += stride) CHECK(start_within(size) == HM_E_ARENA);
  CHECK(start_within(needed) == HM_OK);
}

TEST(wherever_the_arena_runs_out_the_start_fails_cleanly) {
  starve("puppet", 8);
  starve("hush", 104);
}

TEST(no_whole_page_is_allocated_and_what_lies_beyond_the_state_traps) {
  CHECK(start_of("puppet") == HM_OK && hm_stats_of(one.node)->arena_bytes < 16384);
  CHECK(order(&one, LOAD, 300) == HM_OK);
  CHECK(order(&one, LOAD, 512) == HM_E_TRAP);
}

TEST(a_state_of_more_than_a_page_works) {
  board_init(&one, "hush", 9999);
  one.setup.config.capacity = 10000;
  CHECK(board_start(&one) == HM_OK && hm_stats_of(one.node)->state_bytes > 2 * 65536);
  hm_entry entry;
  CHECK(hm_publish(one.node, "the last", 8, 0) == HM_OK && hm_read(one.node, 9999, &entry) == HM_OK);
  CHECK(entry.length == 8 && memcmp(entry.value, "the last", 8) == 0);
}

TEST(every_kind_of_trap_is_final_until_the_next_start) {
  board_init(&one, "puppet", 0);
  for (const char *trap = (const char[]){UNREACHABLE, DIVIDE, RECURSE, 0}; *trap; trap++) {
    start_puppet(&one);
    CHECK(order(&one, SEND, 0) == HM_OK && order(&one, *trap, 0) == HM_E_TRAP);
    hm_entry entry;
    CHECK(board_step(&one) == HM_E_TRAP && order(&one, SEND, 0) == HM_E_TRAP);
    CHECK(board_receive(&one, (const uint8_t *)"\1\1\0\0\0x", 6) == HM_E_TRAP);
    CHECK(hm_read(one.node, 0, &entry) == HM_E_TRAP && hm_counter(one.node, 0) == HM_E_TRAP);
    CHECK(hm_save(one.node) == HM_E_TRAP && hm_suspend(one.node, other.stored, STORAGE_BYTES) == HM_E_TRAP);
    CHECK(board_saw(&one, ""));
  }
}

TEST(a_frame_over_the_mtu_counts_as_a_trap) {
  CHECK(start_of("puppet") == HM_OK && order(&one, OVERFILL, 0) == HM_OK);
  CHECK(board_step(&one) == HM_E_TRAP && one.packet_bytes == 0);
}

static void pass_packets(board *from, board *to) {
  from->ticks += FRAME_US;
  from->packet_bytes = 0;
  CHECK(board_step(from) == HM_OK);
  if (from->packet_bytes > 0) CHECK(hm_receive(to->node, from->packet, from->packet_bytes) == HM_OK);
}

static void start_pair(void) {
  board_init(&one, "hush", 0);
  board_init(&other, "hush", 1);
  one.setup.key = other.setup.key = KEY;
  CHECK(board_start(&one) == HM_OK && board_start(&other) == HM_OK);
}

TEST(two_nodes_converge_and_fall_silent_without_allocating) {
  start_pair();
  const unsigned long at_start = allocations;
  CHECK(at_start > 0 && hm_publish(one.node, "21.5 deg", 8, 0) == HM_OK);
  for (int turn = 0; !one.idle.quiescent || !other.idle.quiescent; turn++) {
    CHECK(turn < 100000);
    pass_packets(&one, &other);
    pass_packets(&other, &one);
  }
  hm_entry entry;
  CHECK(hm_read(other.node, 0, &entry) == HM_OK && memcmp(entry.value, "21.5 deg", 8) == 0);
  CHECK(hm_read(other.node, 2, &entry) == HM_E_ABSENT && hm_save(other.node) == HM_OK);
  CHECK(other.idle.sleep_us == HM_FOREVER && allocations == at_start);
}

TEST(a_node_outlives_the_arena_of_one_that_started_before_it) {
  start_pair();
  hm_stop(one.node);
  free(one.setup.arena);
  CHECK(hm_publish(other.node, "21.5 deg", 8, 0) == HM_OK && board_step(&other) == HM_OK);
  hm_stop(other.node);
  CHECK(board_step(&other) == HM_E_TRAP);
}
