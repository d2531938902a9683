# shellcheck shell=bash
# Shared by the project's commands: installs what is missing, and builds in build/.
# The caller sets `root` to the top of the checkout.
# It must run under the bash 3.2 of a Mac, where an empty array is an error under `set -u`.

ferrodrop_packages() {
    /bin/sh "${root:?}/cmake/packages.sh" "$@"
}

# Debian's packages for a purpose.
ferrodrop_debian_packages() {
    case $1 in
    library) echo "$(ferrodrop_packages --apt compiler cmake make eigen boost) ninja-build" ;;
    examples) echo "$(ferrodrop_packages --apt cli11 toml) zlib1g-dev" ;;
    figures) echo python3 python3-numpy python3-matplotlib ;;
    tests) echo doctest-dev git locales python3-vtk9 python3-meshio ;;
    python)
        ferrodrop_packages --apt python pybind11
        echo python3-pybind11 python3-setuptools python3-wheel python3-venv
        ;;
    bench) echo libbenchmark-dev ;;
    mpi) echo libopenmpi-dev openmpi-bin ;;
    checks) echo clang-19 clang-format-19 clang-tidy-19 libomp-19-dev flake8 mypy shellcheck ;;
    portable) echo g++-aarch64-linux-gnu qemu-user ;;
    toolchains) echo g++-11 clang-19 libc++-19-dev libc++abi-19-dev ;;
    mpich) echo mpich libmpich-dev ;;
    sanitizers) echo clang-19 libclang-rt-19-dev llvm-19 ;;
    *) echo "no packages are listed for $1" >&2 && return 2 ;;
    esac
}

# ferrodrop_need PURPOSE... installs the missing packages on Debian, and names them elsewhere.
ferrodrop_need() {
    local purpose package wanted="" missing=() as_root=(env)
    for purpose in library "$@"; do
        wanted+=" $(ferrodrop_debian_packages "$purpose")"
    done
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        # shellcheck disable=SC2086
        echo "This needs what Debian calls:" $wanted >&2
        return
    fi
    for package in $wanted; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] ||
            missing+=("$package")
    done
    [[ -n ${missing[0]:-} ]] || return 0
    echo "Installing with apt-get: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
        echo "Could not install them; going on in case they are provided otherwise." >&2
}

# ferrodrop_build TARGET... configures and builds, and reports on standard error.
ferrodrop_build() {
    local build=${root:?}/build options=(--log-level=WARNING)
    if ! command -v cmake >/dev/null; then
        ferrodrop_packages cmake >&2
        return 1
    fi
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        options+=(-G Ninja)
    fi
    case " $* " in
    *" ferrodrop_cli "* | *" tested_programs "*) options+=(-DFERRODROP_APPS=ON) ;;
    *) options+=(-DFERRODROP_APPS=AUTO) ;;
    esac
    # Configuring each time picks up packages that have been installed since.
    cmake -S "$root" -B "$build" "${options[@]}" >/dev/null
    cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "$@" >&2
}
