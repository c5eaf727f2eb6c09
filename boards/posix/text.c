#include "text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void print(const char *format, va_list arguments) {
  char message[1024];
  vsnprintf(message, sizeof message, format, arguments);
  fprintf(stderr, "hushmesh-node: %s\n", message);
}

void note(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print(format, arguments);
  va_end(arguments);
}

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print(format, arguments);
  va_end(arguments);
  exit(EXIT_BAD_INPUT);
}

const char *read_whole(const char *text, uint64_t most, uint64_t *number) {
  if (!isdigit((unsigned char)*text)) return NULL;
  char *end;
  *number = strtoull(text, &end, 10);
  return *number <= most ? end : NULL;
}

long read_hex(const char *text, size_t length, uint8_t *bytes, size_t room) {
  size_t digits = 0;
  for (size_t at = 0; at < length; at++) {
    const int letter = tolower((unsigned char)text[at]);
    if (isspace(letter)) continue;
    if (!isxdigit(letter)) return -1;
    const int digit = isdigit(letter) ? letter - '0' : letter - 'a' + 10;
    if (digits / 2 < room) bytes[digits / 2] = (uint8_t)(digits % 2 ? bytes[digits / 2] | digit : digit << 4);
    digits++;
  }
  return digits % 2 ? -1 : (long)(digits / 2);
}
