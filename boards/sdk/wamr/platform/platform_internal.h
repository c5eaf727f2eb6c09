/* WAMR's platform layer for no platform at all: one thread, no files, and the arena for memory. WAMR fixes this name. */
#ifndef HM_WAMR_PLATFORM_INTERNAL_H
#define HM_WAMR_PLATFORM_INTERNAL_H

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BH_APPLET_PRESERVED_STACK_SIZE 0
#define BH_THREAD_DEFAULT_PRIORITY 0

typedef int korp_thread, korp_tid, korp_mutex, korp_cond, korp_rwlock, korp_sem;
typedef int os_file_handle, os_raw_file_handle, os_poll_file_handle, os_timespec;
typedef unsigned os_nfds_t;
typedef void *os_dir_stream;

static inline os_file_handle os_get_invalid_handle(void) { return -1; }
static inline unsigned os_getpagesize(void) { return 8; }

#endif
