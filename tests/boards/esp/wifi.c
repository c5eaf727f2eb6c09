/* ESP-NOW as esp_now.h and its guide describe it. Each packet and each change of power is a line of output. */
#include <string.h>

#include "fake_idf.h"

enum { START_US = 3000 };

static bool is_started, is_initialised;
static esp_now_recv_cb_t on_receive;
static esp_now_send_cb_t on_sent;
static uint8_t peers[ESP_NOW_MAX_TOTAL_PEER_NUM][ESP_NOW_ETH_ALEN];
static size_t peer_count;
unsigned fake_refusals;

static uint8_t *find(const uint8_t *address) {
  for (size_t at = 0; at < peer_count; at++) {
    if (memcmp(peers[at], address, ESP_NOW_ETH_ALEN) == 0) return peers[at];
  }
  return NULL;
}

static esp_err_t power(bool on) {
  if (on != is_started) printf("radio %d %lld\n", on, (long long)esp_timer_get_time());
  is_started = on;
  if (on) fake_spend(START_US);
  return ESP_OK;
}

esp_err_t fake_if_started(void) { return is_started ? ESP_OK : ESP_ERR_WIFI_NOT_STARTED; }
esp_err_t esp_wifi_start(void) { return power(true); }

esp_err_t esp_wifi_stop(void) {
  REQUIRE(!is_initialised);
  return power(false);
}

esp_err_t esp_now_init(void) {
  REQUIRE(is_started);
  is_initialised = true;
  return ESP_OK;
}

esp_err_t esp_now_deinit(void) {
  is_initialised = false;
  on_receive = NULL;
  on_sent = NULL;
  peer_count = 0;
  return ESP_OK;
}

esp_err_t esp_now_register_recv_cb(esp_now_recv_cb_t callback) {
  REQUIRE(is_initialised);
  on_receive = callback;
  return ESP_OK;
}

esp_err_t esp_now_register_send_cb(esp_now_send_cb_t callback) {
  REQUIRE(is_initialised);
  on_sent = callback;
  return ESP_OK;
}

esp_err_t esp_now_add_peer(const esp_now_peer_info_t *peer) {
  REQUIRE(is_initialised);
  if (find(peer->peer_addr)) return ESP_ERR_ESPNOW_EXIST;
  if (peer_count == ESP_NOW_MAX_TOTAL_PEER_NUM) return ESP_ERR_ESPNOW_FULL;
  memcpy(peers[peer_count++], peer->peer_addr, ESP_NOW_ETH_ALEN);
  return ESP_OK;
}

esp_err_t esp_now_del_peer(const uint8_t *address) {
  uint8_t *peer = find(address);
  REQUIRE(peer != NULL);
  memmove(peer, peers[--peer_count], ESP_NOW_ETH_ALEN);
  return ESP_OK;
}

static void print_hex(const uint8_t *bytes, size_t length) {
  putchar(' ');
  for (size_t at = 0; at < length; at++) printf("%02x", bytes[at]);
}

esp_err_t esp_now_send(const uint8_t *address, const uint8_t *bytes, size_t length) {
  REQUIRE(is_initialised && find(address) && length <= ESP_NOW_MAX_DATA_LEN);
  if (fake_refusals > 0) {
    fake_refusals--;
    return ESP_ERR_ESPNOW_NO_MEM;
  }
  printf("send");
  print_hex(address, ESP_NOW_ETH_ALEN);
  print_hex(bytes, length);
  putchar('\n');
  fake_pause();
  return ESP_OK;
}

void fake_receive(uint8_t *source, const uint8_t *bytes, int length) {
  if (on_receive) on_receive(FAKE_SOURCE(source), bytes, length);
}

void fake_complete(bool delivered) {
  if (on_sent) on_sent(NULL, delivered ? ESP_NOW_SEND_SUCCESS : ESP_NOW_SEND_FAIL);
}
