"""ferrodrop equilibrium on the settings files of runs, against those runs and the reference."""
import math
import unittest

from support import DriverTest, rows

RESTING = "floor = -1.3\ncontact = 'repel'\nfilm = 0.2\n"
MAGNET = "field = 'none'\n[[dipole]]\ncentre = [0, 0, -5]\nmoment = [0, 0, 40]\n"
# Each run lasts until it has settled to about 1e-5.
CASES = {
    "floor": f"bm = 0\nlambda = 1\ngravity = 1\nt-end = 80\n{RESTING}",
    "magnet": f"mu = 4\nbm = 30\nlambda = 1\nsaturation = 2\nt-end = 200\n{RESTING}{MAGNET}",
    "shear": "bm = 0\nlambda = 1\nshear = 0.35\nt-end = 80\n",
    "couette": "bm = 0\nlambda = 2\nfloor = -2\nceiling = 2\ncouette = 0.2\nt-end = 60\n",
    "field and flow": "mu = 5\nbm = 6\nlambda = 3\nshear = 0.1\nsaturation = 3\nt-end = 100\n",
    "surfactant": "bm = 0\nlambda = 0.3\nshear = 0.25\nelasticity = 0.2\ncoverage = 0.4\n"
                  "peclet = 40\nt-end = 100\n",
    "charge": "mu = 2\nconductivity = 0.2\ncharge-time = 0.5\nbm = 2\nlambda = 1\nt-end = 40\n",
    "pair": "mu = 5\nbm = 3\nlambda = 1\ncontact = 'repel'\nfilm = 0.2\nt-end = 150\n"
            "[[drop]]\ncentre = [0, 0, -1.3]\n[[drop]]\ncentre = [0, 0, 1.3]\n",
}
# The growth rates of n = 2 to 6 in an averaged field, at mu = 10 and lambda = 7.6.
STARFISH = {
    10: [-0.05126790734, -0.0995255151, -0.1481471603, -0.1977555437, -0.2481165865],
    20: [0.01340291051, -0.01044979047, -0.03744186826, -0.06783018544, -0.1009906561],
    30: [0.05035573825, 0.05170717995, 0.04784552306, 0.03966125373, 0.02796311967],
}


class SteadyStates(DriverTest):
    def solve(self, *arguments, **options):
        self.call("equilibrium", *arguments, "--out", self.out, "--overwrite", **options)
        return rows(self.out / "equilibrium.csv")

    def rates(self):
        lines = (self.out / "modes.csv").read_text().splitlines()[1:]
        return {int(line.split(",")[0]): float(line.split(",")[1]) for line in lines}

    def test_the_file_of_a_run_gives_its_end_in_a_fifth_of_the_solves(self):
        settings, ran = self.scratch / "case.toml", self.scratch / "run"
        for name, text in CASES.items():
            with self.subTest(name):
                settings.write_text(text)
                found = self.solve("--config", settings)[-1]
                self.simulate("--config", settings, "--overwrite", out=ran)
                end = rows(ran / "series.csv")[-1]
                error = max(abs(found[axis] / end[axis] - 1) for axis in "abc")
                print(f"{name}: {error:.1e} apart, in {found['evaluations']:.0f} solves "
                      f"against {end['evaluations']:.0f}", flush=True)
                self.assertLess(error, 1e-3)
                self.assertLess(found["evaluations"], end["evaluations"] / 5)

    def test_the_critical_shear_is_a_fold_beyond_which_a_drop_lingers(self):
        shear = ["--bm", 0, "--lambda", 1]
        branch = self.solve(*shear, "--shear", 0.45, "--branch", status=1, says="has a fold")
        (fold,) = [row for row in branch if row["fold"]]
        for share, holds in ((0.99, True), (1.01, False)):
            self.simulate(*shear, "--shear", share * fold["shear"], "--t-end", 220, "--overwrite",
                          out=self.scratch / "run")
            self.assertEqual(rows(self.scratch / "run/series.csv")[-1]["a"] < fold["a"], holds)

    def test_triangles_have_the_growth_rates_of_the_reference(self):
        for bond, exact in STARFISH.items():
            self.solve("--surface", "triangles", "--mu", 10, "--bm", bond, "--lambda", 7.6,
                       "--field", "averaged", "--level", 4)
            for n, beta in enumerate(exact, 2):
                self.assertTrue(math.isclose(self.rates()[n], beta, rel_tol=0.02), (bond, n))

    def test_a_drop_on_a_floor_over_a_magnet_loses_its_roundness_where_runs_do(self):
        settings = self.scratch / "case.toml"
        settings.write_text("mu = 10\nlambda = 1\nfield = 'averaged'\nfloor = -1.2\n"
                            "contact = 'repel'\nfilm = 0.25\nmin-edge = 0.06\n"
                            "[[dipole]]\ncentre = [0, 0, -5]\nmoment = [0, 0, 40]\n")
        bonds, found, seen = (16.3, 17.3), [], []
        for bond in bonds:
            self.solve("--config", settings, "--bm", bond, "--max-n", 2)
            found.append(self.rates()[2])
            self.simulate("--config", settings, "--bm", bond, "--axes", 1.02, 1, 1, "--t-end", 100,
                          "--every", 50, "--overwrite", out=self.scratch / "run")
            _, early, late = [row["a"] - row["b"] for row in rows(self.scratch / "run/series.csv")]
            seen.append(math.log(late / early) / 50)
        by_modes, by_runs = [(bonds[0] * high - bonds[1] * low) / (high - low)
                             for low, high in (found, seen)]
        print(f"the threshold is {by_modes:.3f} by modes and {by_runs:.3f} by runs", flush=True)
        self.assertAlmostEqual(by_modes / by_runs, 1, delta=0.03)


if __name__ == "__main__":
    unittest.main()
