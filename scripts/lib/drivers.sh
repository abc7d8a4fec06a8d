# shellcheck shell=bash
# The software drivers and the Khronos layer. Each ends up as a manifest in the cache folder.
: "${cache:?}"

apt_folder=$cache/apt
extra_suite=bookworm-backports

# apt with its own source list and state, so that the system never learns of the backports.
private_apt() {
  apt-get -qq -o "Dir::Etc::SourceList=$apt_folder/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o "Dir::State::Lists=$apt_folder/lists" -o "Dir::Cache=$apt_folder/cache" \
    -o "APT::Sandbox::User=$(id -un)" -o APT::Update::Post-Invoke= -o Debug::NoLocking=1 "$@"
}

# Lists the machine's own Debian mirrors, and one more suite of the main one.
prepare_private_apt() {
  [[ -z ${private_apt_ready:-} ]] || return 0
  mkdir -p "$apt_folder/lists/partial" "$apt_folder/cache/archives/partial"
  # shellcheck disable=SC2016 # apt expands these fields itself.
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
    awk -v extra="$extra_suite" '$3 == "main" && $2 ~ /^(bookworm|oldstable|stable)(-security)?$/ {
      print "deb", $1, $2, "main"
      if ($2 !~ /security/) print "deb", $1, extra, "main"
    }' | sort -u >"$apt_folder/sources.list"
  grep -q " $extra_suite " "$apt_folder/sources.list" || fail "apt's sources name no Debian 12 mirror"
  private_apt update
  private_apt_ready=1
}

# unpack FOLDER PACKAGE...: the packages' files, in the cache and installed nowhere.
unpack() {
  local folder=$cache/$1 package
  shift
  say "unpacking $* into $folder"
  prepare_private_apt
  rm -rf "$folder"
  mkdir -p "$folder"
  (cd "$folder" && private_apt download "$@")
  for package in "$folder"/*.deb; do
    dpkg -x "$package" "$folder"
    rm "$package"
  done
}

write_manifest() {
  local name=$1 library=${2//\\/\\\\}
  printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "%s", "api_version": "%s"}}\n' \
    "${library//\"/\\\"}" "$3" >"$cache/$name.json"
}

traces_rays() {
  local report
  report=$(VK_DRIVER_FILES=$1 VK_ICD_FILENAMES=$1 vulkaninfo 2>/dev/null) || true
  [[ $report == *VK_KHR_ray_tracing_pipeline* ]]
}

# Links to an installed manifest, whose library may be named relative to it.
use_installed() {
  local library
  library=$(sed -n 's/.*"library_path" *: *"\([^"]*\)".*/\1/p' "$2")
  [[ $library == /* || $library != */* ]] || library=$(dirname "$2")/$library
  write_manifest "$1" "$library" "$(sed -n 's/.*"api_version" *: *"\([^"]*\)".*/\1/p' "$2")"
}

ensure_lavapipe() {
  local manifest
  if [[ -n ${RAYLINT_TEST_DRIVER:-} ]]; then
    traces_rays "$RAYLINT_TEST_DRIVER" ||
      fail "RAYLINT_TEST_DRIVER=$RAYLINT_TEST_DRIVER has no VK_KHR_ray_tracing_pipeline"
    return
  fi
  [[ ! -e $cache/lavapipe.json ]] || ! traces_rays "$cache/lavapipe.json" || return 0

  if is_debian_12; then
    unpack lavapipe mesa-vulkan-drivers/bookworm-backports
    local library
    library=$(find "$cache/lavapipe" -name libvulkan_lvp.so)
    find "$cache/lavapipe" -name 'lib*.so' ! -name libvulkan_lvp.so -delete
    write_manifest lavapipe "$library" 1.4.0
    traces_rays "$cache/lavapipe.json" ||
      fail "the unpacked lavapipe does not start: $(ldd "$library" | grep 'not found' || true)"
    return
  fi

  # Lavapipe if it is new enough, else any driver that traces rays.
  for manifest in {/usr,/usr/local}/share/vulkan/icd.d/{lvp_,}*.json /etc/vulkan/icd.d/*.json; do
    if [[ -e $manifest ]] && traces_rays "$manifest"; then
      say "using the driver $manifest"
      use_installed lavapipe "$manifest"
      return
    fi
  done
  fail "no Vulkan driver here has VK_KHR_ray_tracing_pipeline: install lavapipe from Mesa 24.1" \
    "or newer, or set RAYLINT_TEST_DRIVER to a driver's manifest"
}

ensure_swiftshader() {
  local manifest
  [[ ! -e $cache/swiftshader.json ]] || return 0
  if is_debian_12; then
    unpack swiftshader chromium-common
    find "$cache/swiftshader" -type f ! -name '*vk_swiftshader*' -delete
  fi
  for manifest in {"$cache/swiftshader",}/usr/lib*/chromium*/vk_swiftshader_icd.json \
    /opt/*/*/vk_swiftshader_icd.json /usr/share/vulkan/icd.d/vk_swiftshader_icd.json; do
    if [[ -e $manifest ]]; then
      use_installed swiftshader "$manifest"
      return
    fi
  done
  fail "SwiftShader is missing: install Chromium, which ships it"
}

# Debian 12's Khronos layer predates half of what the tests use. Today's needs today's C library,
# so the stacked cases start under that library's own dynamic linker, and on today's loader.
ensure_khronos_layer() {
  local folder=$cache/khronos libraries
  [[ ! -e $folder/ld.so ]] || return 0
  is_debian_12 || fail "the stacked cases need Debian 12; see RAYLINT_TEST_KHRONOS in docs/testing.md"
  local apt_folder=$cache/apt-sid extra_suite=sid private_apt_ready=
  unpack khronos {vulkan-validationlayers,libvulkan1,libc6,libgcc-s1,libstdc++6}/sid
  libraries=$(dirname "$(find "$folder" -name libVkLayer_khronos_validation.so)")
  ln -s "$libraries" "$folder/libraries"
  ln -s usr/share/vulkan/explicit_layer.d "$folder/manifests"
  ln -s "$libraries"/ld-linux*.so.* "$folder/ld.so"
  rm -rf "$apt_folder"
}
