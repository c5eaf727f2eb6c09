/* hushmesh on ESP-IDF: one node over ESP-NOW, on a thread of its own. See docs/esp32.md. */
#ifndef HUSHMESH_ESP_H
#define HUSHMESH_ESP_H

#include <esp_err.h>

#include "hushmesh.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What every node of a mesh shares. */
typedef struct {
  const uint8_t *module;
  size_t module_bytes;
  size_t arena_bytes;
  hm_config config; /* The id, neighbours and shared seed come from NVS. */

  /* For the application: what the scenario's nodes publish. */
  bool binary;        /* The only values are the bytes 0 and 1. */
  uint64_t report_us; /* A new value this often. 0: only one. */
  uint64_t spread_us; /* Each node's reports lag by a time of its own, up to this. */
} hm_esp_scenario;

/* `hushmesh firmware` defines it, in scenario.c. */
extern const hm_esp_scenario hm_scenario;

/* Runs on the node's thread, so keep it short. It may call hm_esp_publish. */
typedef void (*hm_esp_on_change)(void *context, const hm_entry *entry);

/* Takes Wi-Fi over and starts the node. Call it once, after nvs_flash_init. `on_change` may be NULL. A failure is logged
 * with its reason and leaves the radio off; ESP_ERR_NOT_FOUND means that the board is not provisioned. */
esp_err_t hm_esp_start(hm_esp_on_change on_change, void *context);

/* The rest may be called from any task, but not from an interrupt. They wait for the node's thread. */

/* As hm_publish. HM_E_TRAP if no node runs. */
hm_status hm_esp_publish(const void *value, size_t length, uint32_t tag);
/* Runs `action` on the node's thread, where it may use hm_read, hm_counter and hm_stats_of. False if no node runs. */
bool hm_esp_with_node(void (*action)(hm_node *node, void *context), void *context);

#ifdef __cplusplus
}
#endif
#endif
