#include "radio.h"

#include <esp_event.h>
#include <esp_idf_version.h>
#include <esp_log.h>
#include <esp_timer.h>
#include <esp_wifi.h>
#include <freertos/FreeRTOS.h>
#include <freertos/queue.h>
#include <sdkconfig.h>
#include <stdatomic.h>
#include <string.h>

#include "hushmesh.h"
#include "peers.h"

/* What each callback is told of the other party changed, in ESP-IDF 5.0.1 and in 5.5. */
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 0, 1)
typedef esp_now_recv_info_t receive_info;
#define SOURCE_OF(info) ((info)->src_addr)
#else
typedef uint8_t receive_info;
#define SOURCE_OF(info) (info)
#endif
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0)
typedef esp_now_send_info_t send_info;
#else
typedef uint8_t send_info;
#endif

#define TRY(call)                      \
  do {                                 \
    const esp_err_t error = (call);    \
    if (error != ESP_OK) return error; \
  } while (0)

/* A send whose callback is this late has lost it. Seven tries of a full frame, with their backoffs, take under 80 ms. */
#define SEND_TIMEOUT_US 100000
/* A driver that has completed no send in so many tries is restarted. */
#define MOST_FAILURES 16
#define RESTART_US 1000000
/* Well within a TickType_t at any tick rate. */
#define LONGEST_WAIT_US 3600000000u

typedef enum { IDLE, IN_FLIGHT, DELIVERED, UNANSWERED } send_state;

static const char *const TAG = "hushmesh";

/* The callbacks run in the Wi-Fi task, and touch only these two. */
static QueueHandle_t inbox;
static _Atomic send_state sending;

static bool is_on;
static uint64_t wake_us, start_at_us, send_deadline_us;
static uint16_t sending_to;
static unsigned failures;

static uint64_t now_us(void) { return (uint64_t)esp_timer_get_time(); }

/* If the inbox is full, the node's thread is about to wake anyway. */
void hm_radio_nudge(void) {
  static const hm_packet EMPTY;
  xQueueSend(inbox, &EMPTY, 0);
}

static void on_receive(const receive_info *info, const uint8_t *bytes, int length) {
  /* ESP-NOW 2 delivers up to 1,470 bytes. */
  if (length <= 0 || length > ESP_NOW_MAX_DATA_LEN) return;
  hm_packet packet = {.length = (uint8_t)length};
  memcpy(packet.source, SOURCE_OF(info), sizeof packet.source);
  memcpy(packet.bytes, bytes, packet.length);
  xQueueSend(inbox, &packet, 0);
}

static void on_sent(const send_info *info, esp_now_send_status_t status) {
  (void)info;
  send_state expected = IN_FLIGHT;
  atomic_compare_exchange_strong(&sending, &expected, status == ESP_NOW_SEND_SUCCESS ? DELIVERED : UNANSWERED);
  hm_radio_nudge();
}

/* The driver holds a power lock from start to stop, so this is what lets the chip sleep. */
static void turn_off(void) {
  esp_now_deinit();
  esp_wifi_stop();
  is_on = false;
  sending = IDLE;
  failures = 0;
}

static esp_err_t start_driver(void) {
  TRY(esp_wifi_start());
  TRY(esp_wifi_set_channel(CONFIG_HUSHMESH_CHANNEL, WIFI_SECOND_CHAN_NONE));
  TRY(esp_wifi_set_max_tx_power(4 * CONFIG_HUSHMESH_TX_POWER_DBM));
  TRY(esp_now_init());
  TRY(esp_now_register_recv_cb(on_receive));
  TRY(esp_now_register_send_cb(on_sent));
  return hm_peers_reset();
}

static esp_err_t turn_on(void) {
  const uint64_t began_us = now_us();
  const esp_err_t error = start_driver();
  is_on = error == ESP_OK;
  if (is_on) {
    wake_us = now_us() - began_us;
    return ESP_OK;
  }
  ESP_LOGE(TAG, "cannot start the radio: %s", esp_err_to_name(error));
  turn_off();
  start_at_us = now_us() + RESTART_US;
  return error;
}

esp_err_t hm_radio_open(void) {
  inbox = xQueueCreate(CONFIG_HUSHMESH_INBOX_PACKETS, sizeof(hm_packet));
  if (!inbox) return ESP_ERR_NO_MEM;
  /* The driver posts its events there. The application may have made it already. */
  const esp_err_t loop = esp_event_loop_create_default();
  if (loop != ESP_OK && loop != ESP_ERR_INVALID_STATE) return loop;
  const wifi_init_config_t config = WIFI_INIT_CONFIG_DEFAULT();
  TRY(esp_wifi_init(&config));
  TRY(esp_wifi_set_storage(WIFI_STORAGE_RAM));
  TRY(esp_wifi_set_mode(WIFI_MODE_STA));
  /* The protocol says when the receiver may be off, not the driver. */
  TRY(esp_wifi_set_ps(WIFI_PS_NONE));
  return turn_on();
}

/* Takes the outcome of the last send, and returns how much longer it may be awaited. */
static uint64_t settle_send(void) {
  const send_state state = sending;
  const uint64_t time_us = now_us();
  if (state == IN_FLIGHT && time_us < send_deadline_us) return send_deadline_us - time_us;
  if (state == IN_FLIGHT) failures++;
  if (state == DELIVERED || state == UNANSWERED) failures = 0;
  if (state == UNANSWERED) hm_peers_forget(sending_to);
  sending = IDLE;
  return 0;
}

uint64_t hm_radio_keep(bool on) {
  const uint64_t busy_us = settle_send();
  if (busy_us > 0) return busy_us;
  const bool is_stuck = failures >= MOST_FAILURES;
  if (is_stuck) ESP_LOGW(TAG, "the radio has stopped sending: restarting it");
  if (is_on && (!on || is_stuck)) turn_off();
  if (is_on || !on) return HM_FOREVER;

  const uint64_t time_us = now_us();
  if (time_us < start_at_us) return start_at_us - time_us;
  turn_on();
  return 0;
}

bool hm_radio_is_on(void) { return is_on; }
uint64_t hm_radio_wake_us(void) { return wake_us; }

bool hm_radio_ready(void *context) {
  (void)context;
  return is_on && settle_send() == 0;
}

bool hm_radio_send(void *context, uint16_t to, const uint8_t *packet, size_t length) {
  (void)context;
  /* First, since the callback can come before esp_now_send returns. */
  sending = IN_FLIGHT;
  sending_to = to;
  send_deadline_us = now_us() + SEND_TIMEOUT_US;
  if (esp_now_send(hm_peers_address(to), packet, length) == ESP_OK) return true;
  sending = IDLE;
  failures++;
  return false;
}

bool hm_radio_wait(hm_packet *packet, uint64_t timeout_us) {
  const uint64_t wait_us = timeout_us < LONGEST_WAIT_US ? timeout_us : LONGEST_WAIT_US;
  /* Rounded up: to wait no ticks would be to spin. */
  const TickType_t ticks = (TickType_t)((wait_us * configTICK_RATE_HZ + 999999) / 1000000);
  return xQueueReceive(inbox, packet, ticks) == pdTRUE && packet->length > 0;
}
