#include "peers.h"

#include <esp_now.h>
#include <string.h>

#include "hushmesh.h"

enum { FROM_AT = 1, TO_AT = 3 };

typedef struct {
  uint16_t id;
  uint8_t address[ESP_NOW_ETH_ALEN];
} peer;

static const uint8_t EVERYONE[ESP_NOW_ETH_ALEN] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};

/* The broadcast address takes one place. */
static peer peers[ESP_NOW_MAX_TOTAL_PEER_NUM - 1];
static size_t count;

static uint16_t id_at(const uint8_t *bytes) { return (uint16_t)(bytes[0] | bytes[1] << 8); }

static peer *find(uint16_t id) {
  for (size_t at = 0; at < count; at++) {
    if (peers[at].id == id) return &peers[at];
  }
  return NULL;
}

static esp_err_t add(const uint8_t *address) {
  esp_now_peer_info_t info = {.ifidx = WIFI_IF_STA};
  memcpy(info.peer_addr, address, sizeof info.peer_addr);
  return esp_now_add_peer(&info);
}

esp_err_t hm_peers_reset(void) {
  count = 0;
  return add(EVERYONE);
}

void hm_peers_learn(const uint8_t *packet, const uint8_t *source) {
  const uint16_t id = id_at(packet + FROM_AT);
  /* Protocols that only broadcast need no peers. */
  if (id_at(packet + TO_AT) == HM_BROADCAST || find(id)) return;
  if (count == sizeof peers / sizeof *peers || add(source) != ESP_OK) return;
  peers[count].id = id;
  memcpy(peers[count++].address, source, ESP_NOW_ETH_ALEN);
}

void hm_peers_forget(uint16_t id) {
  peer *known = find(id);
  if (!known) return;
  esp_now_del_peer(known->address);
  *known = peers[--count];
}

const uint8_t *hm_peers_address(uint16_t id) {
  const peer *known = find(id);
  return known ? known->address : EVERYONE;
}
