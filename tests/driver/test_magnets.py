"""Real magnets, moving sources, ramps, the field's axis, the moment, and Debye's law."""
import math
import unittest

from support import DriverTest, rows

SPHERE = "mu = 4\nbm = 0.01\nlambda = 1\nt-end = 0\n"
LABORATORY = """radius = "0.1 mm"
tension = "10 mN/m"
outer-viscosity = "1 Pa s"
lambda = 1
mu = 4
field = "none"
t-end = "0.02 s"
every = "0.01 s"
surface = "axisymmetric"
[[cylinder]]
radius = "5 mm"
length = "4 mm"
centre = ["0 mm", "0 mm", "-42 mm"]
velocity = [0, 0, "100 mm/s"]
"""
# From an independent solver: t, a, b, c and the torque, at mu = 10, Bm = 12, lambda = 5 and
# omega tau = 0.5, from a spheroid of aspect 1.5 along x.
DEBYE = [(2, 1.29682053, 0.914110903, 0.84357114, 1.38218452),
         (4, 1.28371617, 0.946392661, 0.82311585, 1.39661166),
         (12, 1.23593784, 1.02580833, 0.788751547, 1.41866214)]


class Magnets(DriverTest):
    def last(self, text, *arguments, **options):
        settings = self.scratch / "case.toml"
        settings.write_text(text)
        self.simulate("--config", settings, "--overwrite", *arguments, **options)
        return rows(self.out / "series.csv")[-1] if not options else None

    def test_a_sphere_has_its_moment_along_the_axis_of_the_field(self):
        row = self.last(SPHERE, "--field-axis", 1, -2, 2)
        for name, share in zip("xyz", (1, -2, 2)):
            self.assertAlmostEqual(row[f"moment_{name}"] / (2 * math.pi * share / 3), 1, delta=1e-3)
        self.last(SPHERE, "--field-axis", 1, 0, 0, "--surface", "axisymmetric", status=2,
                  says="symmetry")

    def test_a_ramp_raises_the_moment_linearly(self):
        ramp = SPHERE + "surface = 'spectral'\n[[step]]\ntime = 4\nstrength = 2\nramp = true\n"
        self.assertAlmostEqual(self.last(ramp, "--t-end", 1, "--every", 1)["moment_z"] / math.pi, 1,
                               delta=1e-4)
        self.assertIn("ramp = true", (self.out / "settings.toml").read_text())

    def test_a_magnet_from_a_catalogue_comes_nearer_and_resumes(self):
        def on_axis(height):
            """Of the magnet, in A/m, at this height in mm over its centre."""
            top, bottom = height - 2, height + 2
            return (1.3 / (8e-7 * math.pi)
                    * (bottom / math.hypot(5, bottom) - top / math.hypot(5, top)))

        for remanence in ("1.3 T", "13000 G", "1034.507 kA/m"):
            row = self.last(LABORATORY + f'magnetisation = [0, 0, "{remanence}"]\n')
            self.assertAlmostEqual(row["moment_z_A_m2"] / (2e-12 * math.pi * on_axis(40)), 1,
                                   delta=1e-3)
        self.simulate("--resume", "--t-end", "0.03 s")
        row = rows(self.out / "series.csv")[-1]
        self.assertAlmostEqual(row["moment_z_A_m2"] / (2e-12 * math.pi * on_axis(39)), 1,
                               delta=1e-3)

    def test_a_magnet_that_reaches_a_drop_stops_the_run(self):
        block = ("[[block]]\nsize = [4, 4, 2]\ncentre = [0, 0, -4]\nmagnetisation = [0, 0, 1]\n"
                 "velocity = [0, 0, 20]\n")
        self.last(SPHERE + block, "--t-end", 1, "--every", 1, "--level", 2, "--min-edge", 0.1,
                  status=1, says="such as a magnet")
        # The mesh is refined until the gap of 2 has closed to twice its shortest edge.
        self.assertAlmostEqual(rows(self.out / "series.csv")[-1]["t"], (2 - 0.2) / 20, delta=0.007)

    def test_bad_magnets_are_refused_by_their_key(self):
        ring = "[[cylinder]]\nradius = 1\nlength = 1\ncentre = [0, 0, 5]\n"
        for table, cause in [
                (ring, "needs a value for magnetisation"),
                (ring + "magnetisation = [0, 0, 1]\ninner-radius = 1\n", "less than the radius"),
                (ring + "magnetisation = 1\n", "magnetisation"),
                ("[[block]]\nsize = [1, 0, 1]\nmagnetisation = [0, 0, 1]\n", "three positive"),
                ("[[block]]\nsize = [1, 1, 1]\nmagnetisation = [0, 0, 1]\n", "such as a magnet"),
                ("[[step]]\ntime = 0\nstrength = 1\nramp = true\n", "first ramp")]:
            with self.subTest(cause):
                self.last(SPHERE + table, status=2, says=cause)

    def test_a_lagging_sphere_feels_the_exact_torque(self):
        exact = 3 * 0.01 * 3 * 0.5 / (6**2 + 9 * 0.5**2)
        for field, surface, omega, error in [
                ("rotating", "triangles", 2, 1e-3), ("averaged", "spectral", -2, 1e-8),
                ("averaged", "axisymmetric", 2, 1e-7)]:
            row = self.last(SPHERE, "--field", field, "--omega", omega, "--relaxation-time", 0.25,
                            "--surface", surface)
            self.assertAlmostEqual(row["tz"] / exact, omega / 2, delta=error)

    def test_a_lagging_moment_trails_an_oscillating_field(self):
        row = self.last(SPHERE, "--field", "oscillating", "--omega", 2, "--relaxation-time", 0.25,
                        "--bias", 0, 0, 0.5, "--surface", "axisymmetric", "--t-end", 0.4)
        chi = 3 / (1 + 0.5j)
        exact = 4 * math.pi * ((chi / (3 + chi) * math.e**0.8j).real + 0.5 * 3 / 6)
        self.assertAlmostEqual(row["moment_z"] / exact, 1, delta=1e-3)

    def test_a_lagging_drop_moves_as_in_the_reference(self):
        for surface, error in (("triangles", 3e-3), ("spectral", 1e-5)):
            self.last("mu = 10\nbm = 12\nlambda = 5\nfield = 'averaged'\nomega = 1\n"
                      "relaxation-time = 0.5\naxes = [1.5, 1, 1]\nt-end = 12\nevery = 2\n",
                      "--surface", surface)
            series = {row["t"]: row for row in rows(self.out / "series.csv")}
            for time, *exact in DEBYE:
                for name, value in zip(("a", "b", "c", "tz"), exact):
                    self.assertAlmostEqual(series[time][name] / value, 1, delta=error)

    def test_a_lag_is_refused_where_its_law_does_not_hold(self):
        lag = ["--relaxation-time", 1]
        self.last(SPHERE, *lag, "--saturation", 2, status=2, says="far from saturation")
        self.last(SPHERE, *lag, "--field", "averaged", status=2, says="omega")
        self.last(SPHERE + "[[step]]\ntime = 0\nstrength = 1\n", *lag, status=2, says="repeats")


if __name__ == "__main__":
    unittest.main()
