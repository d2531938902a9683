# shellcheck shell=bash
# Shared by the project's commands: installs what is missing, and builds in build/.
# The caller sets `root` to the top of the checkout.

# Debian's packages for each purpose.
declare -A ferrodrop_packages=(
    [library]="g++ cmake make ninja-build libeigen3-dev libboost-dev"
    [examples]="libcli11-dev libtomlplusplus-dev zlib1g-dev"
    [figures]="python3 python3-numpy python3-matplotlib"
    [tests]="doctest-dev git locales python3-vtk9 python3-meshio"
    [python]="python3-dev pybind11-dev python3-pybind11 python3-setuptools python3-wheel python3-venv"
    [bench]="libbenchmark-dev"
    [mpi]="libopenmpi-dev openmpi-bin"
    [checks]="clang-19 clang-format-19 clang-tidy-19 libomp-19-dev flake8 mypy shellcheck"
    [portable]="g++-aarch64-linux-gnu qemu-user"
    [toolchains]="g++-11 clang-19 libc++-19-dev libc++abi-19-dev"
    [mpich]="mpich libmpich-dev"
    [sanitizers]="clang-19 libclang-rt-19-dev llvm-19"
)

# ferrodrop_need PURPOSE... installs the missing packages on Debian, and names them elsewhere.
ferrodrop_need() {
    local purpose package wanted=() missing=() as_root=()
    for purpose in library "$@"; do
        read -ra wanted -d '' <<<"${wanted[*]} ${ferrodrop_packages[$purpose]}" || true
    done
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This needs what Debian calls: ${wanted[*]}" >&2
        return
    fi
    for package in "${wanted[@]}"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing with apt-get: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
        echo "Could not install them; going on in case they are provided otherwise." >&2
}

# ferrodrop_build TARGET... configures and builds, and reports on standard error.
ferrodrop_build() {
    local build=${root:?}/build generator=()
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    # Configuring each time picks up packages that have been installed since.
    cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING >/dev/null
    cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$@" >&2
}
