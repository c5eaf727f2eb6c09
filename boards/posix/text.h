/* Messages for the operator, and numbers that the operator wrote. */
#ifndef TEXT_H
#define TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { EXIT_BAD_INPUT = 2 };

void note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void fail(const char *format, ...) __attribute__((format(printf, 1, 2), noreturn));

/* Reads a whole number up to `most`, and returns the text after it. NULL if there is none, or it is larger. */
const char *read_whole(const char *text, uint64_t most, uint64_t *number);
/* Reads pairs of hex digits, skipping white space. Returns how many bytes they make, or -1; stores only `room`. */
long read_hex(const char *text, size_t length, uint8_t *bytes, size_t room);

#endif
