"""The command `ferrodrop`, which is installed within the package."""
import os
import signal
import sys
from pathlib import Path

PROGRAM = Path(__file__).parent / "ferrodrop"


def main() -> None:
    # Python ignores it, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(PROGRAM, [str(PROGRAM), *sys.argv[1:]])
