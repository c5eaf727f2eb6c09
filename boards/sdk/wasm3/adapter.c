/* wasm3 compiles the module, which may stay in flash, to threaded code in the arena. */
#include "options.h"

#include <m3_env.h>

#include "../core/arena.h"
#include "../core/runtime.h"

struct hm_runtime {
  IM3Runtime m3;
  IM3Function calls[HM_CALLS];
  bool wanted[]; /* For each function, whether compiled code calls it. */
};

static bool has_our_layout(IM3Module module) {
  M3TaggedValue base;
  return module->numFuncImports == 0 && module->startFunction < 0 &&
         !m3_GetGlobal(m3_FindGlobal(module, "__heap_base"), &base) && base.type == c_m3Type_i32 &&
         base.value.i32 == HM_HEAP_BASE;
}

static bool has_our_signature(IM3Function function) {
  return m3_GetArgCount(function) == 2 && m3_GetArgType(function, 0) == c_m3Type_i32 &&
         m3_GetArgType(function, 1) == c_m3Type_i32 && m3_GetRetCount(function) == 1 &&
         m3_GetRetType(function, 0) == c_m3Type_i32;
}

IM3Function hm_wasm3_callee(IM3Module module, uint32_t index) {
  hm_runtime *runtime = m3_GetUserData(module->runtime);
  if (runtime && index < module->numFunctions) runtime->wanted[index] = true;
  return Module_GetFunction(module, index);
}

/* Compiles these exports and all that they can reach. Left alone, wasm3 would compile each function at its first call,
 * and allocate then. */
static bool compile(hm_runtime *runtime, hm_call first, hm_call last) {
  for (hm_call call = first; call <= last; call++) {
    IM3Function *function = &runtime->calls[call];
    if (m3_FindFunction(function, runtime->m3, hm_call_names[call]) || !has_our_signature(*function)) return false;
  }
  IM3Module module = runtime->m3->modules;
  for (uint32_t slot = 0; slot < module->table0Size; slot++) {
    if (module->table0[slot]) runtime->wanted[module->table0[slot] - module->functions] = true;
  }
  for (uint32_t index = 0; index < module->numFunctions;) {
    if (!runtime->wanted[index] || module->functions[index].compiled) index++;
    else if (CompileFunction(&module->functions[index])) return false;
    else index = 0;
  }
  return true;
}

hm_runtime *hm_runtime_open(const uint8_t *bytes, size_t length) {
  IM3Environment environment = m3_NewEnvironment();
  IM3Module module;
  if (!environment || m3_ParseModule(environment, &module, bytes, (uint32_t)length)) return NULL;
  hm_runtime *runtime = hm_arena_alloc(sizeof *runtime + module->numFunctions * sizeof *runtime->wanted);
  if (!runtime || !(runtime->m3 = m3_NewRuntime(environment, HM_WASM_STACK_BYTES, runtime))) return NULL;
  runtime->m3->memoryLimit = HM_HEAP_BASE;
  if (m3_LoadModule(runtime->m3, module) || !has_our_layout(module)) return NULL;
  return compile(runtime, HM_CALL_ABI_VERSION, HM_CALL_RESUME) ? runtime : NULL;
}

/* Threaded code is four times the size of the module, and much of it would never run again. */
bool hm_runtime_settle(hm_runtime *runtime) {
  IM3Module module = runtime->m3->modules;
  for (uint32_t index = 0; index < module->numFunctions; index++) {
    IM3Function function = &module->functions[index];
    hm_arena_free(function->constants);
    function->constants = NULL;
    function->compiled = NULL;
    runtime->wanted[index] = false;
  }
  FreeCodePages(&runtime->m3->pagesOpen);
  FreeCodePages(&runtime->m3->pagesFull);
  return compile(runtime, HM_CALL_SUBMIT, HM_CALL_COUNTER);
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
