# Sourced by the project's scripts: what each job needs, and how to get it.
# shellcheck shell=bash disable=SC2034

build_packages=(
  g++ cmake ninja-build pkg-config glslang-tools libvulkan-dev mesa-vulkan-drivers libboost-dev
  libssl-dev nlohmann-json3-dev libturbojpeg0-dev libspdlog-dev libglm-dev libcli11-dev
  libassimp-dev libpng-dev libtiff-dev libopenexr-dev libstb-dev libsqlite3-dev libzstd-dev
  prometheus-cpp-dev libarchive-dev libcurl4-openssl-dev libhwy-dev fonts-dejavu-core
  libosd-dev libmeshoptimizer-dev libpugixml-dev libdraco-dev libexif-dev libwebp-dev libicu-dev
)
test_packages=(
  libgtest-dev libgmock-dev librapidcheck-dev libembree-dev vulkan-validationlayers chromium
  debootstrap clang-format clang-tidy assimp-testmodels nginx-light openssl
  slurmctld slurmd slurm-client munge curl jq unzip python3 bsdutils groff-base
  flake8 mypy libspirv-cross-c-shared-dev chromium-driver firefox-esr webkit2gtk-driver xvfb admesh
  blender python3-numpy
)
bench_packages=(libembree-dev blender python3-numpy python3-matplotlib python3-pil chromium prusa-slicer)

# Runs a command as root. Fails, and says why, where that is not possible.
as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo. Run as root: $*" >&2
    return 1
  fi
}

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. Burin needs your system's equivalents of: $*" >&2
    return 0
  fi
  local package missing=()
  for package; do
    if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("$package")
    fi
  done
  if [ ${#missing[@]} -gt 0 ]; then
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get -o DPkg::Lock::Timeout=300 install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
  fi
}

# Fails, and names what is too old, unless apt has recent enough tools and libraries.
require_recent_system() {
  command -v apt-get >/dev/null || return 0
  local need package version old=()
  for need in g++=12 cmake=3.22 libhwy-dev=1.0 libopenexr-dev=3 nlohmann-json3-dev=3.11 libboost-dev=1.74; do
    package=${need%=*}
    version=$(package_version "$package")
    if [ -z "$version" ]; then
      as_root apt-get update -qq >&2
      version=$(package_version "$package")
    fi
    dpkg --compare-versions "${version#*:}" ge "${need#*=}" ||
      old+=("$package ${need#*=} (it has ${version:-none})")
  done
  [ ${#old[@]} -gt 0 ] || return 0
  echo "This system is too old for Burin, which is made for Debian 12 and 13. It needs at least:" >&2
  printf '  %s\n' "${old[@]}" >&2
  return 1
}

package_version() {
  LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n 's/^  Candidate: \([0-9].*\)/\1/p'
}

debian_mirror() {
  as_root apt-get update -qq >&2
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

install_node_tools() {
  command -v npm >/dev/null || install_packages nodejs npm
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    npm ci --no-audit --no-fund >&2
  fi
}

# Builds targets in build/: `build "CMAKE_OPTIONS" TARGET...`. Progress goes to standard error.
build() {
  local options
  read -ra options <<<"$1"
  shift
  if [ ! -e build/CMakeCache.txt ]; then
    options+=(-DCMAKE_UNITY_BUILD=ON)
    if command -v ninja >/dev/null; then options+=(-G Ninja); fi
  fi
  cmake -B build --log-level=WARNING "${options[@]}" >&2
  cmake --build build --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$@" >&2
}
