/* Neighbours' MAC addresses. A packet sent to one is acknowledged and retried by the radio, as the simulator assumes.
 * ESP-NOW has room for 20 peers, so packets for any further neighbours go by broadcast, which needs no other address. */
#ifndef HM_ESP_PEERS_H
#define HM_ESP_PEERS_H

#include <esp_err.h>
#include <stdint.h>

/* After esp_now_init, which starts with no peers. */
esp_err_t hm_peers_reset(void);
/* Takes note of a packet that the node has accepted, and so has checked the tag of. */
void hm_peers_learn(const uint8_t *packet, const uint8_t *source);
/* For a neighbour that did not answer: its board may have been replaced. */
void hm_peers_forget(uint16_t id);
const uint8_t *hm_peers_address(uint16_t id);

#endif
