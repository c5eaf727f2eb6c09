/* Two NVS partitions: hm_node, which `idf.py provision` writes, and hm_state for the snapshot. They are apart so that
 * provisioning a board again keeps what its node has promised. */
#ifndef HM_ESP_STORAGE_H
#define HM_ESP_STORAGE_H

#include <esp_err.h>

#include "hushmesh.h"

/* A label is cut to this many bytes. */
#define HM_LABEL_BYTES 64

typedef struct {
  uint16_t id;
  uint32_t shared_seed;
  uint8_t key[HM_KEY_BYTES];
  char label[HM_LABEL_BYTES + 1];
  uint16_t *neighbours; /* On the heap, or NULL. */
  uint16_t neighbour_count;
  bool ran_before;
} hm_identity;

/* Fills a zeroed `identity`, and logs why if it cannot. ESP_ERR_NOT_FOUND: the board is not provisioned. */
esp_err_t hm_storage_open(hm_identity *identity);

/* The storage's half of an hm_port. */
bool hm_storage_save(void *context, const uint8_t *snapshot, size_t length);
int32_t hm_storage_load(void *context, uint8_t *snapshot, size_t room);

#endif
