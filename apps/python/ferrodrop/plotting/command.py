"""Draws DIR/summary.png from the results of `ferrodrop run`, `equilibrium` or `sweep`."""
import argparse
import sys
from pathlib import Path

from . import figures, files, views


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder of the results")
    parser.add_argument("--animate", action="store_true", help="also draw DIR/animation.gif")
    parser.add_argument("--view", choices=views.NAMES,
                        help="the axis to look along (default: the one that shows most)")
    arguments = parser.parse_args()
    try:
        folder = files.Folder(arguments.folder)
        if "fit" in folder.tables:
            raise ValueError(f"the picture of a fit is {arguments.folder / 'fit.svg'}")
        if not folder.shapes:
            raise ValueError(f"{arguments.folder} holds no frames; "
                             "name the folder that was given to --out")
        figures.summary(folder, arguments.view).savefig(arguments.folder / "summary.png")
        print(arguments.folder / "summary.png")
        if arguments.animate:
            figures.animation(folder, arguments.view).save(arguments.folder / "animation.gif",
                                                           writer="pillow")
            print(arguments.folder / "animation.gif")
    except KeyError as column:
        print(f"{parser.prog}: a table in {arguments.folder} lacks the column {column}",
              file=sys.stderr)
        return 2
    except (OSError, ValueError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    return 0
