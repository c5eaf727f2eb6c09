/* First fit over a row of blocks. Each starts with a word that holds its size, a multiple of 8, and a mark if it is
 * free. The first word lies 4 bytes in, so that what follows each is aligned to 8. */
#include "arena.h"

#include <string.h>

#include "bytes.h"

enum { HEADER_BYTES = 4, FIRST = 4, FREE = 1, LARGEST_BYTES = 1 << 30 };

static struct {
  uint8_t *memory;
  uint32_t size, top, peak;
  bool ran_out;
} arena;

static uint32_t *header_at(uint32_t at) { return (uint32_t *)(void *)(arena.memory + at); }
static uint32_t size_at(uint32_t at) { return *header_at(at) & ~(uint32_t)FREE; }
static bool is_free(uint32_t at) { return at < arena.top && (*header_at(at) & FREE); }
static uint32_t offset_of(const void *block) { return (uint32_t)((const uint8_t *)block - arena.memory) - HEADER_BYTES; }

void hm_arena_open(void *memory, size_t size) {
  arena.memory = memory;
  arena.size = size < LARGEST_BYTES ? (uint32_t)size : LARGEST_BYTES;
  arena.top = arena.peak = FIRST;
  arena.ran_out = false;
}

uint32_t hm_arena_close(void) {
  arena.memory = NULL;
  return arena.peak;
}

bool hm_arena_ran_out(void) { return arena.ran_out; }

/* The first free run of at least `size`, or the top. It merges runs on its way, and gives the last back to the top. */
static uint32_t find(uint32_t size) {
  uint32_t at = FIRST;
  for (; at < arena.top; at += size_at(at)) {
    if (!is_free(at)) continue;
    while (is_free(at + size_at(at))) *header_at(at) += size_at(at + size_at(at));
    if (at + size_at(at) == arena.top) arena.top = at;
    if (at == arena.top || size_at(at) >= size) break;
  }
  return at;
}

/* Leaves the bytes as they were, but for the headers at either end. */
static uint8_t *take(size_t wanted) {
  if (!arena.memory) return NULL;
  const uint32_t size = hm_align8(HEADER_BYTES + (wanted < LARGEST_BYTES ? (uint32_t)wanted : LARGEST_BYTES));
  const uint32_t at = find(size);
  if (at < arena.top) {
    if (size_at(at) > size) *header_at(at + size) = (size_at(at) - size) | FREE;
  } else if (at + size <= arena.size) {
    arena.top = at + size;
    if (arena.top > arena.peak) arena.peak = arena.top;
  } else {
    arena.ran_out = true;
    return NULL;
  }
  *header_at(at) = size;
  return arena.memory + at + HEADER_BYTES;
}

void *hm_arena_alloc(size_t size) {
  uint8_t *block = take(size);
  return block ? memset(block, 0, size) : NULL;
}

void *hm_arena_realloc(void *block, size_t size) {
  if (!block || !arena.memory) return hm_arena_alloc(size);
  const uint32_t held = size_at(offset_of(block)) - HEADER_BYTES;
  if (size <= held) return block;
  uint8_t *larger = take(size);
  if (!larger) return NULL;
  memcpy(larger, block, held);
  hm_arena_free(block);
  return larger;
}

void hm_arena_free(void *block) {
  if (block && arena.memory) *header_at(offset_of(block)) |= FREE;
}
