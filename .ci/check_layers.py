"""Includes point one way: a folder of the library includes only those before it."""
import pathlib
import re
import sys

LAYERS = ["core", "linear", "mesh", "kernel", "summation", "operators", "field", "physics",
          "maintenance", "integrator", "simulation", "theory", "analysis", "io", "ferrodrop.hpp"]


def main() -> int:
    library = pathlib.Path("include/ferrodrop")
    faults = 0
    for header in sorted(library.rglob("*.hpp")):
        layer = header.relative_to(library).parts[0]
        for used in re.findall(r'#include [<"]ferrodrop/([^/>"]+)', header.read_text()):
            if LAYERS.index(used) > LAYERS.index(layer):
                print(f"{header}: {layer}/ must not include {used}")
                faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
