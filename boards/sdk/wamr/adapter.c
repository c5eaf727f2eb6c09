/* WAMR rewrites the module as it loads it, so the arena holds a copy. Only WAMR's public interface is used, so this
 * also runs on a build with another platform layer; linear memory then comes from that layer's os_mmap, at start. */
#include <string.h>
#include <wasm_export.h>

#include "../core/arena.h"
#include "../core/runtime.h"

/* WAMR rounds the bound that it checks up to its platform's page, but not the block that it maps. */
#ifndef HM_WAMR_PAGE_BYTES
#ifdef ESP_PLATFORM
#define HM_WAMR_PAGE_BYTES 4096
#else
#define HM_WAMR_PAGE_BYTES 8
#endif
#endif

/* WAMR refuses a smaller host-managed heap. */
enum { SMALLEST_MEMORY_BYTES = 256 + HM_HEAP_BASE };

struct hm_runtime {
  wasm_module_t module;
  wasm_module_inst_t instance;
  wasm_exec_env_t stack;
  wasm_function_inst_t calls[HM_CALLS];
};

/* WAMR is set up once a process, however many nodes run on it. */
static unsigned users;

static void *allocate(unsigned size) { return hm_arena_alloc(size); }
static void *reallocate(void *block, unsigned size) { return hm_arena_realloc(block, size); }

static bool set_up_wamr(void) {
  RuntimeInitArgs arguments = {.mem_alloc_type = Alloc_With_Allocator};
  arguments.mem_alloc_option.allocator.malloc_func = (void *)allocate;
  arguments.mem_alloc_option.allocator.realloc_func = (void *)reallocate;
  arguments.mem_alloc_option.allocator.free_func = (void *)hm_arena_free;
  return wasm_runtime_full_init(&arguments);
}

static bool has_our_layout(wasm_module_inst_t instance) {
  wasm_global_inst_t base;
  return wasm_runtime_get_export_global_inst(instance, "__heap_base", &base) && base.kind == WASM_I32 &&
         *(const uint32_t *)base.global_data == HM_HEAP_BASE;
}

static bool has_our_signature(wasm_function_inst_t function, wasm_module_inst_t instance) {
  if (wasm_func_get_param_count(function, instance) != 2 || wasm_func_get_result_count(function, instance) != 1) {
    return false;
  }
  wasm_valkind_t kinds[3];
  wasm_func_get_param_types(function, instance, kinds);
  wasm_func_get_result_types(function, instance, kinds + 2);
  return kinds[0] == WASM_I32 && kinds[1] == WASM_I32 && kinds[2] == WASM_I32;
}

hm_runtime *hm_runtime_open(const uint8_t *bytes, size_t length) {
  hm_runtime *runtime = hm_arena_alloc(sizeof *runtime);
  uint8_t *copy = hm_arena_alloc(length);
  if (!runtime || !copy || (users == 0 && !set_up_wamr())) return NULL;
  users++;
  runtime->module = wasm_runtime_load(memcpy(copy, bytes, length), (uint32_t)length, NULL, 0);
  if (runtime->module && wasm_runtime_get_import_count(runtime->module) == 0) return runtime;
  hm_runtime_close(runtime);
  return NULL;
}

static void drop_instance(hm_runtime *runtime) {
  if (runtime->stack) wasm_runtime_destroy_exec_env(runtime->stack);
  if (runtime->instance) wasm_runtime_deinstantiate(runtime->instance);
  runtime->stack = NULL;
  runtime->instance = NULL;
}

/* The loader has shrunk the module's page to HM_HEAP_BASE bytes, and WAMR appends the host-managed heap to that. Nothing
 * is ever allocated from that heap: it is only the way to ask for memory of any size. */
uint8_t *hm_runtime_resize(hm_runtime *runtime, uint32_t size) {
  drop_instance(runtime);
  if (size < SMALLEST_MEMORY_BYTES) size = SMALLEST_MEMORY_BYTES;
  size = (size + HM_WAMR_PAGE_BYTES - 1) / HM_WAMR_PAGE_BYTES * HM_WAMR_PAGE_BYTES;
  wasm_module_inst_t instance =
      wasm_runtime_instantiate(runtime->module, HM_WASM_STACK_BYTES, size - HM_HEAP_BASE, NULL, 0);
  runtime->instance = instance;
  if (!instance || !has_our_layout(instance) || !wasm_runtime_get_default_memory(instance)) return NULL;

  for (int call = 0; call < HM_CALLS; call++) {
    runtime->calls[call] = wasm_runtime_lookup_function(instance, hm_call_names[call]);
    if (!runtime->calls[call] || !has_our_signature(runtime->calls[call], instance)) return NULL;
  }
  runtime->stack = wasm_runtime_create_exec_env(instance, HM_WASM_STACK_BYTES);
  if (!runtime->stack || !wasm_runtime_validate_app_addr(instance, 0, size)) return NULL;
  return wasm_runtime_addr_app_to_native(instance, 0);
}

/* The loader has prepared every function already. */
bool hm_runtime_settle(hm_runtime *runtime) { return runtime->instance != NULL; }

int32_t hm_runtime_call(hm_runtime *runtime, hm_call call, uint32_t state, uint32_t io) {
  uint32_t cells[] = {state, io};
  return wasm_runtime_call_wasm(runtime->stack, runtime->calls[call], 2, cells) ? (int32_t)cells[0] : HM_E_TRAP;
}

void hm_runtime_close(hm_runtime *runtime) {
  drop_instance(runtime);
  if (runtime->module) wasm_runtime_unload(runtime->module);
  if (--users == 0) wasm_runtime_destroy();
}
