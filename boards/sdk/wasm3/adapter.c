/* wasm3 compiles the module, which may stay in flash, to threaded code in the arena. */
#include "options.h"

#include <m3_env.h>

#include "../core/arena.h"
#include "../core/runtime.h"

struct hm_runtime {
  IM3Runtime m3;
  IM3Function calls[HM_CALLS];
};

static bool has_our_layout(IM3Module module) {
  M3TaggedValue base;
  return !m3_GetGlobal(m3_FindGlobal(module, "__heap_base"), &base) && base.type == c_m3Type_i32 &&
         base.value.i32 == HM_HEAP_BASE;
}

static bool has_our_signature(IM3Function function) {
  return m3_GetArgCount(function) == 2 && m3_GetArgType(function, 0) == c_m3Type_i32 &&
         m3_GetArgType(function, 1) == c_m3Type_i32 && m3_GetRetCount(function) == 1 &&
         m3_GetRetType(function, 0) == c_m3Type_i32;
}

hm_runtime *hm_runtime_open(const uint8_t *bytes, size_t length) {
  hm_runtime *runtime = hm_arena_alloc(sizeof *runtime);
  IM3Environment environment = m3_NewEnvironment();
  IM3Module module;
  if (!runtime || !environment || m3_ParseModule(environment, &module, bytes, (uint32_t)length)) return NULL;
  runtime->m3 = m3_NewRuntime(environment, HM_WASM_STACK_BYTES, NULL);
  if (!runtime->m3) return NULL;
  runtime->m3->memoryLimit = HM_HEAP_BASE;
  /* Left alone, wasm3 would compile each function at its first call, and allocate then. */
  if (m3_LoadModule(runtime->m3, module) || !has_our_layout(module) || m3_CompileModule(module)) return NULL;

  for (int call = 0; call < HM_CALLS; call++) {
    IM3Function *function = &runtime->calls[call];
    if (m3_FindFunction(function, runtime->m3, hm_call_names[call]) || !has_our_signature(*function)) return NULL;
  }
  return runtime;
}

uint8_t *hm_runtime_resize(hm_runtime *runtime, uint32_t size) {
  /* Freed first, since ResizeMemory takes the old block to be whole pages, whatever the limit was. */
  M3Memory *memory = &runtime->m3->memory;
  hm_arena_free(memory->mallocated);
  memory->mallocated = NULL;
  memory->numPages = 0;
  runtime->m3->memoryLimit = size;
  if (ResizeMemory(runtime->m3, size / d_m3DefaultMemPageSize + 1)) return NULL;
  uint32_t granted;
  uint8_t *data = m3_GetMemory(runtime->m3, &granted, 0);
  return granted == size ? data : NULL;
}

int32_t hm_runtime_call(hm_runtime *runtime, hm_call call, uint32_t state, uint32_t io) {
  int32_t result;
  const void *arguments[] = {&state, &io}, *results[] = {&result};
  IM3Function function = runtime->calls[call];
  return m3_Call(function, 2, arguments) || m3_GetResults(function, 1, results) ? HM_E_TRAP : result;
}

/* wasm3 holds nothing outside the arena. */
void hm_runtime_close(hm_runtime *runtime) { (void)runtime; }
