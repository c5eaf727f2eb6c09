/* wasm3 itself, unmodified, as one unit whose allocator is the arena. Put its source/ folder on the include path.
 * Compile it with -O2 or -Os: the interpreter relies on tail calls, and overflows the stack without them. */
#include <stdlib.h>

#include "../core/arena.h"
#include "fast_copy.h"
#include "options.h"

#define calloc(size, count) hm_arena_alloc((size) * (count))
#define realloc hm_arena_realloc
#define free hm_arena_free

/* First, because it defines the error strings that the headers otherwise only declare. */
#include <m3_core.c>

IM3Function hm_wasm3_callee(IM3Module module, uint32_t index);

/* The compiler looks a function up for each call that it meets, which tells the adapter what else to compile. */
#define Module_GetFunction hm_wasm3_callee
/* A hook that would run on every Wasm call, and do nothing. */
#define m3_Yield() m3Err_none
#include <m3_compile.c>
#undef Module_GetFunction

#include <m3_code.c>
#include <m3_env.c>
#include <m3_function.c>
#include <m3_module.c>

/* It would crash on a module whose parsing ran out of memory, and a failed start gives up the whole arena anyway. */
#define m3_FreeModule(module) (void)(module)
#include <m3_parse.c>
