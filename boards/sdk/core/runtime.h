/* What an adapter supplies. A program links exactly one. All its memory comes from arena.h. */
#ifndef HM_RUNTIME_H
#define HM_RUNTIME_H

#include "hushmesh.h"

/* Modules hold no static data, so the host owns their memory from here up. */
#define HM_HEAP_BASE 16

/* The interpreter's own stack, for locals and operands. Overflowing it is a trap. */
#ifndef HM_WASM_STACK_BYTES
#define HM_WASM_STACK_BYTES (512 * sizeof(void *))
#endif

typedef enum {
  HM_CALL_ABI_VERSION,
  HM_CALL_MODULE_ID,
  HM_CALL_STATE_SIZE,
  HM_CALL_INIT,
  HM_CALL_RESUME,
  HM_CALL_SUBMIT,
  HM_CALL_RECEIVE,
  HM_CALL_POLL,
  HM_CALL_NEXT_DEADLINE,
  HM_CALL_READ,
  HM_CALL_NEXT_CHANGE,
  HM_CALL_COUNTER,
  HM_CALLS
} hm_call;

extern const char *const hm_call_names[HM_CALLS];

typedef struct hm_runtime hm_runtime;

/* Loads the module, ready for the calls up to HM_CALL_RESUME. NULL if it is not a hushmesh module, or the arena ran out. */
hm_runtime *hm_runtime_open(const uint8_t *module, size_t length);
/* Replaces linear memory with `size` bytes, and returns its address 0. NULL on the same grounds. */
uint8_t *hm_runtime_resize(hm_runtime *runtime, uint32_t size);
/* Gives up the calls that only start a node, and makes the rest ready. Linear memory stays as it is. */
bool hm_runtime_settle(hm_runtime *runtime);
/* The export's result, or HM_E_TRAP. */
int32_t hm_runtime_call(hm_runtime *runtime, hm_call call, uint32_t state, uint32_t io);
void hm_runtime_close(hm_runtime *runtime);

#endif
