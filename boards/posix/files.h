#ifndef FILES_H
#define FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of a regular file, which is read only if it fits. -1 with errno set on failure. */
int32_t file_read(const char *path, void *bytes, size_t room);
/* Returns once the bytes would survive a power cut. Until then the file holds what it held before, whole. */
bool file_replace(const char *path, const void *bytes, size_t length);

#endif
