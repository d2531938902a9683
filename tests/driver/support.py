"""What the tests of the driver share. CTest puts the driver's path in FERRODROP."""
import csv
import math
import os
import pathlib
import subprocess
import tempfile
import unittest

DRIVER = os.environ["FERRODROP"]
DATA = pathlib.Path(__file__).resolve().parent.parent / "data"
# A run of a fraction of a second.
SMALL = ["--mu", "10", "--bm", "8", "--lambda", "2", "--level", "2", "--split", "0.35"]


def rows(path):
    with open(path, newline="") as file:
        return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(file)]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def dumbbell(path, waist, length=2):
    """Writes the meridian of a drop that pinches off in its middle."""
    angles = [math.pi * k / 200 for k in range(201)]
    path.write_text("r,z\n" + "".join(
        f"{math.sin(u) * (waist + 1.5 * math.cos(u)**2)},{-length * math.cos(u)}\n"
        for u in angles))
    return path


def children(process):
    lists = pathlib.Path(f"/proc/{process}/task").glob("*/children")
    return [int(word) for path in lists for word in path.read_text().split()]


class DriverTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = pathlib.Path(scratch.name)
        self.out = self.scratch / "out"

    def call(self, *arguments, status=0, says="", **options):
        """Runs the driver, checks its status and message, and returns its standard error."""
        done = subprocess.run([DRIVER, *map(str, arguments)], capture_output=True, text=True,
                              timeout=3600, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(says, done.stderr)
        return done.stderr

    def simulate(self, *arguments, out=None, **options):
        return self.call("run", *arguments, "--out", out or self.out, **options)
