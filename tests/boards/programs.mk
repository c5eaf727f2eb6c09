# The tests' programs. boards/Makefile includes this.
TESTS := ../tests/boards/c
REPLAY := $(TESTS)/replay.c rv32/provision.c

$(call program,posix,replay,$(REPLAY))
$(call program,rv32,replay,$(REPLAY) rv32/boot.c rv32/memory.c,--oslib=semihost $(call rv32_link,8M,16K))
$(call program,sanitized,replay,$(REPLAY) $(TESTS)/guarded_arena.c)
$(call program,sanitized,unit,$(wildcard $(TESTS)/unit/*.c) $(TESTS)/board.c,-Xlinker --wrap=hm_arena_alloc)
$(call program,sanitized,fuzz,$(TESTS)/fuzz.c $(TESTS)/board.c $(TESTS)/guarded_arena.c,-fsanitize=fuzzer)
$(call program,sanitized,hushmesh-node,$(wildcard posix/*.c))
