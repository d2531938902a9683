"""Seeded random runs in which drops may split, merge and repel."""
import collections
import math
import random
import re
import subprocess
import unittest

from support import DRIVER, DriverTest, dumbbell, rows

# What the model or the limits of a run do not cover.
TRUE_CAUSES = ["it is a sheet", "more than the limit of", "about to come into contact"]


def random_settings(seed, folder):
    """Two or three unlike drops that meet, or a dumbbell that breaks in a flow."""
    chance = random.Random(seed)
    rings = seed % 5 == 4
    contact = "repel" if seed % 4 == 3 else "merge"
    lines = [f"mu = {chance.uniform(2, 12)}", f"lambda = {10**chance.uniform(-0.5, 0.7)}",
             'pinch = "split"', f'contact = "{contact}"', "max-nodes = 4000"]
    lines += (['surface = "axisymmetric"', "tolerance = 1e-4", "min-edge = 0.02", "level = 2"]
              if rings else ["level = 2", "split = 0.35", "min-edge = 0.045", "tolerance = 3e-3"])
    if seed % 3 == 0:
        flow = "extension" if rings or seed % 2 else "shear"
        start = dumbbell(folder / "start.csv", chance.uniform(0.08, 0.2), chance.uniform(1.8, 3))
        return lines + ["bm = 0", f'profile = "{start}"', "t-end = 12",
                        f"{flow} = {chance.uniform(0.01, 0.04)}", "every = 3"]
    lines += [f"bm = {chance.uniform(2, 6)}", "t-end = 8", "every = 2"]
    if not rings:
        lines += [f"shear = {chance.uniform(0, 0.1)}", "noise = 0.01", f"seed = {seed}"]
    top = 0.0
    for k in range(chance.choice([2, 2, 3])):
        radius = chance.uniform(0.4, 1)
        x, y = (0 if rings else chance.uniform(-0.3, 0.3) for _ in range(2))
        lines += ["[[drop]]", f"centre = [{x}, {y}, {top + radius}]", f"radius = {radius}",
                  f"gamma = {chance.uniform(0.7, 1.4)}", f"gravity = {k * chance.uniform(0, 2)}"]
        top += 2 * radius + chance.uniform(0.15, 0.3)
    return lines


class RandomChanges(DriverTest):
    def test_each_run_ends_or_names_a_true_cause(self):
        finished, kinds = 0, collections.Counter()
        for seed in range(50):
            with self.subTest(seed=seed):
                (self.scratch / "run.toml").write_text(
                    "\n".join(random_settings(seed, self.scratch)))
                done = subprocess.run([DRIVER, "run", "--config", self.scratch / "run.toml",
                                       "--out", self.out, "--overwrite"],
                                      capture_output=True, text=True, timeout=900)
                finished += done.returncode == 0
                if done.returncode != 0:
                    self.assertEqual(done.returncode, 1, done.stderr)
                    self.assertRegex(done.stderr, "|".join(TRUE_CAUSES))
                kinds.update(set(re.findall("split|merge", (self.out / "events.csv").read_text())))
                volumes = collections.defaultdict(float)
                for row in rows(self.out / "drops.csv"):
                    self.assertFalse(any(map(math.isnan, row.values())))
                    volumes[row["t"]] += row["volume"]
                self.assertAlmostEqual(min(volumes.values()) / max(volumes.values()), 1, delta=1e-9)
        self.assertGreaterEqual(finished, 45)
        self.assertGreaterEqual(min(kinds["split"], kinds["merge"]), 10)


if __name__ == "__main__":
    unittest.main()
