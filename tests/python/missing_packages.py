"""A build that lacks something says so before it compiles, by CMake, examples/run or pip."""
import os
import pathlib
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import unittest
import zipfile

ROOT = pathlib.Path(__file__).resolve().parents[2]
MANAGERS = ("apt-get install", "dnf install", "brew install", "conda install -c conda-forge")
COMPILER = ("g++", "gcc-c++", "gcc", "cxx-compiler")
CMAKE = ("cmake",) * 4
EIGEN_AND_BOOST = ("libeigen3-dev libboost-dev", "eigen3-devel boost-devel", "eigen boost",
                   "eigen libboost-devel")
TOML = ("libtomlplusplus-dev", "tomlplusplus-devel", "tomlplusplus", "tomlplusplus")
CLI11 = ("libcli11-dev", "cli11-devel", "cli11", "cli11")
PYBIND11 = ("pybind11-dev", "pybind11-devel", "pybind11", "pybind11")
PYTHON = ("python3-dev", "python3-devel", "python", "python")
BUILD_WHEEL = (sys.executable, "-c", "import setuptools.build_meta as b; b.build_wheel('dist')")


def without(*packages):
    return [f"-DCMAKE_DISABLE_FIND_PACKAGE_{package}=ON" for package in packages]


class Builds(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.copy = pathlib.Path(scratch.name)
        for folder in ("apps", "cmake", "include", "examples"):
            shutil.copytree(ROOT / folder, self.copy / folder)
        for file in ROOT.iterdir():
            if file.is_file():
                shutil.copy(file, self.copy)

    def call(self, *command, **environment):
        return subprocess.run(command, cwd=self.copy, env=os.environ | environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)

    def configure(self, *options, **environment):
        parts = [f"-DFERRODROP_{part}=OFF" for part in ("TESTS", "BENCHMARKS", "MPI", "OPENMP")]
        return self.call(shutil.which("cmake"), "-B", "build", *parts, *options, **environment)

    def path_with(self, *programs):
        """It has no apt-get, so the scripts install nothing."""
        folder = self.copy / "bin"
        folder.mkdir()
        for program in programs:
            (folder / program).symlink_to(shutil.which(program))
        return str(folder)

    def stand_in_for_cmake(self, script):
        path = self.path_with("bash", "dirname", "getconf", "mkdir", "make", "c++", "as", "ld",
                              "uname")
        (self.copy / "bin/cmake").write_text("#!/bin/sh\n" + script)
        (self.copy / "bin/cmake").chmod(0o755)
        return path

    def assert_names(self, done, packages, stops=True):
        self.assertEqual(done.returncode != 0, stops, done.stdout)
        for manager, names in zip(MANAGERS, packages):
            self.assertIn(f"{manager} {names}\n", done.stdout)
        self.assertFalse(list(self.copy.rglob("*.cpp.o")))

    def test_cmake_names_the_libraries(self):
        self.assert_names(self.configure(*without("Eigen3", "Boost")), EIGEN_AND_BOOST)
        (self.copy / "build/CMakeCache.txt").unlink()
        self.assert_names(self.configure(*without("CLI11")), CLI11, stops=False)
        self.assert_names(self.configure("-DFERRODROP_APPS=ON"), CLI11)
        self.assert_names(self.configure("-DFERRODROP_APPS=OFF", "-DFERRODROP_PYTHON=ON",
                                         "-DFERRODROP_TOML_INCLUDE="), TOML)
        self.assertEqual(self.configure("-DFERRODROP_PYTHON=OFF").returncode, 0)

    def test_cmake_names_the_compiler(self):
        self.assert_names(self.configure(CXX="", PATH=self.path_with("make")), COMPILER)
        self.assert_names(self.configure(CXX="no-such-compiler -O1"), COMPILER)
        self.assert_names(self.configure("-DCMAKE_CXX_COMPILER=no-such-compiler"), COMPILER)

    def test_the_scripts_name_cmake(self):
        path = self.path_with("bash", "dirname")
        self.assert_names(self.call("examples/run", PATH=path), CMAKE)
        self.assert_names(self.call(*BUILD_WHEEL, PATH=path), CMAKE)

    def test_the_example_names_what_the_driver_needs(self):
        options = " ".join([*without("CLI11"), "-DFERRODROP_MPI=OFF"])
        path = self.stand_in_for_cmake(f'exec "{shutil.which("cmake")}" "$@" {options}')
        self.assert_names(self.call("examples/run", PATH=path, CXX="c++"), CLI11)

    def test_pip_names_what_the_module_needs(self):
        for package, names in (("pybind11", PYBIND11), ("Python", PYTHON), ("CLI11", CLI11)):
            options = " ".join(without(package, "OpenMP"))
            self.assert_names(self.call(*BUILD_WHEEL, CMAKE_ARGS=options), names)

    def test_the_wheel_has_the_licence(self):
        # In place of the build, an empty module.
        path = self.stand_in_for_cmake(f"""[ "$1" = --build ] || exit 0
            mkdir -p "$2/python/ferrodrop" "$2/bin"
            : >"$2/bin/ferrodrop"
            : >"$2/python/ferrodrop/_core{sysconfig.get_config_var("EXT_SUFFIX")}"
            """)
        done = self.call(*BUILD_WHEEL, PATH=path)
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertNotRegex(done.stdout, "(?i)deprecat.*licen[sc]e")
        with zipfile.ZipFile(next(self.copy.glob("dist/*.whl"))) as wheel:
            files = {pathlib.Path(name).name: wheel.read(name) for name in wheel.namelist()}
        self.assertEqual(files["LICENSE"], (ROOT / "LICENSE").read_bytes())
        self.assertIn(b"License: MIT", files["METADATA"])


if __name__ == "__main__":
    unittest.main()
