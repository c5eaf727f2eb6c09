#ifndef UNIT_H
#define UNIT_H

#include <stdlib.h>
#include <string.h>

#include "../../../../boards/sdk/core/bytes.h"
#include "../board.h"

void add_test(const char *name, void (*run)(void));

#define TEST(name)                                                                 \
  static void name(void);                                                          \
  __attribute__((constructor)) static void add_##name(void) { add_test(#name, name); } \
  static void name(void)

/* Each test has a process, and so boards, of its own. */
extern board one, other;
/* Calls of malloc and of the arena so far. */
extern unsigned long allocations;

/* The orders and counters of ../../support/puppet.wat. */
enum { SEND = 'S', PROMISE = 'P', CHATTER = 'C', DOZE = 'Z', LOAD = 'M' };
enum { UNREACHABLE = 'U', DIVIDE = 'D', RECURSE = 'R', OVERFILL = 'O' };
enum { FRAMES, POLLS, RESUMES, RESTARTED, ORDERS };

/* Starts the puppet on `self`, which board_init has set up, and takes its first step. */
void start_puppet(board *self);
hm_status order(board *self, char what, uint32_t number);
/* The time that the module sees now. */
uint64_t puppet_time_us(board *self);

#endif
