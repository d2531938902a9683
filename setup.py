"""Builds the Python module and the command with CMake. CMAKE_ARGS may add to its arguments."""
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


class BuildWithCMake(BuildExtension):  # type: ignore[misc]
    def build_extension(self, extension: Any) -> None:
        if not shutil.which("cmake"):
            raise SystemExit(subprocess.check_output(
                ["/bin/sh", str(ROOT / "cmake/packages.sh"), "cmake"], text=True))
        build = Path(self.build_temp).resolve()
        arguments = [f"-DPython_EXECUTABLE={sys.executable}", "-DFERRODROP_PYTHON=ON",
                     "-DFERRODROP_APPS=ON"]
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
        except subprocess.CalledProcessError as error:
            raise SystemExit("CMake has stopped, for the reason that it gives above") from error
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "ferrodrop" / target.name, target)
        shutil.copy(build / "bin" / "ferrodrop", target.parent)


setuptools.setup(
    version=re.findall(r'version = "(.*)"',
                       (ROOT / "include/ferrodrop/core/version.hpp").read_text())[0],
    license="MIT",
    license_files=["LICENSE"],
    ext_modules=[setuptools.Extension("ferrodrop._core", [])],
    cmdclass={"build_ext": BuildWithCMake})
