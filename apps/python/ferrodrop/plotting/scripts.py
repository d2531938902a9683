"""What a script does before it draws into files."""
import importlib.util
import os
import sys

# Debian's packages belong to the system's Python, which may not be the first on the path.
SYSTEM_PYTHON = "/usr/bin/python3"
if importlib.util.find_spec("matplotlib") is None:
    if "FERRODROP_SECOND_PYTHON" not in os.environ and os.path.exists(SYSTEM_PYTHON):
        os.environ["FERRODROP_SECOND_PYTHON"] = "1"
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, "-B", *sys.argv])
    sys.exit("The figures need matplotlib (on Debian: apt-get install python3-matplotlib).")

importlib.import_module("matplotlib").use("Agg")
