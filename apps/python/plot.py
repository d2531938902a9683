#!/usr/bin/env python3
"""The command ferrodrop-plot, where the Python module is not installed."""
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent / "ferrodrop"))
import plotting.scripts  # noqa: E402, F401
from plotting.command import main  # noqa: E402

if __name__ == "__main__":
    sys.exit(main())
