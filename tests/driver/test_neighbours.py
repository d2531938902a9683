"""Close drops and near magnets, against multipole series and converged axisymmetric runs."""
import csv
import math
import re
import unittest

from support import DriverTest, rows

RINGS = ["--surface", "axisymmetric"]


def pair(z, **second):
    keys = "".join(f"{key.rstrip('_')} = {value}\n" for key, value in second.items())
    return f"[[drop]]\n[[drop]]\ncentre = [0, 0, {z}]\n{keys}"


class PairTest(DriverTest):
    def run_with(self, text, *more, **options):
        path = self.scratch / "run.toml"
        path.write_text(text)
        return self.simulate("--config", path, "--overwrite", *more, **options)

    def last(self, table):
        return rows(self.out / f"series{table}.csv")[-1]

    def check(self, found, exact, share):
        self.assertAlmostEqual(found / exact, 1, delta=share)


class Neighbours(PairTest):
    def test_the_force_on_each_of_two_unequal_spheres(self):
        for radius, gap, force in [(0.05, 0.02, 0.00144740304), (0.1, 0.03, 0.00802973471),
                                   (0.7, 0.05, 0.434189258)]:
            text = "mu = 10\nbm = 1\nlambda = 1\nt-end = 0\n"
            text += pair(1 + gap + radius, radius=radius)
            for surface, share in [([], 1e-2), (RINGS, 1e-4)]:
                with self.subTest(radius=radius, surface=surface):
                    self.run_with(text, *surface)
                    self.check(self.last("_0")["fz"], force, share)
                    self.check(self.last("_1")["fz"], -force, share)
                    self.check(self.last("_0")["gap"], gap, share)

    def test_a_mesh_that_gains_no_nodes_warns_of_a_small_neighbour(self):
        text = "mu = 10\nbm = 1\nlambda = 1\nt-end = 0\n"
        for more in (["--split", 0], ["--scheme", "paper"]):
            self.run_with(text + pair(1.2, radius=0.1), *more, says="too coarse for its gap")
            self.assertNotIn("warning", self.run_with(text + pair(2.5), *more))

    def test_the_repulsion_of_a_small_drop(self):
        # The mean of the integrals of the pressure over the two spheres.
        self.run_with("bm = 0\nlambda = 1\nt-end = 0\ncontact = 'repel'\n"
                      + pair(1.1511, radius=0.07))
        self.check(self.last("_1")["fz"], 0.030024, 0.005)

    def test_the_force_of_a_near_dipole_on_every_surface(self):
        def series(distance, mu=5, bm=3, moment=0.004):
            return -bm * moment**2 * sum(n * (n + 1)**2 * (n + 2) * (mu - 1) / (n * (mu + 1) + 1)
                                         / distance**(2 * n + 5) for n in range(1, 400))

        text = ("mu = 5\nbm = 3\nlambda = 1\nt-end = 0\nfield = 'none'\n{}[[dipole]]\n"
                "centre = [0, 0, -{}]\nmoment = [0, 0, 0.004]\n")
        for surface, share in [([], 1e-2), (RINGS, 1e-4)]:
            self.run_with(text.format("[[drop]]\n", 1.2), *surface)
            self.check(self.last("_0")["fz"], series(1.2), share)
        # A spectral surface has no table of forces.
        self.run_with(text.format("", 1.5), *RINGS)
        exact = self.last("")["mxx"]
        self.run_with(text.format("", 1.5), "--surface", "spectral")
        self.check(self.last("")["mxx"], exact, 1e-3)

    def test_a_film_ruptures_at_its_time(self):
        text = "mu = 10\nbm = 6\nlambda = 1\nt-end = 0.8\nevery = 1\n"
        text += "contact = 'merge'\nfilm = 0.05\n"
        for surface in ([], RINGS):
            self.run_with(text + pair(2.2), *surface)
            with open(self.out / "events.csv", newline="") as file:
                self.check(float(next(csv.DictReader(file))["t"]), 0.772, 0.015)

    def test_a_contact_is_reported_at_its_time_whatever_the_frames(self):
        text = ("mu = 10\nbm = 6\nlambda = 1\nt-end = 2.5\nmin-edge = 0.025\n"
                + pair(1.9, radius=0.7, mu=5, lambda_=3, gamma=1.5))
        for more in (["--every", 2.5], ["--every", 2.5, *RINGS], ["--every", 0.1, *RINGS]):
            said = self.run_with(text, *more, status=1, says="drops 0 and 1 are about")
            self.check(float(re.search(r"contact at t = ([\d.]+)", said)[1]), 2.30, 0.015)
            self.check(self.last("")["t"], 2.30, 0.015)

    def test_the_estimate_covers_a_small_drop(self):
        text = ("mu = 10\nbm = 3\nlambda = 100\nt-end = 2\nevery = 2\nsurface = 'axisymmetric'\n"
                + pair(1.08, radius=0.05))
        self.run_with(text, "--tolerance", 1e-9)
        exact = self.last("_1")
        self.run_with(text, "--accuracy", 1e-4)
        error = max(abs(self.last("_1")[name] / exact[name] - 1) for name in ("gap", "fz"))
        self.assertLess(error, 1e-3)
        self.assertGreater(self.last("")["error"], error / 2)

    def test_pieces_that_are_born_close_stay_apart(self):
        profile = self.scratch / "dumbbell.csv"
        angles = [math.pi * k / 80 for k in range(81)]
        profile.write_text("r,z\n" + "".join(
            f"{math.sin(u) * (0.03 + 0.97 * math.cos(u)**2)},{1.5 * math.cos(u)}\n"
            for u in angles))
        text = ("tolerance = 1e-4\nmin-edge = 0.1\nmu = 3\nbm = 0.5\nlambda = 0.5\nt-end = 3\n"
                "every = 1\npinch = 'split'\nelasticity = 0.05\ncoverage = 0.2\npeclet = 0.3\n"
                "gravity = 0.2\nprofile = 'dumbbell.csv'\n")
        for contact in ("merge", "stop"):
            said = self.run_with(text, *RINGS, "--contact", contact)
            self.assertIn("drop 0 split", said)
            self.assertNotIn("merged", said)

    def test_a_smooth_drop_in_a_strong_field_has_no_tip(self):
        said = self.run_with('radius = "1.5 mm"\ntension = "5 mN/m"\nouter-viscosity = "10 Pa s"\n'
                             'lambda = 1\nmu = 3\nsaturation = "40 kA/m"\nstrength = "60 kA/m"\n'
                             't-end = "0.1 tau"\nevery = "0.1 tau"\n')
        self.assertNotIn("tip", said)
        self.check(self.last("")["length"], 4.50, 0.005)

    def test_the_reynolds_number_is_that_of_the_solved_speed(self):
        said = self.run_with('radius = "1.291 mm"\ntension = "13.5 mN/m"\nlambda = 1\nmu = 1.89\n'
                             'outer-viscosity = "1.4 Pa s"\nsaturation = "31 kA/m"\n'
                             'strength = "640 kA/m"\nt-end = "0 tau"\n')
        self.assertNotIn("inertia", said)
        self.check(float(re.search(r"Reynolds number is about ([\d.]+)", said)[1]), 0.04, 0.2)

    def test_the_stress_on_the_plates_has_the_magnetic_torque(self):
        # The jump of the mean velocity across the drop gives the intrinsic viscosity 7.833.
        self.simulate("--mu", 2, "--bm", 150.8, "--lambda", 1, "--shear", 0.1, "--field", "none",
                      "--bias", 0, 1, 0, "--t-end", 30, "--every", 30)
        last = self.last("")
        self.check(last["shear_stress"] / (0.1 * last["volume"]), 7.833, 0.005)
        self.check(last["tilt"], math.pi / 2 + last["lag"], 1e-6)


if __name__ == "__main__":
    unittest.main()
