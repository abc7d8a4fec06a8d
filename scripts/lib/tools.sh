# shellcheck shell=bash
# Compilers, the Vulkan loader and the Python tools.
: "${root:?}" "${cache:?}"

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    fail "this step needs root, and there is no sudo; as root, run: $*"
  fi
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | sort -u) == installed ]]
}

apt_install() {
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install --no-install-recommends --no-remove -y "$@" >&2 ||
    fail "cannot install $* without removing other packages, or apt failed as shown"
}

install_packages() {
  local package missing=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing ${missing[*]}"
  # One unreachable third-party source must not stop the set-up.
  as_root apt-get -qq update || true
  apt_install "${missing[@]}"
}

ensure_system_packages() {
  local commands=(c++ glslangValidator vulkaninfo) command missing=()
  local packages=(ca-certificates g++ glslang-tools libvulkan1 vulkan-tools)
  # What the unpacked lavapipe links to.
  packages+=(libdrm2 libexpat1 libllvm15 libwayland-client0 libx11-xcb1 libxcb-dri3-0
    libxcb-present0 libxcb-randr0 libxcb-shm0 libxcb-sync1 libxcb-xfixes0 libxshmfence1 libzstd1)
  if [[ $1 != demo ]]; then
    commands+=(cmake git make python3 shellcheck spirv-as)
    packages+=(cmake git make python3-venv shellcheck spirv-tools)
  fi
  if is_debian_12; then
    install_packages "${packages[@]}"
  fi
  for command in "${commands[@]}"; do
    have "$command" || missing+=("$command")
  done
  ((${#missing[@]} == 0)) || fail "please install these commands: ${missing[*]}"
}

rust_is_at_least() {
  local found
  found=$(rustc --version 2>/dev/null | cut -d' ' -f2) && have cargo &&
    printf '%s\n' "$1" "$found" | sort --version-sort --check=quiet
}

# The newest versions are in bookworm-security, which a minimal system's sources leave out.
install_from_security() {
  as_root apt-get -qq update || true
  apt-cache policy | grep -q bookworm-security ||
    fail "Debian's Rust is too old without the bookworm-security suite:" \
      "add that to apt's sources, or install Rust with rustup"
  say "upgrading $*"
  apt_install "$@"
}

ensure_rust() {
  local needed
  needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
  ! rust_is_at_least "$needed" || return 0
  if have rustup; then
    say "installing the stable Rust toolchain"
    rustup toolchain install stable --component clippy,rustfmt
  elif is_debian_12; then
    # Debian's plain rustc is too old; the one that builds its browsers is kept current.
    local packages=(rustc-web cargo-web rustfmt-web rust-web-clippy)
    install_packages "${packages[@]}"
    hash -r
    rust_is_at_least "$needed" || install_from_security "${packages[@]}"
  fi
  hash -r
  rust_is_at_least "$needed" || fail "Rust $needed or newer is needed: install it with rustup"
}

ensure_python() {
  local wanted=$root/scripts/requirements.txt installed=$cache/venv/requirements.txt python=python3
  ! cmp -s "$wanted" "$installed" || return 0
  say "installing the Python tools into $cache/venv"
  ! is_debian_12 || python=/usr/bin/python3
  "$python" -m venv --clear "$cache/venv"
  "$cache/venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$wanted"
  cp "$wanted" "$installed"
}
