"""The runs with tips and fingers, and seeded random ones, all with default settings."""
import math
import random
import unittest

import meshio
import numpy as np

from support import DriverTest, rows


def random_case(seed):
    """Options for a run that is long enough to deform fully, or to grow tips."""
    chance = random.Random(seed)
    mu, bond, ratio = chance.uniform(2, 40), chance.uniform(0, 50), 10**chance.uniform(-2, 3)
    tau = (16 + 19 * ratio) * (3 + 2 * ratio) / (40 * (1 + ratio))
    drive = 9 * bond / (32 * math.pi) * ((mu - 1) / (mu + 2))**2
    field = ("constant", "rotating", "averaged")[seed % 3]
    end = 3 * tau / (1 + 2 * drive) * (1 if field == "constant" else 3)
    options = ["--mu", mu, "--bm", bond, "--lambda", ratio, "--field", field, "--t-end", end,
               "--every", end / 10, "--noise", 0.01, "--seed", seed]
    omega = 10**chance.uniform(-0.5, 1.5) / tau
    return options + (["--omega", omega] if field == "rotating" else [])


def count_fingers(path):
    """The separate stretches of the rim that are over twice as curved as the flat drop's, 4.6."""
    frame = meshio.read(path)
    x, y, _ = frame.points[frame.point_data["curvature"].ravel() > 10].T
    sharp = np.histogram(np.arctan2(y, x), bins=36, range=(-np.pi, np.pi))[0] > 0
    return (sharp & ~np.roll(sharp, 1)).sum()


class HardRuns(DriverTest):
    def sound_series(self, *options):
        self.simulate(*options, "--overwrite")
        series = rows(self.out / "series.csv")
        for row in series:
            self.assertTrue(all(map(math.isfinite, row.values())))
            self.assertGreater(row["quality"], 0.5)
            self.assertAlmostEqual(row["volume"] / (4 * math.pi / 3), 1, delta=1e-6)
        return series

    def points(self, frame):
        return meshio.read(self.out / f"shape_{frame:05}.vtu").points

    def test_a_slowly_rotating_field_bends_the_tips_into_an_s(self):
        # Later the hooks depend on the cut-off, and need tens of thousands of nodes.
        self.sound_series("--mu", 30, "--bm", 25, "--lambda", 100, "--field", "rotating",
                          "--omega", 0.1, "--t-end", 90, "--every", 5)
        # At t = 80 the two ends lie on opposite sides of the line through the middle.
        flat = self.points(16)[:, :2]
        middle = flat[np.hypot(*flat.T) < 3]
        along, across = np.linalg.svd(middle, full_matrices=False)[2] @ flat.T
        self.assertLess(across[along.argmax()] * across[along.argmin()], -0.2**2)

    def test_an_averaged_field_grows_fingers_and_a_fast_field_agrees_with_it(self):
        common = ["--mu", 10, "--bm", 35, "--lambda", 7.6, "--noise", 0.002, "--every", 10]
        averaged = self.sound_series(*common, "--field", "averaged", "--t-end", 300)
        # The fingers compete, and in the end two are left.
        self.assertGreaterEqual(max(count_fingers(path) for path in self.out.glob("*.vtu")), 3)
        fast = self.sound_series(*common, "--field", "rotating", "--omega", 10, "--t-end", 20)
        for slow, quick in zip(averaged, fast):
            for axis in "abc":
                self.assertAlmostEqual(quick[axis] / slow[axis], 1, delta=0.01)

    def test_random_parameters(self):
        for seed in range(20):
            with self.subTest(seed=seed):
                self.assertEqual(len(self.sound_series(*random_case(seed))), 11)


if __name__ == "__main__":
    unittest.main()
