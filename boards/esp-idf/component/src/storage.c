#include "storage.h"

#include <esp_log.h>
#include <nvs.h>
#include <nvs_flash.h>
#include <stdlib.h>

#define NODE_PARTITION "hm_node"
#define STATE_PARTITION "hm_state"
#define NAMESPACE "hushmesh"

enum { PROVISIONING_VERSION = 1 };

static const char *const TAG = "hushmesh";

static nvs_handle_t node, state;
/* NVS drops an entry that it finds damaged. A mark in the other partition tells that from a node that never ran. */
static uint8_t has_run;

static esp_err_t open_partition(const char *name, nvs_handle_t *handle) {
  const esp_err_t error = nvs_flash_init_partition(name);
  return error == ESP_OK ? nvs_open_from_partition(name, NAMESPACE, NVS_READWRITE, handle) : error;
}

/* Only protocols that do not discover their neighbours have any. */
static esp_err_t read_neighbours(hm_identity *identity) {
  size_t length;
  const esp_err_t error = nvs_get_blob(node, "neighbours", NULL, &length);
  if (error != ESP_OK) return error == ESP_ERR_NVS_NOT_FOUND ? ESP_OK : error;
  identity->neighbours = malloc(length);
  identity->neighbour_count = (uint16_t)(length / sizeof *identity->neighbours);
  return identity->neighbours ? nvs_get_blob(node, "neighbours", identity->neighbours, &length) : ESP_ERR_NO_MEM;
}

static esp_err_t read_identity(hm_identity *identity) {
  uint8_t version = 0;
  size_t key_bytes = HM_KEY_BYTES, label_bytes = HM_LABEL_BYTES;
  esp_err_t error = nvs_get_u8(node, "version", &version);
  if (error == ESP_OK && version != PROVISIONING_VERSION) error = ESP_ERR_INVALID_VERSION;
  if (error == ESP_OK) error = nvs_get_u16(node, "id", &identity->id);
  if (error == ESP_OK) error = nvs_get_u32(node, "shared_seed", &identity->shared_seed);
  if (error == ESP_OK) error = nvs_get_blob(node, "key", identity->key, &key_bytes);
  if (error == ESP_OK && key_bytes != HM_KEY_BYTES) error = ESP_ERR_NVS_INVALID_LENGTH;
  if (error == ESP_OK) error = nvs_get_blob(node, "label", identity->label, &label_bytes);
  return error == ESP_OK ? read_neighbours(identity) : error;
}

static esp_err_t open_state(hm_identity *identity) {
  nvs_get_u8(node, "has_run", &has_run);
  identity->ran_before = has_run;
  esp_err_t error = open_partition(STATE_PARTITION, &state);
  if (error != ESP_ERR_NVS_NO_FREE_PAGES && error != ESP_ERR_NVS_NEW_VERSION_FOUND) return error;
  /* Erasing is the only way on, and what is erased may have been a snapshot. */
  identity->ran_before = true;
  error = nvs_flash_erase_partition(STATE_PARTITION);
  return error == ESP_OK ? open_partition(STATE_PARTITION, &state) : error;
}

static esp_err_t explain(const char *partition, esp_err_t error) {
  if (error == ESP_ERR_NOT_FOUND) ESP_LOGE(TAG, "the partition table has no %s: see partitions.csv", partition);
  else if (error != ESP_OK) ESP_LOGE(TAG, "cannot open %s: %s", partition, esp_err_to_name(error));
  return error == ESP_ERR_NOT_FOUND ? ESP_ERR_INVALID_STATE : error;
}

esp_err_t hm_storage_open(hm_identity *identity) {
  esp_err_t error = open_partition(NODE_PARTITION, &node);
  if (error != ESP_OK) return explain(NODE_PARTITION, error);
  error = read_identity(identity);
  if (error == ESP_OK) return explain(STATE_PARTITION, open_state(identity));
  ESP_LOGE(TAG, "this board has no id and key (%s): run idf.py provision ID", esp_err_to_name(error));
  return ESP_ERR_NOT_FOUND;
}

/* NVS writes the new blob before it drops the old one, so a power cut leaves one of them. */
bool hm_storage_save(void *context, const uint8_t *snapshot, size_t length) {
  (void)context;
  if (nvs_set_blob(state, "snapshot", snapshot, length) != ESP_OK || nvs_commit(state) != ESP_OK) return false;
  if (!has_run) has_run = nvs_set_u8(node, "has_run", 1) == ESP_OK && nvs_commit(node) == ESP_OK;
  return has_run;
}

int32_t hm_storage_load(void *context, uint8_t *snapshot, size_t room) {
  (void)context;
  size_t length;
  esp_err_t error = nvs_get_blob(state, "snapshot", NULL, &length);
  if (error == ESP_OK && length <= room) error = nvs_get_blob(state, "snapshot", snapshot, &length);
  if (error == ESP_ERR_NVS_NOT_FOUND) return 0;
  return error == ESP_OK ? (int32_t)length : -1;
}
