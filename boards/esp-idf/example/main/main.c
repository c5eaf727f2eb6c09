/* A sensor node: it publishes a reading as often as the scenario says, and logs what it hears from the others.
 * This file is yours: `hushmesh firmware` never changes it. */
#include <esp_log.h>
#include <esp_pm.h>
#include <esp_random.h>
#include <esp_timer.h>
#include <freertos/FreeRTOS.h>
#include <freertos/task.h>
#include <hushmesh_esp.h>
#include <nvs_flash.h>
#include <sdkconfig.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const TAG = "app";

/* Read your sensor here. This stand-in counts its readings in the first byte, and fills the rest at random. */
static void read_sensor(uint8_t *value, size_t length) {
  static uint8_t readings;
  esp_fill_random(value, length);
  value[0] = hm_scenario.binary ? value[0] & 1 : ++readings;
}

/* A node's new reading, this one's included, or the mesh's decision. */
static void on_change(void *context, const hm_entry *entry) {
  (void)context;
  char hex[2 * 16 + 1] = "";
  for (size_t at = 0; at < entry->length && 2 * at + 1 < sizeof hex; at++) sprintf(hex + 2 * at, "%02x", entry->value[at]);
  ESP_LOGI(TAG, "origin %d: %s", entry->origin, hex);
}

/* The radio keeps its calibration in the default partition. */
static void open_default_nvs(void) {
  esp_err_t error = nvs_flash_init();
  if (error == ESP_ERR_NVS_NO_FREE_PAGES || error == ESP_ERR_NVS_NEW_VERSION_FOUND) {
    ESP_ERROR_CHECK(nvs_flash_erase());
    error = nvs_flash_init();
  }
  ESP_ERROR_CHECK(error);
}

static void allow_light_sleep(void) {
#if CONFIG_FREERTOS_USE_TICKLESS_IDLE
  const esp_pm_config_t power = {
      .max_freq_mhz = CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ, .min_freq_mhz = CONFIG_XTAL_FREQ, .light_sleep_enable = true};
  ESP_ERROR_CHECK(esp_pm_configure(&power));
#endif
}

/* An hour at a time, since a long wait overflows the count of ticks. */
static void sleep_until(int64_t time_us) {
  const int64_t hour_us = 3600000000, tick_us = 1000000 / configTICK_RATE_HZ;
  for (int64_t left_us; (left_us = time_us - esp_timer_get_time()) > 0;) {
    vTaskDelay((TickType_t)((left_us < hour_us ? left_us : hour_us) / tick_us + 1));
  }
}

static void report(void) {
  const size_t length = hm_scenario.config.value_bytes;
  uint8_t *value = malloc(length);
  if (!value) return;
  read_sensor(value, length);
  const hm_status status = hm_esp_publish(value, length, 0);
  if (status != HM_OK) ESP_LOGW(TAG, "not published: %s", hm_status_text(status));
  free(value);
}

void app_main(void) {
  open_default_nvs();
  if (hm_esp_start(on_change, NULL) != ESP_OK) return;
  allow_light_sleep();

  report();
  if (hm_scenario.report_us == 0) return;
  const double lag_us = hm_scenario.spread_us * (esp_random() / 0x1p32);
  for (int64_t due_us = esp_timer_get_time() + (int64_t)lag_us;;) {
    due_us += (int64_t)hm_scenario.report_us;
    sleep_until(due_us);
    report();
  }
}
