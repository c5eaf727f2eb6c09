#!/usr/bin/env bash
# Installs all that `npm run test:boards` needs besides Node, on Debian 12 or later.
set -euo pipefail

sudo=$([ "$(id -u)" = 0 ] || echo sudo)
packages=(
  make gcc libc6-dev ca-certificates
  clang libclang-rt-dev
  gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf qemu-system-misc
  mosquitto
)

is_known() { apt-cache show "$1" >/dev/null 2>&1; }
cargo_minor=$(cargo --version 2>/dev/null | cut -d. -f2) || true

$sudo apt-get update -qq
# Debian 13 has moved this emulator to a package of its own.
if is_known qemu-system-riscv; then packages+=(qemu-system-riscv); fi
# Cargo only fetches the runtimes' sources, and needs version 1.85 for that. Debian 12 has one as cargo-web.
if [ "${cargo_minor:-0}" -lt 85 ]; then
  if is_known cargo-web; then packages+=(cargo-web); else packages+=(cargo); fi
fi
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
