/* Stands in for sdk/core/arena.c. AddressSanitizer cannot see one block of an arena run into the next, so here each is
 * an allocation of its own. Opening an arena frees all the blocks of the last. */
#include <stdlib.h>
#include <string.h>

#include "../../../boards/sdk/core/arena.h"

enum { MOST_BLOCKS = 4096 };

static struct {
  void *memory;
  size_t size;
} blocks[MOST_BLOCKS];
static int count;
static bool is_open;

void hm_arena_open(void *memory, size_t size) {
  (void)memory, (void)size;
  while (count > 0) free(blocks[--count].memory);
  is_open = true;
}

uint32_t hm_arena_close(void) { return is_open = false; }
bool hm_arena_ran_out(void) { return false; }

void *hm_arena_alloc(size_t size) {
  if (!is_open || count == MOST_BLOCKS) abort();
  blocks[count].size = size;
  return blocks[count++].memory = calloc(1, size);
}

static int index_of(const void *block) {
  int index = count;
  while (blocks[--index].memory != block) continue;
  return index;
}

void *hm_arena_realloc(void *block, size_t size) {
  const size_t held = block ? blocks[index_of(block)].size : 0;
  void *moved = hm_arena_alloc(size);
  if (block) memcpy(moved, block, held < size ? held : size);
  hm_arena_free(block);
  return moved;
}

void hm_arena_free(void *block) {
  if (!block) return;
  blocks[index_of(block)] = blocks[count - 1];
  count--;
  free(block);
}
