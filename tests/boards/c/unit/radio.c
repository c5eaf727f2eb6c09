/* Packets in and out, and the clock. */
#include "unit.h"

/* Leaves in other.packet a broadcast from node 1, and starts node 0. */
static void hear_from_other(const uint8_t *key, const uint8_t *other_key) {
  board_init(&one, "puppet", 0);
  board_init(&other, "puppet", 1);
  one.setup.key = key;
  other.setup.key = other_key;
  start_puppet(&one);
  start_puppet(&other);
  puppet_time_us(&other);
}

TEST(no_packet_with_a_flipped_bit_or_another_length_reaches_the_module) {
  hear_from_other(KEY, KEY);
  for (size_t bit = 0; bit < 8 * other.packet_bytes; bit++) {
    other.packet[bit / 8] ^= 1 << bit % 8;
    CHECK(board_receive(&one, other.packet, other.packet_bytes) < 0);
    other.packet[bit / 8] ^= 1 << bit % 8;
  }
  for (size_t length = 0; length <= PACKET_BYTES; length++) {
    if (length != other.packet_bytes) CHECK(board_receive(&one, other.packet, length) < 0);
  }
  CHECK(hm_counter(one.node, FRAMES) == 0 && hm_stats_of(one.node)->received == 0);
  CHECK(board_receive(&one, other.packet, other.packet_bytes) == HM_OK && hm_counter(one.node, FRAMES) == 1);
}

TEST(a_packet_under_another_key_does_not_reach_the_module) {
  uint8_t key[HM_KEY_BYTES];
  memcpy(key, KEY, sizeof key);
  key[HM_KEY_BYTES - 1] ^= 1;
  hear_from_other(KEY, key);
  CHECK(board_receive(&one, other.packet, other.packet_bytes) == HM_E_TAG);
  CHECK(hm_counter(one.node, FRAMES) == 0 && hm_stats_of(one.node)->bad_tags == 1);
}

TEST(a_packet_without_a_tag_does_not_reach_a_keyed_module) {
  hear_from_other(KEY, NULL);
  CHECK(board_receive(&one, other.packet, other.packet_bytes) < 0 && hm_counter(one.node, FRAMES) == 0);
}

TEST(an_open_node_checks_the_version_destination_and_length) {
  hear_from_other(NULL, NULL);
  uint8_t packet[PACKET_BYTES + 1] = {1, 1, 0, 0, 0};
  CHECK(board_receive(&one, packet, 5) == HM_E_ENVELOPE && board_receive(&one, packet, sizeof packet) == HM_E_ENVELOPE);
  CHECK(board_receive(&one, packet, PACKET_BYTES) == HM_OK);
  packet[3] = 2;
  CHECK(board_receive(&one, packet, 6) == HM_E_NOT_ADDRESSED);
  packet[0] = 2;
  CHECK(board_receive(&one, packet, 6) == HM_E_ENVELOPE);
  CHECK(hm_counter(one.node, FRAMES) == 1 && hm_stats_of(one.node)->malformed == 3);
  CHECK(hm_publish(one.node, packet, sizeof packet, 0) == HM_E_BAD_VALUE);
}

TEST(a_refused_packet_is_offered_again_a_frame_time_later) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  one.refuses = true;
  CHECK(puppet_time_us(&one) == 0 && board_saw(&one, "R"));
  CHECK(one.idle.sleep_us == FRAME_US && !one.idle.quiescent && !one.idle.may_doze);
  one.refuses = false;
  one.ticks = FRAME_US - 1;
  CHECK(board_step(&one) == HM_OK && board_saw(&one, "") && one.idle.sleep_us == 1);
  one.ticks++;
  CHECK(board_step(&one) == HM_OK && board_saw(&one, "S") && one.idle.quiescent && hm_counter(one.node, POLLS) == 1);
}

TEST(a_packet_is_given_up_after_eight_refusals) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  one.refuses = true;
  for (puppet_time_us(&one); !one.idle.quiescent; board_step(&one)) one.ticks += one.idle.sleep_us;
  const hm_stats *stats = hm_stats_of(one.node);
  CHECK(board_saw(&one, "RRRRRRRR") && stats->refused == 8 && stats->abandoned == 1 && stats->sent == 0);
}

TEST(no_frame_is_built_while_the_radio_is_busy) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  one.is_busy = true;
  CHECK(order(&one, SEND, 0) == HM_OK && board_step(&one) == HM_OK);
  CHECK(hm_counter(one.node, POLLS) == 0 && one.idle.sleep_us == FRAME_US);
  one.is_busy = false;
  one.ticks = 99;
  CHECK(board_step(&one) == HM_OK && hm_get64(one.packet + 5) == 99);
}

TEST(a_step_returns_although_the_module_always_has_more) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  CHECK(order(&one, CHATTER, 0) == HM_OK && board_step(&one) == HM_OK);
  CHECK(hm_stats_of(one.node)->sent == 16 && one.idle.sleep_us == 0);
}

TEST(the_receiver_may_be_off_only_when_the_module_says_so) {
  board_init(&one, "puppet", 0);
  start_puppet(&one);
  CHECK(order(&one, SEND, 500) == HM_OK && board_step(&one) == HM_OK && one.idle.sleep_us == 500 && !one.idle.may_doze);
  CHECK(order(&one, DOZE, 700) == HM_OK && board_step(&one) == HM_OK && one.idle.sleep_us == 700 && one.idle.may_doze);
}

TEST(a_millisecond_clock_of_32_bits_is_widened_through_every_wrap) {
  board_init(&one, "puppet", 0);
  one.setup.port.tick_us = 1000;
  one.setup.port.clock_wraps = true;
  uint64_t true_ms = one.ticks = UINT32_MAX - 1;
  start_puppet(&one);
  CHECK(order(&one, SEND, 5000) == HM_OK);
  true_ms += 3;
  one.ticks = (uint32_t)true_ms;
  CHECK(board_step(&one) == HM_OK && one.idle.sleep_us == 2000);
  /* A silent node that sleeps as it is told, and oversleeps a little, for years. */
  CHECK(puppet_time_us(&one) == 1000 * true_ms);
  for (int wake = 0; wake < 100; wake++) {
    CHECK(one.idle.quiescent && one.idle.sleep_us < 1000ull * UINT32_MAX);
    true_ms += one.idle.sleep_us / 1000 + 12345;
    one.ticks = (uint32_t)true_ms;
    CHECK(board_step(&one) == HM_OK);
  }
  CHECK(puppet_time_us(&one) == 1000 * true_ms);
}

TEST(time_stands_still_while_a_clock_that_was_set_back_catches_up) {
  board_init(&one, "puppet", 0);
  one.ticks = 9000;
  start_puppet(&one);
  one.ticks = 10;
  CHECK(puppet_time_us(&one) == 9000);
  one.ticks = 9001;
  CHECK(puppet_time_us(&one) == 9001);
}
