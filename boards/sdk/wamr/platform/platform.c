#include <platform_api_vmcore.h>

#include "../../core/arena.h"

/* WAMR fixes these signatures, and one thread with no MMU has no use for most of their parameters. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

int bh_platform_init(void) { return 0; }
void bh_platform_destroy(void) {}

void *os_malloc(unsigned size) { return hm_arena_alloc(size); }
void *os_realloc(void *block, unsigned size) { return hm_arena_realloc(block, size); }
void os_free(void *block) { hm_arena_free(block); }

void *os_mmap(void *hint, size_t size, int prot, int flags, os_file_handle file) { return hm_arena_alloc(size); }
void *os_mremap(void *block, size_t old_size, size_t size) { return os_mremap_slow(block, old_size, size); }
void os_munmap(void *block, size_t size) { hm_arena_free(block); }
int os_mprotect(void *block, size_t size, int prot) { return 0; }

int os_printf(const char *format, ...) { return 0; }
int os_vprintf(const char *format, va_list arguments) { return 0; }
uint64 os_time_get_boot_us(void) { return 0; }

korp_tid os_self_thread(void) { return 0; }
uint8 *os_thread_get_stack_boundary(void) { return NULL; }
int os_mutex_init(korp_mutex *mutex) { return 0; }
int os_mutex_destroy(korp_mutex *mutex) { return 0; }
int os_mutex_lock(korp_mutex *mutex) { return 0; }
int os_mutex_unlock(korp_mutex *mutex) { return 0; }

/* Calls from Wasm to C. The adapter refuses a module with imports. */
void invokeNative(void (*function)(void), uint32 *arguments, uint32 count) { abort(); }
