/* Tasks are threads of which one runs at a time. The main thread stands for the Wi-Fi task, and moves the clock. */
#include <pthread.h>
#include <sdkconfig.h>
#include <string.h>

#include "fake_idf.h"

enum { TICK_US = 1000000 / configTICK_RATE_HZ, WAKING_US = 20 };

struct queue {
  size_t room, item_bytes, count;
  uint8_t items[];
};

struct task {
  void *(*run)(void *);
  void *argument;
  QueueHandle_t awaited;
  int64_t due_us;
};

static pthread_mutex_t core = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t switched = PTHREAD_COND_INITIALIZER;
static struct task tasks[2], *running;
static size_t task_count;
static int64_t now_us;
static bool is_paused;
unsigned fake_wakings;

int64_t esp_timer_get_time(void) { return now_us; }
void fake_spend(int64_t us) { now_us += us; }
void fake_pause(void) { is_paused = true; }
TaskHandle_t xTaskGetCurrentTaskHandle(void) { return running; }

static void switch_to(struct task *next) {
  struct task *self = running;
  running = next;
  pthread_cond_broadcast(&switched);
  while (running != self) pthread_cond_wait(&switched, &core);
}

/* A wait ends on a tick, so the first tick is a short one. */
static void block(QueueHandle_t queue, TickType_t ticks) {
  REQUIRE(running != NULL && "a callback must not block the Wi-Fi task");
  running->awaited = queue;
  running->due_us = ticks == portMAX_DELAY ? INT64_MAX : (now_us / TICK_US + ticks) * TICK_US;
  switch_to(NULL);
}

static void *enter(void *argument) {
  struct task *self = argument;
  pthread_mutex_lock(&core);
  while (running != self) pthread_cond_wait(&switched, &core);
  self->run(self->argument);
  for (;;) block(NULL, portMAX_DELAY);
}

int __real_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *argument);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *argument) {
  REQUIRE(task_count < sizeof tasks / sizeof *tasks);
  tasks[task_count] = (struct task){run, argument, NULL, now_us};
  return __real_pthread_create(thread, how, enter, &tasks[task_count++]);
}

void fake_start_task(void *(*run)(void *), void *argument) {
  pthread_mutex_lock(&core);
  __wrap_pthread_create(&(pthread_t){0}, NULL, run, argument);
}

static int64_t ready_at_us(const struct task *task) { return task->awaited && task->awaited->count ? 0 : task->due_us; }

void fake_run(int64_t until_us) {
  for (is_paused = false; !is_paused;) {
    struct task *next = &tasks[task_count > 1 && ready_at_us(&tasks[1]) <= ready_at_us(&tasks[0])];
    const int64_t at_us = ready_at_us(next) < until_us ? ready_at_us(next) : until_us;
    if (at_us > now_us) now_us = at_us;
    if (now_us >= until_us) return;
    now_us += WAKING_US;
    fake_wakings++;
    switch_to(next);
  }
}

void vTaskDelay(TickType_t ticks) { block(NULL, ticks); }

QueueHandle_t xQueueCreate(size_t room, size_t item_bytes) {
  QueueHandle_t queue = malloc(sizeof *queue + room * item_bytes);
  *queue = (struct queue){room, item_bytes, 0};
  return queue;
}

int xQueueSend(QueueHandle_t queue, const void *item, TickType_t ticks) {
  REQUIRE(ticks == 0);
  if (queue->count == queue->room) return !pdTRUE;
  memcpy(queue->items + queue->count++ * queue->item_bytes, item, queue->item_bytes);
  return pdTRUE;
}

int xQueueReceive(QueueHandle_t queue, void *item, TickType_t ticks) {
  block(queue, ticks);
  if (queue->count == 0) return !pdTRUE;
  memcpy(item, queue->items, queue->item_bytes);
  memmove(queue->items, queue->items + queue->item_bytes, --queue->count * queue->item_bytes);
  return pdTRUE;
}

SemaphoreHandle_t xSemaphoreCreateMutex(void) {
  SemaphoreHandle_t mutex = xSemaphoreCreateBinary();
  xSemaphoreGive(mutex);
  return mutex;
}
