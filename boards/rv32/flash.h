/* A port's storage, in the machine's NOR flash. */
#ifndef FLASH_H
#define FLASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool flash_save(void *context, const uint8_t *snapshot, size_t length);
int32_t flash_load(void *context, uint8_t *snapshot, size_t room);

#endif
