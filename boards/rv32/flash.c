/* Two sectors take turns. A sector counts only once its mark is written, which comes last, so a power cut at any moment
 * leaves the previous snapshot or the new one. */
#include "flash.h"

#include <string.h>

enum { FLASH = 0x22000000, SECTOR_BYTES = 256 * 1024, MARK = 0x31534d48 };
/* Intel's command set. */
enum { ERASE = 0x20, CONFIRM = 0xd0, PROGRAM = 0x40, CLEAR_STATUS = 0x50, READ = 0xff, READY = 0x80, FAILED = 0x3a };

typedef volatile struct {
  uint32_t mark, generation, length;
  uint32_t words[(SECTOR_BYTES - 12) / 4];
} sector;

static sector *const sectors = (sector *)FLASH;

static sector *newest(void) {
  if (sectors[1].mark != MARK) return sectors[0].mark == MARK ? &sectors[0] : NULL;
  return &sectors[sectors[0].mark != MARK || sectors[1].generation > sectors[0].generation];
}

static bool command(volatile uint32_t *at, uint32_t first, uint32_t second) {
  *at = first;
  *at = second;
  while (!(*at & READY)) continue;
  return !(*at & FAILED);
}

bool flash_save(void *context, const uint8_t *snapshot, size_t length) {
  (void)context;
  const sector *old = newest();
  const uint32_t generation = old ? old->generation + 1 : 0;
  sector *fresh = &sectors[old == &sectors[0]];
  bool saved = length <= sizeof fresh->words && command(&fresh->mark, ERASE, CONFIRM);
  for (size_t at = 0; saved && at < length; at += 4) {
    uint32_t word = 0;
    memcpy(&word, snapshot + at, length - at < 4 ? length - at : 4);
    saved = command(&fresh->words[at / 4], PROGRAM, word);
  }
  saved = saved && command(&fresh->length, PROGRAM, length) && command(&fresh->generation, PROGRAM, generation) &&
          command(&fresh->mark, PROGRAM, MARK);
  fresh->mark = CLEAR_STATUS;
  fresh->mark = READ;
  return saved;
}

int32_t flash_load(void *context, uint8_t *snapshot, size_t room) {
  (void)context;
  const sector *stored = newest();
  if (stored && stored->length <= room) memcpy(snapshot, (const void *)stored->words, stored->length);
  return stored ? (int32_t)stored->length : 0;
}
