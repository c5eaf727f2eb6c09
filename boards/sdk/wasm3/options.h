/* How wasm3 is built. Its structs depend on these, so the adapter and sources.c must see the same. */
#ifndef HM_WASM3_OPTIONS_H
#define HM_WASM3_OPTIONS_H

#define d_m3HasFloat 0
#define d_m3NoFloatDynamic 0
#define d_m3VerboseErrorMessages 0
#define d_m3CascadedOpcodes 0
#define d_m3CodePageAlignSize 1024
#define d_m3MaxFunctionStackHeight 128
#define d_m3MaxConstantTableSize 64

#endif
