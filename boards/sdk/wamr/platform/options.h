/* How WAMR is built, given to every file with -include: the classic interpreter alone, which runs the module's own
 * bytes and so needs the least RAM. */
#define WASM_ENABLE_INTERP 1
#define WASM_ENABLE_FAST_INTERP 0
#define WASM_ENABLE_SHRUNK_MEMORY 1
#define WASM_DISABLE_HW_BOUND_CHECK 1
#define WASM_ENABLE_QUICK_AOT_ENTRY 0
#define WASM_ENABLE_AOT_INTRINSICS 0
#define WASM_ENABLE_LOG 0
#define WASM_CPU_SUPPORTS_UNALIGNED_ADDR_ACCESS 0
#define BH_MALLOC wasm_runtime_malloc
#define BH_FREE wasm_runtime_free
