# shellcheck shell=bash
# A Debian sid in the cache folder, with Rust, MinGW and Wine. Debian 12's Wine is too old for
# Rust's standard library. The packages are only unpacked, so nothing is installed anywhere.
: "${root:?}" "${cache:?}"

windows=$cache/windows
sid=$windows/sid
packages=(base-files bash coreutils dash findutils grep sed libc-bin
  cargo rustc rust-src rust-clippy gcc libc6-dev ccache g++-mingw-w64-x86-64-win32
  wine wine64 libvulkan1 mesa-vulkan-drivers ca-certificates python3 python3-pip)

sid_apt() {
  apt-get -qq -o "Dir::Etc::SourceList=$windows/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o "Dir::State::Lists=$windows/apt/lists" -o "Dir::Cache=$windows/apt/cache" \
    -o Dir::State::status=/dev/null -o "Dir::State::extended_states=$windows/apt/states" \
    -o "APT::Sandbox::User=$(id -un)" -o Debug::NoLocking=1 -c "$windows/apt/no-hooks.conf" "$@"
}

download_sid() {
  local mirror
  # shellcheck disable=SC2016 # apt expands these fields itself.
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk '!found && $2 ~ /^(bookworm|oldstable|stable)$/ { print $1; found = 1 }')
  [[ -n $mirror ]] || fail "apt's sources name no Debian mirror"
  mkdir -p "$windows/apt/lists/partial" "$windows/apt/cache/archives/partial"
  echo "deb $mirror sid main" >"$windows/apt/sources.list"
  printf '#clear APT::Update::%s;\n' Post-Invoke Post-Invoke-Success >"$windows/apt/no-hooks.conf"
  sid_apt update
  sid_apt install --download-only --no-install-recommends -y "${packages[@]}"
}

ensure_sid() {
  local package tool
  [[ $(cat "$sid/.packages" 2>/dev/null) != "${packages[*]}" ]] || return 0
  say "unpacking Rust, MinGW and Wine into $sid (3 GB)"
  download_sid
  rm -rf "$sid"
  mkdir -p "$sid"
  for package in "$windows"/apt/cache/archives/{base-files_,}*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x -C "$sid" --keep-directory-symlink --no-same-owner \
      --exclude ./usr/share/man --exclude ./usr/share/locale
  done
  # What the packages' scripts would have done.
  ln -sf gcc "$sid/usr/bin/cc"
  for tool in gcc g++; do
    ln -sf "x86_64-w64-mingw32-$tool-win32" "$sid/usr/bin/x86_64-w64-mingw32-$tool"
  done
  for tool in wine wine64; do
    ln -sf "$tool-stable" "$sid/usr/bin/$tool"
  done
  ln -sf ../lib/x86_64-linux-gnu/wine/wineserver "$sid/usr/bin"
  local wine=$sid/usr/lib/x86_64-linux-gnu/wine zlib
  zlib=$wine/x86_64-windows/zlib1.dll
  cp "$sid/usr/x86_64-w64-mingw32/lib/zlib1.dll" "$zlib"
  printf 'Wine builtin DLL\0' | dd of="$zlib" bs=1 seek=64 conv=notrunc status=none
  # No 32-bit program runs here.
  rm -r "$wine/i386-windows"
  mkdir -p "$sid/etc/ssl/certs"
  cat "$sid"/usr/share/ca-certificates/mozilla/*.crt >"$sid/etc/ssl/certs/ca-certificates.crt"
  echo "root:x:0:0::/root:/bin/bash" >"$sid/etc/passwd"
  rm -rf "$windows/apt"
  echo "${packages[*]}" >"$sid/.packages"
}

# in_sid COMMAND...: runs it with the project and the cache folder at their usual paths. The mounts
# are private, and whatever the command leaves running ends with it.
in_sid() {
  local file as_root=()
  ((EUID == 0)) || as_root=(--map-root-user)
  for file in /etc/{hosts,resolv.conf,pip.conf,ssl/certs/ca-certificates.crt}; do
    [[ ! -e $file ]] || install -D -m 644 "$file" "$sid$file"
  done
  file=${CARGO_HOME:-$HOME/.cargo}/config.toml
  [[ ! -e $file ]] || install -D -m 600 "$file" "$sid/root/.cargo/config.toml"
  # shellcheck disable=SC2016 # The inner shell expands these.
  PATH=$PATH:/usr/sbin unshare "${as_root[@]}" --mount --pid --fork --kill-child bash -ec '
    sid=$1 root=$2 cache=$3
    shift 3
    for folder in "$cache" "$root" /dev /sys; do
      mkdir -p "$sid$folder"
      mount --rbind "$folder" "$sid$folder"
    done
    mount -t proc proc "$sid/proc"
    chroot "$sid" env -C "$root" -u CARGO_HOME -u TMPDIR HOME=/root PATH=/usr/bin LC_ALL=C.UTF-8 "$@"
  ' - "$sid" "$root" "$cache" RUSTC_BOOTSTRAP=1 "CARGO_TARGET_DIR=$windows/target" \
    "CXX_x86_64_pc_windows_gnu=ccache x86_64-w64-mingw32-g++" \
    "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine" "$@"
}
