# shellcheck shell=bash
# Paths and helpers that every script shares.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${RAYLINT_TEST_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/raylint}
export root cache

PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf 'raylint: %s\n' "$*" >&2; }

fail() {
  say "$@"
  exit 2
}

have() { command -v "$1" >/dev/null; }

is_debian_12() {
  grep -qx ID=debian /etc/os-release && grep -qx VERSION_CODENAME=bookworm /etc/os-release
} 2>/dev/null
