#include "provision.h"

#include "../sdk/core/bytes.h"
#include "../sdk/core/envelope.h"

enum { VERSION = 1, HEADER_BYTES = 16 };

bool provision_read(hm_setup *setup, const uint8_t *block) {
  if (hm_get32(block) != VERSION) return false;
  const uint8_t *fields = block + HEADER_BYTES;
  const uint8_t *key = fields + hm_get32(block + 4);
  setup->module = key + hm_get32(block + 8);
  setup->module_bytes = hm_get32(block + 12);
  setup->key = setup->module > key ? key : NULL;
  setup->ran_before = fields[1] & 1;

  hm_config *config = &setup->config;
  config->id = hm_get16(fields + 2);
  config->capacity = hm_get16(fields + 4);
  config->slots = hm_get16(fields + 6);
  config->neighbour_count = hm_get16(fields + 8);
  config->value_bytes = hm_get16(fields + 10);
  config->packet_bytes = hm_get32(fields + 12) + hm_envelope_overhead(setup->key);
  config->shared_seed = hm_get32(fields + 20);
  config->frame_us = hm_get32(fields + 24);
  config->fault_bound = hm_get16(fields + 28);
  for (int slot = 0; slot < HM_OPTION_SLOTS; slot++) config->options[slot] = hm_get64(fields + 32 + 8 * slot);
  config->neighbours = (const uint16_t *)(const void *)(fields + 128);
  return true;
}
