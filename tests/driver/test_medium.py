"""A drop as a probe. The data come from the theory's transform, inverted on Talbot's contour."""
import cmath
import csv
import math
import random
import unittest

from support import DriverTest
from test_fit import GAMMA, GROWTH, RADIUS, VISCOSITY, recording

R, TENSION, INNER, MU = 2e-5, 5e-3, 0.05, 3
DROP = ["--radius", R, "--mu", MU, "--drop-viscosity", INNER]
KNOWN = [*DROP, "--tension", TENSION]
IN_A_LIQUID = ["t,H,aspect", *(",".join(map(str, row)) for row in recording(GROWTH, 10))]


def branch(modulus, viscosity, s):
    return 1 / (s / modulus + 1 / viscosity)


MEDIA = {
    "kelvin": (dict(modulus=300, viscosity=900), lambda s, g, eta: g / s + eta),
    "maxwell": (dict(modulus=400, viscosity=1500), lambda s, g, eta: branch(g, eta, s)),
    "jeffreys": (dict(modulus=300, viscosity=3000, viscosity_2=150),
                 lambda s, g, eta, second: branch(g, eta, s) + second),
    "burgers": (dict(modulus=200, viscosity=3000, modulus_2=400, viscosity_2=300),
                lambda s, g, eta, g2, eta2: branch(g, eta, s) + branch(g2, eta2, s))}


def after_a_step(viscosity, t, points=20):
    def transform(s):
        eta = viscosity(s)
        tau = R / TENSION * (2 * INNER + 3 * eta) * (19 * INNER + 16 * eta) / (40 * (INNER + eta))
        return 1 / (s * (1 + s * tau))

    if t <= 0:
        return 0
    r = 0.4 * points / t
    total = transform(r) * math.exp(r * t) / 2
    for angle in (math.pi * k / points for k in range(1, points)):
        cot = 1 / math.tan(angle)
        s = r * angle * (cot + 1j)
        total += (cmath.exp(s * t) * transform(s) * (1 + 1j * (angle * (1 + cot**2) - cot))).real
    return r / points * total


class Probe(DriverTest):
    def creep(self, medium, noise, at_rest=0.17, seed=1):
        """The field acts from 1 s to 41 s, and is switched on and off once more."""
        truth, law = MEDIA[medium]
        bond = at_rest * 32 * math.pi / 9 * ((MU + 2) / (MU - 1))**2
        field = math.sqrt(bond * TENSION / (4 * math.pi * 4e-7 * math.pi * R))
        switches, draw, lines = (20, 820, 1620, 2020), random.Random(seed), ["t (s),H (A/m),aspect"]
        for k in range(2400):
            strain = at_rest * sum(
                (-1)**n * after_a_step(lambda s: law(s, *truth.values()), (k - at) / 20)
                for n, at in enumerate(switches))
            is_on = sum(k >= at for at in switches) % 2
            lines.append(f"{k / 20},{field * is_on},{(1 + strain) * draw.gauss(1, noise)}")
        return self.table(lines)

    def table(self, lines):
        (self.scratch / "data.csv").write_text("\n".join(lines) + "\n")
        return self.scratch / "data.csv"

    def fit(self, data, *options, says=""):
        self.said = self.call("fit", data, *options, "--out", self.out, "--overwrite", says=says)
        with open(self.out / "fit.csv", newline="") as file:
            return {row["parameter"]: (float(row["value"]), float(row["stderr"]))
                    for row in csv.DictReader(file)}

    def test_each_medium_is_found_within_its_bars(self):
        for medium, (truth, _) in MEDIA.items():
            exact = self.fit(self.creep(medium, 0), *KNOWN, "--medium", medium)
            noisy = self.fit(self.creep(medium, 0.003), *KNOWN, "--medium", medium)
            self.assertNotIn("warning", self.said)
            for name, value in truth.items():
                with self.subTest(medium=medium, name=name):
                    self.assertAlmostEqual(exact[name][0] / value, 1, delta=1e-5)
                    self.assertAlmostEqual(noisy[name][0], value,
                                           delta=min(0.04 * value, 3 * noisy[name][1]))

    def test_a_gel_cannot_be_told_from_a_tension(self):
        found = self.fit(self.creep("kelvin", 0.003), *DROP, "--medium", "kelvin",
                         says="cannot tell gamma and modulus apart")
        self.assertEqual((found["gamma"][1], found["modulus"][1]), (math.inf, math.inf))

    def test_a_branch_that_the_medium_lacks_is_undetermined(self):
        self.fit(self.creep("maxwell", 0.003), *KNOWN, "--medium", "jeffreys",
                 says="cannot determine viscosity_2")

    def test_a_large_strain_is_named(self):
        self.fit(self.creep("maxwell", 0.003, at_rest=0.4), *KNOWN, "--medium", "maxwell",
                 says="too large for the linear theory")

    def test_the_full_equations_find_the_outer_viscosity(self):
        data = self.table(IN_A_LIQUID)
        found = self.fit(data, "--radius", RADIUS, "--drop-viscosity", 7.6 * VISCOSITY,
                         "--tension", GAMMA, "--mu", 10)
        self.assertAlmostEqual(found["viscosity"][0] / VISCOSITY, 1, delta=1e-3)
        self.assertAlmostEqual(found["lambda"][0] / 7.6, 1, delta=1e-3)

    def test_one_name_means_one_fluid(self):
        data = self.table(IN_A_LIQUID)
        quick = ["--radius", RADIUS, "--model", "spheroid"]
        self.assertEqual(self.fit(data, *quick, "--viscosity", VISCOSITY, says="the outer fluid"),
                         self.fit(data, *quick, "--outer-viscosity", VISCOSITY))
        for options, cause in ((["--viscosity", 1, "--drop-viscosity", 1], "either fluid"),
                               (["--viscosity", 1, "--outer-viscosity", 1], "older name"),
                               (["--medium", "kelvin"], "--drop-viscosity"), ([], "--outer-visc"),
                               (["--medium", "kelvin", "--drop-viscosity", 1, "--law", "langevin"],
                                "saturation magnetisation held")):
            self.call("fit", data, "--radius", RADIUS, *options, "--out", self.scratch / "no",
                      status=2, says=cause)
        run = ["--radius", "10 um", "--tension", "1 mN/m", "--outer-viscosity", "1 Pa s",
               "--strength", "0 mT", "--t-end", "0 s", "--drop-viscosity", "3 Pa s", "--overwrite"]
        self.simulate(*run)
        self.assertRegex((self.out / "dimensionless.toml").read_text(), r"(?m)^lambda = 3$")
        self.simulate("--resume")
        self.simulate(*run, "--viscosity", "3 Pa s", status=2, says="older name")


if __name__ == "__main__":
    unittest.main()
