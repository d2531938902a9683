#!/usr/bin/env python3
"""Draws DIR/summary.png from the results of `ferrodrop run` or `ferrodrop equilibrium`."""
import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent / "ferrodrop"))
import plotting.scripts  # noqa: E402, F401
from plotting import figures, files  # noqa: E402


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder of the results")
    parser.add_argument("--animate", action="store_true", help="also draw DIR/animation.gif")
    arguments = parser.parse_args()
    try:
        folder = files.Folder(arguments.folder)
        if "fit" in folder.tables:
            raise ValueError(f"the picture of a fit is {arguments.folder / 'fit.svg'}")
        if not folder.shapes:
            raise ValueError(f"{arguments.folder} holds no frames; "
                             "name the folder that was given to --out")
        figures.summary(folder).savefig(arguments.folder / "summary.png")
        print(arguments.folder / "summary.png")
        if arguments.animate:
            figures.animation(folder).save(arguments.folder / "animation.gif", writer="pillow")
            print(arguments.folder / "animation.gif")
    except KeyError as column:
        print(f"plot.py: a table in {arguments.folder} lacks the column {column}", file=sys.stderr)
        return 2
    except (OSError, ValueError) as error:
        print(f"plot.py: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
