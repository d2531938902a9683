"""Seeded random runs in which drops may split, merge and repel."""
import collections
import math
import random
import subprocess
import unittest

from support import DRIVER, DriverTest, rows

# What the model or the limits of a run do not cover.
TRUE_CAUSES = ["it is a sheet", "more than the limit of", "about to come into contact"]


def random_settings(seed):
    """Two or three unlike drops that meet, or one that a flow tears apart."""
    chance = random.Random(seed)
    rings = seed % 5 == 4
    contact = "repel" if seed % 4 == 3 else "merge"
    lines = [f"mu = {chance.uniform(2, 12)}", f"lambda = {10**chance.uniform(-0.5, 0.7)}",
             'pinch = "split"', f'contact = "{contact}"', "max-nodes = 4000"]
    lines += (['surface = "axisymmetric"', "tolerance = 1e-4", "min-edge = 0.02", "level = 2"]
              if rings else ["level = 2", "split = 0.35", "min-edge = 0.045", "tolerance = 3e-3"])
    if seed % 3 == 0:
        flow = "extension" if rings or seed % 2 else "shear"
        return lines + ["bm = 0", f"axes = [1, 1, {chance.uniform(16, 26)}]", "t-end = 40",
                        f"{flow} = {chance.uniform(0.01, 0.04)}", "every = 5"]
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
        finished = 0
        for seed in range(50):
            with self.subTest(seed=seed):
                (self.scratch / "run.toml").write_text("\n".join(random_settings(seed)))
                done = subprocess.run([DRIVER, "run", "--config", self.scratch / "run.toml",
                                       "--out", self.out, "--overwrite"],
                                      capture_output=True, text=True, timeout=900)
                finished += done.returncode == 0
                if done.returncode != 0:
                    self.assertEqual(done.returncode, 1, done.stderr)
                    self.assertRegex(done.stderr, "|".join(TRUE_CAUSES))
                volumes = collections.defaultdict(float)
                for row in rows(self.out / "drops.csv"):
                    self.assertFalse(any(map(math.isnan, row.values())))
                    volumes[row["t"]] += row["volume"]
                self.assertAlmostEqual(min(volumes.values()) / max(volumes.values()), 1, delta=1e-9)
        self.assertGreaterEqual(finished, 45)


if __name__ == "__main__":
    unittest.main()
