/* The node's thread, and how other tasks reach it. */
#include <esp_heap_caps.h>
#include <esp_log.h>
#include <esp_pthread.h>
#include <esp_random.h>
#include <esp_system.h>
#include <esp_timer.h>
#include <freertos/FreeRTOS.h>
#include <freertos/semphr.h>
#include <freertos/task.h>
#include <mbedtls/platform_util.h>
#include <pthread.h>
#include <sdkconfig.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "hushmesh_esp.h"
#include "peers.h"
#include "radio.h"
#include "storage.h"

/* A wait ends on a tick, so it may overrun by one. */
#define TICK_US (1000000 / configTICK_RATE_HZ)
#define STORAGE_RETRY_US 1000000

typedef struct {
  void (*action)(hm_node *node, void *context);
  void *context;
} request;

typedef struct {
  hm_setup setup;
  esp_err_t error;
} launch;

typedef struct {
  const void *value;
  size_t length;
  uint32_t tag;
  hm_status status;
} publication;

static const char *const TAG = "hushmesh";

static hm_node *node;
static void *arena;
static TaskHandle_t _Atomic node_task;
/* Callers take turns to set `pending`, and wait for `served`. */
static SemaphoreHandle_t turn, served;
static const request *_Atomic pending;

static uint64_t read_clock(void *context) {
  (void)context;
  return (uint64_t)esp_timer_get_time();
}

/* True randomness only while the radio is on, which it is at start. */
static uint32_t draw(void *context) {
  (void)context;
  return esp_random();
}

/* The scenario's size is for the runtime as sdkconfig.defaults sets it up. Other settings need more. */
static hm_status start_in_arena(hm_setup *setup) {
  for (setup->arena_bytes = hm_scenario.arena_bytes;; setup->arena_bytes += setup->arena_bytes / 4) {
    setup->arena = arena = heap_caps_aligned_alloc(8, setup->arena_bytes, MALLOC_CAP_8BIT);
    if (!arena) return HM_E_ARENA;
    const hm_status status = hm_start(&node, setup);
    if (status != HM_OK) heap_caps_free(arena);
    if (status != HM_E_ARENA) return status;
  }
}

static esp_err_t start_node(hm_setup *setup, const char *label) {
  static const char *const BOOTS[] = {[HM_BOOT_FIRST] = "first boot",
                                      [HM_BOOT_RESUMED] = "resumed",
                                      [HM_BOOT_LOST] = "its state is lost",
                                      [HM_BOOT_TORN] = "its state was damaged",
                                      [HM_BOOT_FOREIGN] = "its state was of another scenario or id"};
  const hm_status status = start_in_arena(setup);
  if (status != HM_OK) {
    ESP_LOGE(TAG, "cannot start node %d in %u B: %s", setup->config.id, (unsigned)setup->arena_bytes,
             status == HM_E_ARENA ? "the heap has no such block" : hm_status_text(status));
    return status == HM_E_ARENA ? ESP_ERR_NO_MEM : ESP_FAIL;
  }
  const hm_stats *stats = hm_stats_of(node);
  ESP_LOGI(TAG, "node %d (%s): %s; arena %u of %u B", setup->config.id, label, BOOTS[stats->boot],
           (unsigned)stats->arena_bytes, (unsigned)setup->arena_bytes);
  return ESP_OK;
}

static esp_err_t set_up(hm_setup *setup) {
  hm_identity identity = {0};
  esp_err_t error = hm_storage_open(&identity);
  if (error == ESP_OK && (error = hm_radio_open()) != ESP_OK) {
    ESP_LOGE(TAG, "cannot set Wi-Fi up: %s", esp_err_to_name(error));
  }
  if (error == ESP_OK) {
    hm_config *config = &setup->config;
    config->id = identity.id;
    config->shared_seed = identity.shared_seed;
    config->neighbours = identity.neighbours;
    config->neighbour_count = identity.neighbour_count;
    if (config->slots == 0) config->slots = identity.neighbour_count;
    setup->key = identity.key;
    setup->ran_before = identity.ran_before;
    error = start_node(setup, identity.label);
  }
  if (error != ESP_OK) hm_radio_keep(false);
  free(identity.neighbours);
  mbedtls_platform_zeroize(&identity, sizeof identity);
  return error;
}

static void receive(const hm_packet *packet) {
  const hm_status status = hm_receive(node, packet->bytes, packet->length);
  if (status == HM_OK) hm_peers_learn(packet->bytes, packet->source);
  if (status == HM_E_TAG && hm_stats_of(node)->bad_tags == 1) {
    ESP_LOGW(TAG, "dropped a frame with a wrong tag: its sender has another key, or none");
  }
}

/* Lets the node send what is due, and returns how long it may be left alone. */
static hm_idle step(void) {
  static hm_status last;
  hm_idle idle;
  const hm_status status = hm_step(node, &idle);
  if (status != HM_OK && status != last) ESP_LOGE(TAG, "%s", hm_status_text(status));
  last = status;
  if (status == HM_E_TRAP) esp_restart();
  if (status == HM_E_STORAGE) idle.sleep_us = STORAGE_RETRY_US;
  return idle;
}

/* Dozes if the node may, but has the radio on again by the node's deadline. Returns how long to wait. */
static uint64_t power_radio(const hm_idle *idle) {
  const uint64_t lead_us = hm_radio_wake_us() + TICK_US;
  /* To be off for less time than waking takes would save nothing. */
  const bool dozes = idle->may_doze && idle->sleep_us > (hm_radio_is_on() ? 2 * lead_us : lead_us);
  const uint64_t node_us = dozes ? idle->sleep_us - lead_us : idle->sleep_us;
  const uint64_t began_us = read_clock(NULL);
  const uint64_t radio_us = hm_radio_keep(!dozes);
  const uint64_t spent_us = read_clock(NULL) - began_us;
  const uint64_t left_us = node_us > spent_us ? node_us - spent_us : 0;
  return radio_us < left_us ? radio_us : left_us;
}

static void serve_request(void) {
  const request *asked = atomic_exchange(&pending, NULL);
  if (!asked) return;
  asked->action(node, asked->context);
  xSemaphoreGive(served);
}

static void *run(void *argument) {
  launch *launched = argument;
  const esp_err_t error = launched->error = set_up(&launched->setup);
  if (error == ESP_OK) node_task = xTaskGetCurrentTaskHandle();
  xSemaphoreGive(served);
  if (error != ESP_OK) return NULL;
  for (;;) {
    hm_packet packet;
    const hm_idle idle = step();
    if (hm_radio_wait(&packet, power_radio(&idle))) receive(&packet);
    serve_request();
  }
}

/* A POSIX thread, because WAMR calls pthread_self, which aborts in a plain FreeRTOS task. */
static esp_err_t spawn(launch *launched) {
  esp_pthread_cfg_t callers = esp_pthread_get_default_config(), ours = callers;
  esp_pthread_get_cfg(&callers);
  ours.thread_name = "hushmesh";
  ours.stack_size = CONFIG_HUSHMESH_STACK_BYTES;
  ours.prio = CONFIG_HUSHMESH_PRIORITY;
  const esp_err_t error = esp_pthread_set_cfg(&ours);
  if (error != ESP_OK) return error;
  pthread_t thread;
  const bool created = pthread_create(&thread, NULL, run, launched) == 0;
  esp_pthread_set_cfg(&callers);
  if (created) pthread_detach(thread);
  return created ? ESP_OK : ESP_ERR_NO_MEM;
}

esp_err_t hm_esp_start(hm_esp_on_change on_change, void *context) {
  if (turn) return ESP_ERR_INVALID_STATE;
  launch launched = {.setup = {.module = hm_scenario.module,
                               .module_bytes = hm_scenario.module_bytes,
                               .config = hm_scenario.config,
                               .on_change = on_change,
                               .port = {.context = context,
                                        .send = hm_radio_send,
                                        .ready = hm_radio_ready,
                                        .clock = read_clock,
                                        .random = draw,
                                        .save = hm_storage_save,
                                        .load = hm_storage_load}}};
  turn = xSemaphoreCreateMutex();
  served = xSemaphoreCreateBinary();
  if (!turn || !served) return ESP_ERR_NO_MEM;
  xSemaphoreTake(turn, portMAX_DELAY);
  const esp_err_t error = spawn(&launched);
  if (error == ESP_OK) xSemaphoreTake(served, portMAX_DELAY);
  else ESP_LOGE(TAG, "cannot create the node's thread: %s", esp_err_to_name(error));
  xSemaphoreGive(turn);
  return error == ESP_OK ? launched.error : error;
}

bool hm_esp_with_node(void (*action)(hm_node *node, void *context), void *context) {
  if (!node_task) return false;
  if (node_task == xTaskGetCurrentTaskHandle()) {
    action(node, context);
    return true;
  }
  const request asked = {action, context};
  xSemaphoreTake(turn, portMAX_DELAY);
  pending = &asked;
  hm_radio_nudge();
  xSemaphoreTake(served, portMAX_DELAY);
  xSemaphoreGive(turn);
  return true;
}

static void publish(hm_node *running, void *context) {
  publication *given = context;
  given->status = hm_publish(running, given->value, given->length, given->tag);
}

hm_status hm_esp_publish(const void *value, size_t length, uint32_t tag) {
  publication given = {value, length, tag, HM_E_TRAP};
  hm_esp_with_node(publish, &given);
  return given.status;
}
