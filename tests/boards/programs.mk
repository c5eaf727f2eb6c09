# The tests' programs. boards/Makefile includes this.
TESTS := ../tests/boards/c

$(call program,posix,replay,$(TESTS)/replay.c rv32/provision.c)
$(call program,rv32,replay,$(TESTS)/replay.c rv32/provision.c rv32/boot.c rv32/memory.c,--oslib=semihost $(call rv32_link,8M,16K))
