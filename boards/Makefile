# make posix   build/posix-{wasm3,wamr}/hushmesh-node, a node over UDP
# make rv32    build/rv32-{wasm3,wamr}/node.elf, a bare-metal node. RAM=64K raises its cap
# Every pair of a target and a runtime also has build/TARGET-RUNTIME/libhushmesh.a. tests/boards/programs.mk adds the
# tests' programs.

RUNTIMES := wasm3 wamr
TARGETS := posix rv32 sanitized
RAM := 48K
SOURCES := build/sources
WAMR := $(SOURCES)/wamr/core

.PHONY: all posix rv32 clean
all: posix rv32
posix: $(RUNTIMES:%=build/posix-%/hushmesh-node)
rv32: $(RUNTIMES:%=build/rv32-%/node.elf)
clean:
	rm -rf build

ifneq ($(MAKECMDGOALS),clean)
include build/fetched.mk
endif
build/fetched.mk: sources/Cargo.lock
	node sources/fetch.js
	@touch $@

# Targets. The sanitized one is for tests; the runtimes and mbedTLS are not ours to hold to UBSan.

posix_CC := $(CC) -O2
posix_AR := $(AR)
rv32_CC := riscv64-unknown-elf-gcc --specs=picolibc.specs -march=rv32imc -misa-spec=2.2 -mabi=ilp32 -O2
rv32_AR := riscv64-unknown-elf-ar
sanitized_CC := clang -O1 -gline-tables-only -fsanitize=address -fno-sanitize-recover=all
sanitized_AR := $(AR)
sanitized_OURS := -fsanitize=undefined,fuzzer-no-link

COMMON := -MMD -ffunction-sections -fdata-sections -isystem $(SOURCES)/mbedtls/include -Isdk/include -Isdk/mbedtls \
  -DMBEDTLS_CONFIG_FILE='"sha256_only.h"'
OURS := -std=c99 -Wall -Wextra -Wshadow -Wstrict-prototypes -Werror
THEIRS := -std=gnu99 -w -DNDEBUG

# Runtimes.

CORE := $(wildcard sdk/core/*.c)
MBEDTLS := $(addprefix $(SOURCES)/mbedtls/library/,sha256.c platform_util.c)

wasm3_OURS := sdk/wasm3/adapter.c
wasm3_THEIRS := sdk/wasm3/sources.c
wasm3_FLAGS := -isystem $(SOURCES)/wasm3/source

wamr_OURS := sdk/wamr/adapter.c sdk/wamr/platform/platform.c
wamr_THEIRS := $(addprefix $(WAMR)/, \
  $(addprefix iwasm/interpreter/wasm_,interp_classic.c loader.c runtime.c) \
  $(addprefix iwasm/common/wasm_,c_api.c exec_env.c loader_common.c memory.c native.c runtime_common.c) \
  $(addprefix shared/mem-alloc/,mem_alloc.c ems/ems_alloc.c ems/ems_hmu.c ems/ems_kfc.c) \
  $(addprefix shared/utils/bh_,common.c leb128.c list.c log.c vector.c))
wamr_FLAGS := -Isdk/wamr/platform -include sdk/wamr/platform/options.h \
  $(addprefix -isystem $(WAMR)/,iwasm/include iwasm/common iwasm/interpreter shared/platform/include shared/utils shared/mem-alloc)

# $(call objects,TARGET-RUNTIME,SOURCES)
objects = $(patsubst %,build/$(1)/%.o,$(basename $(subst ../,,$(2))))

define pair
$(1)-$(2)_COMPILE = $$($(1)_CC) $$(COMMON) $$($(2)_FLAGS) $$(STANDARD) -c $$< -o $$@
$(1)-$(2)_THEIRS := $$(call objects,$(1)-$(2),$$($(2)_THEIRS) $$(MBEDTLS))

build/$(1)-$(2)/%.o: STANDARD = $$(OURS) $$($(1)_OURS)
$$($(1)-$(2)_THEIRS): STANDARD = $$(THEIRS)
build/$(1)-$(2)/%.o: %.c Makefile
	@mkdir -p $$(@D)
	$$($(1)-$(2)_COMPILE)
build/$(1)-$(2)/tests/%.o: ../tests/%.c Makefile
	@mkdir -p $$(@D)
	$$($(1)-$(2)_COMPILE)
build/$(1)-$(2)/libhushmesh.a: $$(call objects,$(1)-$(2),$$(CORE) $$($(2)_OURS)) $$($(1)-$(2)_THEIRS)
	@rm -f $$@
	$$($(1)_AR) rcs $$@ $$^
endef
$(foreach target,$(TARGETS),$(foreach runtime,$(RUNTIMES),$(eval $(call pair,$(target),$(runtime)))))

# $(call program,TARGET,NAME,SOURCES,LINKER FLAGS) links build/TARGET-RUNTIME/NAME for each runtime.
define link
build/$(1)-$(2)/$(3): $$(call objects,$(1)-$(2),$(4)) build/$(1)-$(2)/libhushmesh.a $$($(1)_SCRIPT)
	$$($(1)_CC) $$($(1)_OURS) -Wl,--gc-sections $$(filter %.o %.a,$$^) $(5) -lm -o $$@
endef
program = $(foreach runtime,$(RUNTIMES),$(eval $(call link,$(1),$(runtime),$(2),$(3),$(4))))

# $(call rv32_link,RAM BYTES,STACK BYTES)
rv32_SCRIPT := rv32/image.ld
rv32_link = -nostartfiles -Xlinker --defsym=RAM_BYTES=$(1) -Xlinker --defsym=STACK_BYTES=$(2) -T $(rv32_SCRIPT)

$(call program,posix,hushmesh-node,$(wildcard posix/*.c))
$(call program,rv32,node.elf,$(wildcard rv32/*.c),$(call rv32_link,$(RAM),$$(STACK)))
# wasm3's compiler recurses for each nested block.
build/rv32-wasm3/node.elf: STACK := 4K
build/rv32-wamr/node.elf: STACK := 2K

-include ../tests/boards/programs.mk
-include $(shell find build -name '*.d' 2>/dev/null)
