/* `unit` lists the tests, and `unit NAME` runs one. */
#include <sanitizer/allocator_interface.h>
#include <stdio.h>

#include "unit.h"

static struct {
  const char *name;
  void (*run)(void);
} tests[64];
static int count;

board one, other;
unsigned long allocations;

void add_test(const char *name, void (*run)(void)) {
  tests[count].name = name;
  tests[count++].run = run;
}

void __sanitizer_malloc_hook(const volatile void *block, size_t size) { (void)block, (void)size, allocations++; }

void *__real_hm_arena_alloc(size_t size);
void *__wrap_hm_arena_alloc(size_t size) { return allocations++, __real_hm_arena_alloc(size); }

void start_puppet(board *self) {
  CHECK(board_start(self) == HM_OK && board_step(self) == HM_OK);
  memset(self->events, 0, sizeof self->events);
}

hm_status order(board *self, char what, uint32_t number) { return hm_publish(self->node, &what, 1, number); }

uint64_t puppet_time_us(board *self) {
  CHECK(order(self, SEND, 0) == HM_OK && board_step(self) == HM_OK);
  return hm_get64(self->packet + 5);
}

int main(int argument_count, char **arguments) {
  for (int index = 0; index < count; index++) {
    if (argument_count == 1) puts(tests[index].name);
    else if (strcmp(arguments[1], tests[index].name) == 0) return tests[index].run(), 0;
  }
  return argument_count > 1;
}
