"""`ferrodrop fit` against converged axisymmetric solutions and small-deformation theory."""
import csv
import math
import random
import statistics
import unittest
import xml.etree.ElementTree

from support import DriverTest, files, rows

RADIUS, VISCOSITY, GAMMA = 8e-6, 2e-3, 3e-6
TIME = VISCOSITY * RADIUS / GAMMA
OERSTED = 250 / math.pi
SCALES = ["--radius", RADIUS, "--viscosity", VISCOSITY]
CHEAP = ["--model", "spheroid"]

# Time and aspect ratio for mu = 10, Bm = 10, lambda = 7.6.
GROWTH = [(0, 1), (1.5, 1.087995502), (3, 1.174041847), (6, 1.341100032), (9, 1.502967861),
          (12, 1.661158712), (15, 1.816642655), (18, 1.969862581), (24, 2.269161149),
          (30, 2.555470755), (36, 2.822688016), (42, 3.064808638), (48, 3.277703115)]
# The same without a field, for lambda = 5.
RELAXATION = [(0, 3), (1, 2.744474191), (3, 2.322669511), (6, 1.857689542), (10, 1.463811081),
              (16, 1.175366496), (22, 1.064949624), (30, 1.01718187)]
# Bm and aspect ratio at rest, for mu = 10 and mu = 30.
AT_REST = [(1.699148632, 1.1), (3.898947822, 1.3), (5.202923975, 1.5), (6.855501008, 2),
           (8.383827537, 3), (9.69235966, 4), (11.20049044, 5)]
BELOW_THE_FOLD = [(1.134951039, 1.1), (1.923283687, 1.2), (2.476544434, 1.3), (2.866986206, 1.4),
                  (3.142706407, 1.5), (3.521294815, 1.75), (3.658597423, 2)]


def field(bond):
    return math.sqrt(bond * GAMMA / (4 * math.pi * 4e-7 * math.pi * RADIUS))


def recording(series, bond):
    return [(t * TIME, field(bond), aspect) for t, aspect in series]


def equilibria(branch):
    return [(field(bond), aspect) for bond, aspect in branch]


def noisy(table, level, seed):
    draw = random.Random(seed)
    return [(*row[:-1], row[-1] * draw.gauss(1, level)) for row in table]


class Fit(DriverTest):
    def write(self, header, table, separator=","):
        path = self.scratch / "data.csv"
        lines = [separator.join(map(str, row)) for row in table]
        path.write_text("\n".join([header, *lines]) + "\n", encoding="utf-8")
        return path

    def fit(self, data, *arguments, says=""):
        self.said = self.call("fit", data, *SCALES, *arguments, "--out", self.out, "--overwrite",
                              says=says)
        found = self.cells("fit.csv")
        self.status = {row["parameter"]: row["status"] for row in found}
        self.errors = {row["parameter"]: float(row["stderr"]) for row in found}
        return {row["parameter"]: float(row["value"]) for row in found}

    def cells(self, name):
        with open(self.out / name, newline="") as file:
            return list(csv.DictReader(file))

    def check(self, found, truth, within):
        for name, value in truth.items():
            self.assertAlmostEqual(found[name] / value, 1, delta=within, msg=name)

    def test_the_full_equations_recover_what_the_spheroid_misses(self):
        data = self.write("t,H,aspect", recording(GROWTH, 10))
        self.assertGreater(abs(self.fit(data, *CHEAP)["gamma"] / GAMMA - 1), 0.01)
        self.check(self.fit(data), {"mu": 10, "gamma": GAMMA, "lambda": 7.6}, 1e-3)
        self.assertNotIn("warning", self.said)
        for row in rows(self.out / "residuals.csv"):
            self.assertAlmostEqual(row["fit"], row["aspect"], delta=2e-4)
        figure = xml.etree.ElementTree.parse(self.out / "fit.svg")
        self.assertEqual(len(figure.findall("{*}circle")), 2 * len(GROWTH))

    def test_a_long_wait_ends_at_the_equilibrium(self):
        table = [(0, field(2), 1), (1e7, field(5), 1.12145684), (2e7, 0, 1.4619962), (3e7, 0, 1)]
        data = self.write("t,H,aspect", table)
        found = self.fit(data, "--lambda", 1, "--mu", 10, "--start-aspect", 1)
        self.check(found, {"gamma": GAMMA}, 2e-4)

    def test_equilibria_as_an_instrument_writes_them(self):
        table = [(h / OERSTED, 0.001, aspect, 0.01 * aspect) for h, aspect in equilibria(AT_REST)]
        data = self.write("", [*table, (30, 0.001, 12, 0.1)])
        found = self.fit(data, "--field-column", 1, "--field-unit", "Oe", "--aspect-column", 3,
                         "--error-column", 4, "--max-aspect", 7, "--equilibria")
        self.assertEqual(list(found), ["mu", "gamma"])
        self.check(found, {"mu": 10, "gamma": GAMMA}, 3e-4)
        self.assertEqual(self.cells("residuals.csv")[-1]["fit"], "")

    def test_conical_rows_are_fitted_on_their_own_branch(self):
        # Bm = 3.5 has a shape on each branch. These are the converged lengths over widths.
        cones = [(3.5, 7.99437215), (4, 10.2646006)]
        table = [(*row, 0.001) for row in equilibria(BELOW_THE_FOLD)]
        table += [(*row, 0.02) for row in equilibria(cones)]
        found = self.fit(self.write("H (A/m),aspect,error", table))
        self.check(found, {"mu": 30, "gamma": GAMMA}, 0.005)
        self.assertNotIn("left out", self.said)

    def test_rows_out_of_reach_are_left_out_with_their_cause(self):
        table = [(*row, 0.001) for row in equilibria(BELOW_THE_FOLD)]
        found = self.fit(self.write("H,aspect,error", [*table, (field(4), 9, 2)]), "--max-degree",
                         24, says="1 of 8 rows are left out: the tips are sharper than")
        self.check(found, {"mu": 30, "gamma": GAMMA}, 0.01)
        found = self.fit(self.write("H,aspect,error", [*table, (field(2), 9, 20)]),
                         says="1 of 8 rows are left out: at their field the drop has no shape on")
        self.check(found, {"mu": 30, "gamma": GAMMA}, 0.01)

    def test_an_assumed_unit_stands_with_the_result(self):
        self.fit(self.write("H,aspect", equilibria(AT_REST)), *CHEAP, says="ASSUMED: the field")
        self.assertIn("ASSUMED: the field is in A/m", (self.out / "fit.txt").read_text())
        self.fit(self.write("H (A/m),aspect", equilibria(AT_REST)), *CHEAP)
        self.assertNotIn("ASSUMED", self.said)

    def test_standard_errors_and_correlations_match_the_scatter_of_many_fits(self):
        fits, errors = [], []
        for seed in range(30):
            table = noisy(equilibria(AT_REST * 2), 0.01, seed)
            fits.append(self.fit(self.write("H,aspect", table), *CHEAP))
            errors.append(self.errors)
        for name in ("mu", "gamma"):
            scatter = statistics.stdev(fit[name] for fit in fits)
            stated = statistics.mean(error[name] for error in errors)
            self.assertAlmostEqual(stated / scatter, 1, delta=0.35)
        seen = statistics.correlation([fit["mu"] for fit in fits], [fit["gamma"] for fit in fits])
        self.assertAlmostEqual(float(self.cells("correlations.csv")[0]["gamma"]), seen, delta=0.05)

    def test_a_weak_field_cannot_separate_mu_from_gamma(self):
        delta = 9 * 0.3 / (32 * math.pi) * (9 / 12) ** 2
        tau = (19 * 20 + 16) * (2 * 20 + 3) / (40 * 21)
        series = [(t, 1 + delta * (1 - math.exp(-t / tau))) for t in range(0, 100, 4)]
        data = self.write("t,H,aspect", noisy(recording(series, 0.3), 2e-4, 1))
        self.fit(data, *CHEAP, says="cannot determine mu")
        self.assertEqual((self.status["mu"], self.status["gamma"]), ("undetermined",) * 2)
        self.assertEqual(self.errors["mu"], math.inf)
        self.check(self.fit(data, *CHEAP, "--mu", 10), {"gamma": GAMMA, "lambda": 20}, 0.07)
        self.assertEqual(self.status, {"mu": "held", "gamma": "fitted", "lambda": "fitted"})

    def test_a_relaxation_gives_gamma_but_not_mu(self):
        data = self.write("t,H,aspect", recording(RELAXATION, 0))
        found = self.fit(data, "--lambda", 5, says="cannot determine mu")
        self.check(found, {"gamma": GAMMA}, 5e-4)

    def test_a_misfit_is_reported(self):
        table = [(*row, 0.001) for row in noisy(equilibria(AT_REST), 0.02, 1)]
        self.fit(self.write("H,aspect,error", table), *CHEAP, says="misses the error bars")

    def test_units_and_layouts_give_the_same_fit(self):
        table = [(*row, 0.005 * row[2]) for row in recording(GROWTH, 10)]
        quick = [*CHEAP, "--mu", 10, "--start-aspect", 1]
        expected = self.fit(self.write("t,H,aspect,error", table), *quick)
        scaled = [(1e3 * t, h * 4e-4 * math.pi, aspect, error) for t, h, aspect, error in table]
        for header, body, arguments in [
            ("", table, []),
            ("Time (ms);B [mT];a/b;sigma", scaled, []),
            ("t_ms;B / mT;aspect_ratio;aspect_err", scaled, []),
            ("t;H;aspect;error", scaled, ["--time-unit", "ms", "--field-unit", "mT"]),
            ("Form;Zeit;Feld;error (%)", [(a, t, h, 0.5) for t, h, a, _ in table],
             ["--time-column", "Zeit", "--field-column", 3, "--aspect-column", "form"]),
        ]:
            with self.subTest(header):
                self.check(self.fit(self.write(header, body, ";"), *quick, *arguments), expected,
                           1e-4)

    def test_bad_input_is_refused(self):
        good = recording(GROWTH, 10)
        for header, table, arguments, message in [
            ("Zeit,H,aspect", good, [], "which is the time column"),
            ("", good, ["--field-column", 2, "--aspect-column", 3], "which is the time column"),
            ("t (frames),H,aspect", good, [], "unknown unit"),
            ("t (ms),H,aspect", good, ["--time-unit", "s"], "header gives the time in ms"),
            ("t,B,aspect", good, [], "column is named H"),
            ("t,H,aspect", [(f"{t} ms" if t else "0 s", h, a) for t, h, a in good], [], "one unit"),
            ("t,H,aspect", good, ["--error-column", 3], "cannot be the error as well"),
            ("t,H,aspect", good, ["--field-column", 4], "no column"),
            ("t,H,aspect", good[::-1], [], "line 3: the time goes back"),
            ("t,H,aspect", [(t, h, 1 / a) for t, h, a in good], [], "over the width"),
            ("t,H,aspect", good[:4], [], "too few"),
            ("H,aspect,error", [(100, 1.2, 0)], [], "must be positive"),
            ("H,aspect", equilibria(AT_REST), ["--lambda", 2], "neither lambda"),
            ("H,aspect", equilibria(AT_REST), ["--mu", 10, "--gamma", 1e-6], "nothing to fit"),
        ]:
            with self.subTest(message):
                self.call("fit", self.write(header, table), *SCALES, *arguments, "--out", self.out,
                          status=2, says=message)

    def test_results_are_not_replaced_unasked(self):
        data = self.write("H,aspect", equilibria(AT_REST))
        self.fit(data, *CHEAP)
        before = files(self.out)
        self.call("fit", data, *SCALES, "--out", self.out, status=2, says="already holds")
        self.call("fit", self.out / "residuals.csv", *SCALES, "--equilibria", "--out", self.out,
                  "--overwrite", status=2, says="would replace the data")
        self.assertEqual(files(self.out), before)


if __name__ == "__main__":
    unittest.main()
