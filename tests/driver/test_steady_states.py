"""ferrodrop equilibrium with flows, walls and several drops. Long tests compare it with runs."""
import unittest

from support import DriverTest, rows

DROP = ["--bm", 0, "--lambda", 1]


class SteadyStates(DriverTest):
    def solve(self, *arguments, **options):
        self.call("equilibrium", *arguments, "--out", self.out, "--overwrite", **options)
        return options.get("status") or rows(self.out / "equilibrium.csv")

    def test_a_branch_in_weak_shear_has_taylors_deformation(self):
        branch = self.solve(*DROP, "--shear", 0.02, "--branch", "--t-end", 5,
                            says="not used: t-end")
        self.assertEqual((branch[0]["shear"], branch[-1]["shear"]), (0, 0.02))
        a, c = branch[-1]["a"], branch[-1]["c"]
        self.assertAlmostEqual((a - c) / (a + c) / 0.02, 35 / 32, delta=0.005)

    def test_a_drop_settles_steadily_in_open_space_but_not_towards_a_floor(self):
        heavy = [*DROP, "--gravity", 0.5, "--surface", "axisymmetric", "--min-edge", 0.02]
        (free,) = self.solve(*heavy)
        self.assertAlmostEqual(free["a"], 1, delta=1e-5)
        self.solve(*heavy, "--floor", -50, status=1, says="nothing holds the drops")

    def test_a_resting_drop_is_where_its_run_ends(self):
        resting = [*DROP, "--gravity", 1, "--floor", -1.3, "--contact", "repel", "--film", 0.25,
                   "--surface", "axisymmetric", "--tolerance", 1e-5, "--t-end", 100]
        (found,) = self.solve(*resting)
        self.simulate(*resting, "--every", 100, out=self.scratch / "run")
        end = rows(self.scratch / "run/series.csv")[-1]
        for name in ("a", "c", "z", "bottom", "energy"):
            self.assertAlmostEqual(found[name], end[name], delta=1e-4)

    def test_triangles_give_the_rates_of_a_sphere(self):
        self.solve(*DROP, "--surface", "triangles", "--max-n", 3)
        rates = [mode["beta"] for mode in rows(self.out / "modes.csv")]
        for beta, exact in zip(rates, [-16 / 35] * 3 + [-16 / 21], strict=True):
            self.assertAlmostEqual(beta / exact, 1, delta=0.01)

    def test_what_has_no_steady_state_is_refused(self):
        field = ["--mu", 5, "--bm", 2, "--lambda", 1, "--omega", 1]
        self.solve(*field, "--field", "oscillating", status=2)
        self.solve(*field, "--field", "rotating", "--shear", 0.1, status=2, says="no shape steady")
        self.solve(*DROP, "--branch", "--vary", "shear", status=2, says="that the settings have")


if __name__ == "__main__":
    unittest.main()
