"""Builds the Python module with the project's CMake. CMAKE_ARGS may add to its arguments."""
import importlib
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

setuptools: Any = importlib.import_module("setuptools")
BuildExtension: Any = importlib.import_module("setuptools.command.build_ext").build_ext
ROOT = Path(__file__).resolve().parent
NEEDS = ("ferrodrop needs a C++20 compiler, CMake, Eigen, Boost, toml++, pybind11 and Python's "
         "headers. On Debian: apt-get install g++ cmake libeigen3-dev libboost-dev "
         "libtomlplusplus-dev pybind11-dev python3-dev")


class BuildWithCMake(BuildExtension):  # type: ignore[misc]
    def build_extension(self, extension: Any) -> None:
        build = Path(self.build_temp).resolve()
        arguments = [f"-DPython_EXECUTABLE={sys.executable}", "-DFERRODROP_APPS=ON"]
        arguments += [f"-DFERRODROP_{part}=OFF"
                      for part in ("EXAMPLES", "TESTS", "BENCHMARKS", "INSTALL", "MPI")]
        if importlib.util.find_spec("pybind11"):
            arguments += [f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}"]
        arguments += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(os.cpu_count() or 1, 8))
        # A cache may be that of another environment.
        (build / "CMakeCache.txt").unlink(missing_ok=True)
        try:
            subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *arguments], check=True)
            subprocess.run(["cmake", "--build", str(build), "--target", "ferrodrop_python",
                            "--parallel", jobs], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise SystemExit(f"{error}\n{NEEDS}") from error
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "ferrodrop" / target.name, target)


setuptools.setup(
    version=re.findall(r'version = "(.*)"',
                       (ROOT / "include/ferrodrop/core/version.hpp").read_text())[0],
    license="MIT",
    license_files=["LICENSE"],
    ext_modules=[setuptools.Extension("ferrodrop._core", [])],
    cmdclass={"build_ext": BuildWithCMake})
