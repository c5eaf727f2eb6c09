/* The allocator behind the runtimes. It is open only during hm_start: afterwards every request fails. */
#ifndef HM_ARENA_H
#define HM_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void hm_arena_open(void *memory, size_t size);
/* Returns the most that was ever in use. Placement does not depend on the arena's size, so exactly that much will do. */
uint32_t hm_arena_close(void);
bool hm_arena_ran_out(void);

/* Zeroed, and aligned to 8. */
void *hm_arena_alloc(size_t size);
void *hm_arena_realloc(void *block, size_t size);
void hm_arena_free(void *block);

#endif
