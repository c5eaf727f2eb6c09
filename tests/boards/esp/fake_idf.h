/* As much of ESP-IDF as the component and the example call, in virtual time. Every ESP-IDF header stands for this one.
 * FAKE_IDF_VERSION picks the signatures of the ESP-NOW callbacks. */
#ifndef FAKE_IDF_H
#define FAKE_IDF_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define ESP_IDF_VERSION_VAL(major, minor, patch) ((major) * 10000 + (minor) * 100 + (patch))
#define ESP_IDF_VERSION FAKE_IDF_VERSION

typedef enum {
  ESP_FAIL = -1,
  ESP_OK,
  ESP_ERR_NO_MEM,
  ESP_ERR_INVALID_STATE,
  ESP_ERR_NOT_FOUND,
  ESP_ERR_INVALID_VERSION,
  ESP_ERR_NVS_NOT_FOUND,
  ESP_ERR_NVS_INVALID_LENGTH,
  ESP_ERR_NVS_NO_FREE_PAGES,
  ESP_ERR_NVS_NEW_VERSION_FOUND,
  ESP_ERR_WIFI_NOT_STARTED,
  ESP_ERR_ESPNOW_NO_MEM,
  ESP_ERR_ESPNOW_FULL,
  ESP_ERR_ESPNOW_EXIST
} esp_err_t;

#define ESP_LOGI(tag, format, ...) printf("log %s: " format "\n", tag, ##__VA_ARGS__)
#define ESP_LOGW ESP_LOGI
#define ESP_LOGE ESP_LOGI
/* A use that Espressif's documents forbid ends the board. */
#define REQUIRE(rule) ((rule) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #rule), abort()))
#define ESP_ERROR_CHECK(call) REQUIRE((call) == ESP_OK)
#define esp_err_to_name(error) ((void)(error), "an error")

/* The system. */

#define MALLOC_CAP_8BIT 0
#define heap_caps_aligned_alloc(alignment, size, kind) malloc(size)
#define heap_caps_free free
#define esp_restart abort
#define esp_random() ((uint32_t)mrand48())
#define esp_fill_random(bytes, length) for (size_t at = 0; at < (length); at++) ((uint8_t *)(bytes))[at] = esp_random()

typedef struct {
  const char *thread_name;
  size_t stack_size, prio;
} esp_pthread_cfg_t;
typedef struct {
  int max_freq_mhz, min_freq_mhz;
  bool light_sleep_enable;
} esp_pm_config_t;

static inline esp_err_t fake_accept(const void *settings) { return settings ? ESP_OK : ESP_FAIL; }
#define esp_pthread_get_default_config() ((esp_pthread_cfg_t){0})
#define esp_pthread_get_cfg fake_accept
#define esp_pthread_set_cfg fake_accept
#define esp_pm_configure fake_accept
int64_t esp_timer_get_time(void);

/* FreeRTOS: rtos.c. */

#define configTICK_RATE_HZ CONFIG_FREERTOS_HZ
#define portMAX_DELAY UINT32_MAX
#define pdTRUE 1
typedef uint32_t TickType_t;
typedef struct task *TaskHandle_t;
typedef struct queue *QueueHandle_t, *SemaphoreHandle_t;

QueueHandle_t xQueueCreate(size_t room, size_t item_bytes);
int xQueueSend(QueueHandle_t queue, const void *item, TickType_t ticks);
int xQueueReceive(QueueHandle_t queue, void *item, TickType_t ticks);
SemaphoreHandle_t xSemaphoreCreateMutex(void);
#define xSemaphoreCreateBinary() xQueueCreate(1, 0)
#define xSemaphoreGive(semaphore) xQueueSend(semaphore, "", 0)
#define xSemaphoreTake(semaphore, ticks) xQueueReceive(semaphore, &(char){0}, ticks)
TaskHandle_t xTaskGetCurrentTaskHandle(void);
void vTaskDelay(TickType_t ticks);

/* NVS: nvs.c. */

#define NVS_READWRITE 1
typedef const char *nvs_handle_t;
esp_err_t nvs_flash_init_partition(const char *partition);
esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *bytes, size_t *length);
esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *bytes, size_t length);
esp_err_t nvs_flash_erase_partition(const char *partition);
#define nvs_flash_init() ESP_OK
#define nvs_flash_erase() ESP_OK
#define nvs_commit fake_accept
#define nvs_open_from_partition(partition, space, mode, handle) (*(handle) = (partition), ESP_OK)
#define nvs_get_u8(handle, key, number) nvs_get_blob(handle, key, number, &(size_t){1})
#define nvs_get_u16(handle, key, number) nvs_get_blob(handle, key, number, &(size_t){2})
#define nvs_get_u32(handle, key, number) nvs_get_blob(handle, key, number, &(size_t){4})
#define nvs_set_u8(handle, key, number) nvs_set_blob(handle, key, &(uint8_t){number}, 1)

/* Wi-Fi and ESP-NOW: wifi.c. */

enum { ESP_NOW_ETH_ALEN = 6, ESP_NOW_MAX_TOTAL_PEER_NUM = 20, ESP_NOW_MAX_DATA_LEN = 250 };
enum { WIFI_IF_STA, WIFI_MODE_STA, WIFI_STORAGE_RAM, WIFI_PS_NONE, WIFI_SECOND_CHAN_NONE };
typedef enum { ESP_NOW_SEND_SUCCESS, ESP_NOW_SEND_FAIL } esp_now_send_status_t;
typedef int wifi_init_config_t;
typedef struct {
  uint8_t peer_addr[ESP_NOW_ETH_ALEN];
  int ifidx;
} esp_now_peer_info_t;

#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 0, 1)
typedef struct {
  uint8_t *src_addr;
} esp_now_recv_info_t;
typedef void (*esp_now_recv_cb_t)(const esp_now_recv_info_t *info, const uint8_t *bytes, int length);
#define FAKE_SOURCE(address) (&(esp_now_recv_info_t){address})
#else
typedef void (*esp_now_recv_cb_t)(const uint8_t *source, const uint8_t *bytes, int length);
#define FAKE_SOURCE(address) (address)
#endif
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0)
typedef struct fake_send_info esp_now_send_info_t;
typedef void (*esp_now_send_cb_t)(const esp_now_send_info_t *info, esp_now_send_status_t status);
#else
typedef void (*esp_now_send_cb_t)(const uint8_t *destination, esp_now_send_status_t status);
#endif

#define WIFI_INIT_CONFIG_DEFAULT() 0
#define esp_event_loop_create_default() ESP_ERR_INVALID_STATE
#define esp_wifi_init fake_accept
#define esp_wifi_set_storage(storage) ESP_OK
#define esp_wifi_set_mode(mode) ESP_OK
#define esp_wifi_set_ps(saving) ESP_OK
#define esp_wifi_set_channel(channel, second) fake_if_started()
#define esp_wifi_set_max_tx_power(quarter_dbm) fake_if_started()
esp_err_t fake_if_started(void);
esp_err_t esp_wifi_start(void);
esp_err_t esp_wifi_stop(void);
esp_err_t esp_now_init(void);
esp_err_t esp_now_deinit(void);
esp_err_t esp_now_register_recv_cb(esp_now_recv_cb_t callback);
esp_err_t esp_now_register_send_cb(esp_now_send_cb_t callback);
esp_err_t esp_now_add_peer(const esp_now_peer_info_t *peer);
esp_err_t esp_now_del_peer(const uint8_t *address);
esp_err_t esp_now_send(const uint8_t *address, const uint8_t *bytes, size_t length);

/* What main.c drives the fake with. */

void app_main(void);
void fake_start_task(void *(*run)(void *), void *argument);
/* Runs the tasks until that time, or until one calls fake_pause. */
void fake_run(int64_t until_us);
void fake_pause(void);
void fake_spend(int64_t us);
void fake_receive(uint8_t *source, const uint8_t *bytes, int length);
void fake_complete(bool delivered);
extern unsigned fake_refusals, fake_wakings;

#endif
