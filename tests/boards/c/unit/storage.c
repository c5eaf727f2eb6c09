/* Snapshots, resets and deep sleep. */
#include "unit.h"

static uint8_t retained[256];

static hm_boot reboot(void) {
  CHECK(board_start(&one) == HM_OK);
  return hm_stats_of(one.node)->boot;
}

/* The puppet has had one order, which storage holds. */
static void promise(void) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  CHECK(order(&one, PROMISE, 0) == HM_OK && board_step(&one) == HM_OK && board_saw(&one, "WCS"));
}

static bool has_lost_its_state(void) { return hm_counter(one.node, RESTARTED) == 1 && hm_counter(one.node, ORDERS) == 0; }

TEST(a_new_node_saves_before_its_first_frame) {
  board_init(&one, "puppet", 0);
  CHECK(reboot() == HM_BOOT_FIRST && hm_counter(one.node, RESTARTED) == 0);
  puppet_time_us(&one);
  CHECK(board_saw(&one, "WS"));
}

TEST(while_storage_fails_no_frame_leaves_and_no_change_is_reported) {
  promise();
  one.storage_fails = true;
  CHECK(order(&one, PROMISE, 0) == HM_OK && board_step(&one) == HM_E_STORAGE && one.idle.sleep_us == FRAME_US);
  CHECK(hm_suspend(one.node, retained, sizeof retained) == HM_E_STORAGE && board_saw(&one, ""));
  one.storage_fails = false;
  CHECK(board_step(&one) == HM_OK && board_saw(&one, "WCS"));
}

TEST(storage_that_cannot_be_read_is_not_taken_for_empty) {
  promise();
  one.storage_fails = true;
  CHECK(board_start(&one) == HM_E_STORAGE);
}

TEST(a_reset_resumes_from_storage_and_time_goes_on_from_there) {
  promise();
  one.ticks = 5000;
  CHECK(hm_save(one.node) == HM_OK);
  one.ticks = 7;
  CHECK(reboot() == HM_BOOT_RESUMED && hm_counter(one.node, ORDERS) == 1 && hm_counter(one.node, RESUMES) == 1);
  one.ticks += 10;
  CHECK(puppet_time_us(&one) == 5010);
}

TEST(a_node_without_storage_runs_and_can_be_told_that_it_ran_before) {
  board_init(&one, "puppet", 0);
  one.setup.port.save = NULL;
  one.setup.port.load = NULL;
  one.setup.ran_before = true;
  CHECK(reboot() == HM_BOOT_LOST && has_lost_its_state() && hm_save(one.node) == HM_E_STORAGE);
  CHECK(order(&one, PROMISE, 0) == HM_OK && board_step(&one) == HM_OK && board_saw(&one, "CS"));
}

TEST(a_snapshot_with_any_flipped_bit_or_cut_anywhere_is_torn) {
  promise();
  const size_t whole = one.stored_bytes;
  for (size_t bit = 0; bit < 8 * whole; bit++) {
    one.stored[bit / 8] ^= 1 << bit % 8;
    CHECK(reboot() == HM_BOOT_TORN && has_lost_its_state());
    one.stored[bit / 8] ^= 1 << bit % 8;
  }
  while (--one.stored_bytes > 0) CHECK(reboot() == HM_BOOT_TORN && has_lost_its_state());
  one.stored_bytes = whole;
  CHECK(reboot() == HM_BOOT_RESUMED);
}

TEST(a_snapshot_of_another_format_module_node_or_size_is_foreign) {
  promise();
  /* The magic, the version, the module, the configuration, the top of the time and the length. */
  for (const int *at = (const int[]){0, 4, 8, 12, 23, 24, -1}; *at >= 0; at++) {
    one.stored[*at] ^= 2;
    reseal(one.stored, one.stored_bytes);
    CHECK(reboot() == HM_BOOT_FOREIGN && has_lost_its_state());
    one.stored[*at] ^= 2;
  }
  reseal(one.stored, one.stored_bytes);
  CHECK(reboot() == HM_BOOT_RESUMED);
  one.setup.config.id = 1;
  CHECK(reboot() == HM_BOOT_FOREIGN);
  one.stored_bytes = STORAGE_BYTES;
  CHECK(reboot() == HM_BOOT_FOREIGN && board_step(&one) == HM_OK && reboot() == HM_BOOT_RESUMED);
}

/* After a second order, which storage does not hold, and which is due at 61 s. The clock starts again at 0. */
static void sleep_deeply(uint64_t slept_us) {
  promise();
  one.ticks = 1000000;
  CHECK(order(&one, DOZE, 60000000) == HM_OK);
  const size_t needed = hm_stats_of(one.node)->state_bytes + HM_SNAPSHOT_OVERHEAD_BYTES;
  CHECK(hm_suspend(one.node, retained, needed - 1) == HM_E_ARGUMENT && hm_suspend(one.node, retained, needed) == HM_OK);
  CHECK(board_step(&one) == HM_E_TRAP && board_saw(&one, ""));
  memset(one.setup.arena, 0xa5, one.setup.arena_bytes);
  one.node = NULL;
  one.ticks = 0;
  one.setup.retained = retained;
  one.setup.retained_bytes = sizeof retained;
  one.setup.slept_us = slept_us;
}

TEST(after_deep_sleep_a_node_goes_on_exactly_and_writes_no_flash) {
  sleep_deeply(59000000);
  CHECK(reboot() == HM_BOOT_WOKEN && hm_counter(one.node, ORDERS) == 2 && hm_counter(one.node, RESUMES) == 0);
  CHECK(board_step(&one) == HM_OK && one.idle.sleep_us == 1000000 && board_saw(&one, ""));
}

TEST(a_reset_after_waking_does_not_take_the_retained_state_for_current) {
  sleep_deeply(0);
  CHECK(reboot() == HM_BOOT_WOKEN && reboot() == HM_BOOT_RESUMED);
}

TEST(torn_retained_state_gives_way_to_storage) {
  sleep_deeply(0);
  retained[40] ^= 1;
  CHECK(reboot() == HM_BOOT_RESUMED && hm_counter(one.node, ORDERS) == 1);
}

static void publish_again(void *context, const hm_entry *entry) {
  static int depth;
  (void)entry;
  CHECK(++depth == 1);
  if (hm_counter(one.node, ORDERS) < 1000) CHECK(order(context, PROMISE, 0) == HM_OK);
  depth--;
}

TEST(a_change_may_publish_without_the_stack_growing) {
  board_init(&one, "puppet", 0);
  one.setup.on_change = publish_again;
  start_puppet(&one);
  CHECK(order(&one, PROMISE, 0) == HM_OK && hm_counter(one.node, ORDERS) == 1000);
}
