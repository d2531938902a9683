"""Drops of revolution, profiles and the accuracy knob, as the driver offers them."""
import math
import unittest

from support import DriverTest, files, rows

CASE_A = ["--mu", 10, "--bm", 10, "--lambda", 1]
RINGS = ["--surface", "axisymmetric"]
# The converged a/c of that case at t = 2.
ASPECT = 1.425611458


class Axisymmetric(DriverTest):
    def profile(self, header="r,z", order=1):
        angles = [math.pi * k / 60 for k in range(61)]
        points = [(4 * math.sin(angle), 30 - 8 * math.cos(angle))[::order] for angle in angles]
        path = self.scratch / "profile.csv"
        path.write_text("\n".join([header, *(f"{a:.12f},{b:.12f}" for a, b in points)]))
        return path

    def test_a_run_has_seven_digits_and_resumes_with_its_estimate(self):
        run = [*CASE_A, *RINGS, "--accuracy", 1e-7, "--every", 1]
        self.simulate(*run, "--t-end", 2)
        last = rows(self.out / "series.csv")[-1]
        self.assertAlmostEqual(last["a"] / last["c"], ASPECT, delta=1e-7)
        self.assertTrue(0 < last["error"] < 1e-7)
        halves = self.scratch / "halves"
        self.simulate(*run, "--t-end", 1, out=halves)
        self.simulate("--resume", "--t-end", 2, out=halves)
        self.assertEqual(files(halves), files(self.out))

    def test_a_profile_starts_every_surface(self):
        for surface, file in (("axisymmetric", ("z (mm),r (mm)", -1)), ("triangles", ()),
                              ("spectral", ("", 1))):
            self.simulate("--bm", 0, "--lambda", 1, "--t-end", 0, "--surface", surface,
                          "--profile", self.profile(*file), "--overwrite")
            first = rows(self.out / "series.csv")[0]
            self.assertAlmostEqual(first["a"], 2 ** (2 / 3), delta=1e-3)
            self.assertAlmostEqual(first["z"], 0, delta=1e-9)

    def test_what_breaks_the_symmetry_is_refused(self):
        off_axis = self.scratch / "off.toml"
        off_axis.write_text("[[drop]]\ncentre = [1, 0, 0]")
        dipole = self.scratch / "dipole.toml"
        dipole.write_text("[[dipole]]\ncentre = [5, 0, 0]\nmoment = [0, 0, 9]")
        for more in (["--shear", 0.1], ["--noise", 0.01], ["--axes", 1, 2, 3],
                     ["--field", "rotating", "--omega", 1], ["--bias", 1, 0, 0],
                     ["--config", off_axis], ["--config", dipole]):
            self.simulate(*CASE_A, *RINGS, "--t-end", 1, *more, status=2, says="about z")
        self.simulate(*CASE_A, "--t-end", 1, "--accuracy", 1e-3, "--level", 3, status=2,
                      says="without --accuracy")
        self.simulate(*CASE_A, "--t-end", 1, "--profile", self.profile("r (mm),z (cm)"), status=2,
                      says="same unit")

    def test_a_run_near_a_fold_says_that_it_misses_its_accuracy(self):
        self.simulate("--mu", 30, "--bm", 3.7, "--lambda", 1, "--t-end", 200, "--every", 10,
                      "--accuracy", 1e-2, says="the accuracy 0.01 is not met")

    def test_an_equilibrium_with_cones_is_found_from_a_guess(self):
        self.call("equilibrium", "--mu", 30, "--bm", 3.5, *RINGS, "--axes", 1, 1, 7, "--out",
                  self.out, says="cut-off")
        shape, = rows(self.out / "equilibrium.csv")
        self.assertAlmostEqual(shape["a"] / shape["c"] / 6.98447859, 1, delta=1e-4)
        self.assertLess(rows(self.out / "modes.csv")[0]["beta"], 0)

    def test_a_sharp_rim_is_no_neck(self):
        # A lens is thinner than 2.5 smallest edges only at its rim, which retracts.
        for pinch in ("stop", "split"):
            self.simulate("--surface", "axisymmetric", "--bm", 0, "--lambda", 1,
                          "--axes", 14, 14, 1,
                          "--min-edge", 0.025, "--tolerance", 1e-4, "--t-end", 0.1, "--level", 1,
                          "--every", 0.1, "--pinch", pinch, "--overwrite")
            first, last = rows(self.out / "series.csv")
            self.assertLess(last["length"], first["length"])

    def test_every_surface_gives_the_extents_of_an_ellipsoid(self):
        for surface, axes, error in [("triangles", (1.5, 2 / 3, 1), 1e-3),
                                     ("spectral", (1.5, 2 / 3, 1), 1e-7),
                                     ("axisymmetric", (0.5, 0.5, 4), 1e-6),
                                     ("axisymmetric", (2, 2, 0.25), 1e-6)]:
            self.simulate("--bm", 0, "--lambda", 1, "--t-end", 0, "--surface", surface, "--axes",
                          *axes, "--overwrite")
            (row,) = rows(self.out / "series.csv")
            exact = [2 * axis for axis in sorted(axes, reverse=True)] + [-axes[2], axes[2]]
            for name, value in zip("length width thickness bottom top".split(), exact):
                self.assertAlmostEqual(row[name], value, delta=error, msg=(surface, name))


if __name__ == "__main__":
    unittest.main()
