"""Includes point one way: a folder of the library includes only those before it, and the apps
use the library as any user does."""
import pathlib
import re
import sys

LAYERS = ["core", "linear", "mesh", "kernel", "summation", "operators", "field", "physics",
          "maintenance", "integrator", "simulation", "theory", "analysis", "fitting", "io",
          "operators.hpp", "emulsion.hpp", "benchmark.hpp", "ferrodrop.hpp"]
# A header that only keeps a released path alive may point anywhere.
FORWARDER = "/// The released path of"


def main() -> int:
    library = pathlib.Path("include/ferrodrop")
    faults = 0
    for header in sorted(library.rglob("*.hpp")):
        layer = header.relative_to(library).parts[0]
        text = header.read_text()
        for used in re.findall(r'#include [<"]ferrodrop/([^/>"]+)', text):
            if LAYERS.index(used) > LAYERS.index(layer) and not text.startswith(FORWARDER):
                print(f"{header}: {layer}/ must not include {used}")
                faults += 1
    for source in sorted(pathlib.Path("apps").rglob("*.[ch]pp")):
        if source.parent.name != "library" and "detail::" in source.read_text():
            print(f"{source}: the apps use only public names")
            faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
