#!/bin/sh
# packages.sh NEED... names these, and says how to install them.
# packages.sh --apt NEED... gives Debian's packages alone.
# CMake, setup.py and build.sh all ask here, so it uses nothing but the shell.
set -eu

# What it is called, and its packages for apt, dnf, Homebrew and conda.
look_up() {
    case $1 in
    compiler) set -- "a C++20 compiler"     g++                 gcc-c++            gcc          cxx-compiler ;;
    cmake)    set -- "CMake"                cmake               cmake              cmake        cmake ;;
    make)     set -- "Make"                 make                make               make         make ;;
    eigen)    set -- "Eigen 3.4 or later"   libeigen3-dev       eigen3-devel       eigen        eigen ;;
    boost)    set -- "Boost 1.74 or later"  libboost-dev        boost-devel        boost        libboost-devel ;;
    toml)     set -- "toml++"               libtomlplusplus-dev tomlplusplus-devel tomlplusplus tomlplusplus ;;
    cli11)    set -- "CLI11"                libcli11-dev        cli11-devel        cli11        cli11 ;;
    python)   set -- "Python's headers"     python3-dev         python3-devel      python       python ;;
    pybind11) set -- "pybind11"             pybind11-dev        pybind11-devel     pybind11     pybind11 ;;
    *) echo "packages.sh: nothing is known of $1" >&2 && exit 2 ;;
    esac
    names="${names:+$names, }$1" apt="$apt $2" dnf="$dnf $3" brew="$brew $4" conda="$conda $5"
}

names="" apt="" dnf="" brew="" conda=""
for need; do
    [ "$need" = --apt ] || look_up "$need"
done
if [ "$1" = --apt ]; then
    echo "$apt"
else
    printf '%s\n' "ferrodrop needs $names. Use one of these commands:" \
        "  sudo apt-get install$apt" \
        "  sudo dnf install$dnf" \
        "  brew install$brew" \
        "  conda install -c conda-forge$conda"
fi
