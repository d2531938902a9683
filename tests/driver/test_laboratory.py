"""Runs that are described physically, near walls and with saturation, and the fits of such data."""
import csv
import math
import unittest

from support import DriverTest, files, rows

MU0 = 4e-7 * math.pi
DROP = {"radius": '"12 um"', "tension": '"0.002 mN/m"', "outer-viscosity": '"1.5 mPa s"',
        "viscosity": '"3 cP"', "mu": "10", "strength": '"0.3 mT"', "t-end": '"45 ms"',
        "every": '"15 ms"', "level": "2", "split": "0.35"}
TAU = 1.5e-3 * 12e-6 / 2e-6
BOND = 4 * math.pi * 12e-6 * 0.3e-3**2 / MU0 / 2e-6
# Bm and length over width at rest, from the exact nonlinear solution for mu = 3 and Bs = 300.
SATURATED = [(10, 1.16080894), (30, 1.56246156), (100, 2.56104217), (300, 3.27742026),
             (1000, 3.69876455), (30000, 4.09208728)]


def field_for(bond):
    """In A/m, for a radius of 10 um and a tension of 2e-6 N/m."""
    return math.sqrt(bond * 2e-6 / (4 * math.pi * MU0 * 1e-5))


class Physical(DriverTest):
    def settings(self, changes=None, tables=""):
        path = self.scratch / "run.toml"
        values = {**DROP, **(changes or {})}
        path.write_text("".join(f"{name} = {value}\n" for name, value in values.items() if value)
                        + tables)
        return ["--config", path]

    def test_it_is_the_dimensionless_run_with_si_columns(self):
        self.simulate(*self.settings({
            "field": '"rotating"', "frequency": '"2 Hz"', "floor": '"-0.018 mm"',
            "couette": '"5 1/s"', "saturation": '"1 kA/m"', "density": '"1.5 g/cm³"',
            "outer-density": '"1000 kg m^-3"'}), says=f"bm = {BOND:.6g}")
        plain = self.scratch / "plain"
        self.simulate("--mu", 10, "--bm", BOND, "--lambda", 2, "--t-end", 5, "--every", 5 / 3,
                      "--field", "rotating", "--omega", 4 * math.pi * TAU, "--floor", -1.5,
                      "--couette", 5 * TAU, "--saturation", 1e3 * MU0 / 0.3e-3, "--gravity",
                      500 * 9.80665 * 12e-6**2 / 2e-6, "--level", 2, "--split", 0.35, out=plain)
        last, expected = rows(self.out / "series.csv")[-1], rows(plain / "series.csv")[-1]
        for name in ("t", "a", "lag", "x", "z"):
            self.assertAlmostEqual(last[name], expected[name], delta=1e-6)
        self.assertAlmostEqual(last["t_s"], 0.045)
        self.assertAlmostEqual(last["a_m"] / expected["a"], 12e-6, delta=1e-11)
        again = self.scratch / "again"
        self.simulate("--config", self.out / "dimensionless.toml", out=again)
        self.assertEqual(rows(again / "series.csv")[-1]["a"], last["a"])

    def test_it_resumes_in_its_own_units(self):
        self.simulate(*self.settings())
        whole = files(self.out)
        self.simulate(*self.settings({"t-end": '"0.03 s"'}), "--overwrite")
        self.simulate("--resume", "--t-end", 9, status=2, says="has no unit")
        self.simulate("--resume", "--t-end", "45 ms")
        self.assertEqual(len(rows(self.out / "series.csv")), 4)
        self.assertEqual(files(self.out)["settings.toml"], whole["settings.toml"])

    def test_bad_units_and_mixed_styles_are_refused(self):
        for changes, cause in [({"radius": "12"}, "has no unit"),
                               ({"t-end": "40"}, "has no unit"),
                               ({"strength": '"3 mN"'}, "of another kind"),
                               ({"strength": '"3 mt"'}, "unknown"),
                               ({"tension": '"1,5 mN/m"'}, "unknown"),
                               ({"field": '"rotating"', "frequency": '"2 1/s"'}, "another kind"),
                               ({"field": '"rotating"'}, "--frequency is required"),
                               ({"saturation": '"200 G"'}, "4 pi M"),
                               ({"bm": "3"}, "give only `strength`"),
                               ({"lambda": "3"}, "give only `viscosity`"),
                               ({"density": '"1 g/mL"'}, "outer-density"),
                               ({"tension": None}, "needs `tension`"),
                               ({"radius": None}, "starts with the drop's `radius`")]:
            with self.subTest(changes=changes):
                self.simulate(*self.settings(changes), status=2, says=cause)

    def test_it_warns_of_inertia(self):
        self.assertNotIn("inertia", self.simulate(*self.settings({"t-end": "0"})))
        self.simulate(*self.settings({"t-end": "0", "tension": '"20 mN/m"'}), "--overwrite",
                      says="inertia is not negligible")

    def test_a_sweep_takes_lists_with_units(self):
        self.call("sweep", *self.settings(), "--strength", "0.1 mT,2 Oe", "--out", self.out)
        weak, strong = (rows(self.out / f"strength={name}" / "series.csv")[-1]["a"] - 1
                        for name in ("0.1mT", "2Oe"))
        self.assertAlmostEqual(strong / weak, 4, delta=0.4)

    def test_a_measured_curve_is_kept_with_the_run(self):
        curve = self.scratch / "curve.csv"
        langevin = [(h, 1 / math.tanh(0.027 * h) - 1 / (0.027 * h)) for h in range(2, 300, 2)]
        curve.write_text("H (A/m),M (kA/m)\n" + "".join(f"{h},{m}\n" for h, m in langevin))
        self.simulate(*self.settings({"mu": None, "magnetisation": '"curve.csv"'}))
        curve.unlink()
        self.simulate("--resume", "--t-end", "60 ms")
        law = self.scratch / "law"
        self.simulate(*self.settings({"saturation": '"1 kA/m"', "t-end": '"60 ms"'}), out=law)
        self.assertAlmostEqual(rows(self.out / "series.csv")[-1]["a"],
                               rows(law / "series.csv")[-1]["a"], delta=1e-5)

    def test_walls_refuse_what_they_cannot_hold(self):
        drop = ["--bm", 0, "--lambda", 1, "--t-end", 1]
        for more, cause in [(["--floor", -0.5], "crosses the floor"),
                            (["--floor", -2, "--shear", 0.1], "would slip"),
                            (["--ceiling", 2, "--couette", 0.1], "with --floor")]:
            self.simulate(*drop, *more, status=2, says=cause)
        self.simulate(*drop[:4], "--t-end", 300, "--floor", -1.2, "--gravity", 3, "--level", 2,
                      "--min-edge", 0.06, "--contact", "merge", status=1, says="the floor")


class Fits(DriverTest):
    def fit(self, table, *arguments, **options):
        (self.scratch / "data.csv").write_text(table)
        self.call("fit", self.scratch / "data.csv", "--radius", "10 um", "--out", self.out,
                  *arguments, **options)
        with open(self.out / "fit.csv") as file:
            return {row["parameter"]: row for row in csv.DictReader(file)}

    def test_langevin_finds_the_saturation(self):
        table = "".join(f"{field_for(b)},{k}\n" for b, k in SATURATED)
        found = self.fit("H (A/m),aspect\n" + table,
                         "--law", "langevin")
        for name, value in [("mu", 3), ("gamma", 2e-6), ("ms", field_for(300))]:
            self.assertAlmostEqual(float(found[name]["value"]) / value, 1, delta=0.01)

    def test_linear_data_leave_the_saturation_open(self):
        linear = [(1.699148632, 1.1), (3.898947822, 1.3), (5.202923975, 1.5), (6.855501008, 2),
                  (8.383827537, 3), (9.69235966, 4)]
        found = self.fit("H (A/m),aspect,error\n"
                         + "".join(f"{field_for(b)},{k},{0.01 * k}\n" for b, k in linear),
                         "--law", "langevin", says="cannot determine ms")
        self.assertEqual(found["ms"]["status"], "undetermined")

    def test_semi_axes_in_an_averaged_field(self):
        # Equilibria of the spectral surface for mu = 10.2, which the fit does not use.
        shapes = [(5, 1.0474, 1.0474), (15, 1.1866, 1.1866), (19, 2.1715, 0.8036),
                  (21, 2.5412, 0.7399)]
        found = self.fit("H^2 (A^2/m^2),a (um),b (um)\n" + "".join(
            f"{field_for(bond)**2},{10 * a},{10 * b}\n" for bond, a, b in shapes),
            "--field", "averaged")
        self.assertAlmostEqual(float(found["mu"]["value"]), 10.2, delta=0.2)
        self.assertAlmostEqual(float(found["gamma"]["value"]) / 2e-6, 1, delta=0.02)
        self.assertEqual(len(rows(self.out / "residuals.csv")), 4)


if __name__ == "__main__":
    unittest.main()
