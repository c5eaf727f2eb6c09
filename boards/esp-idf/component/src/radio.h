/* ESP-NOW. But for hm_radio_nudge, all of it belongs to the node's thread. */
#ifndef HM_ESP_RADIO_H
#define HM_ESP_RADIO_H

#include <esp_err.h>
#include <esp_now.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint8_t source[ESP_NOW_ETH_ALEN];
  uint8_t length;
  uint8_t bytes[ESP_NOW_MAX_DATA_LEN];
} hm_packet;

/* Leaves the radio on, unless it fails. */
esp_err_t hm_radio_open(void);
/* Turns the radio on or off, and restarts a driver that has stopped sending. Returns how soon to call it again. */
uint64_t hm_radio_keep(bool on);
bool hm_radio_is_on(void);
/* How long the radio last took to come on. */
uint64_t hm_radio_wake_us(void);

/* The radio's half of an hm_port. */
bool hm_radio_ready(void *context);
bool hm_radio_send(void *context, uint16_t to, const uint8_t *packet, size_t length);

/* Waits for a packet. False after `timeout_us`, when a send completes, or when nudged. */
bool hm_radio_wait(hm_packet *packet, uint64_t timeout_us);
void hm_radio_nudge(void);

#endif
