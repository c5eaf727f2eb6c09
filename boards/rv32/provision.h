/* What makes the one image a particular node, as provision.js writes it: four u32 (version 1, and the lengths of what
 * follows), then a configuration as in docs/module-interface.md, the key if there is one, and the module. */
#ifndef PROVISION_H
#define PROVISION_H

#include "hushmesh.h"

/* Points `setup` into `block`, which is aligned to 4. False if the block is of another version. */
bool provision_read(hm_setup *setup, const uint8_t *block);

#endif
