"""The two models of saturation."""
import unittest

from support import DriverTest, rows

# From tests/data/sphere_over_dipole.py.
FORCE = -3.56546023
SPHERE = """mu = 3
bm = 12.566370614359172
lambda = 1
saturation = 0.5
field = "none"
t-end = 0
surface = "axisymmetric"
[[drop]]
[[dipole]]
centre = [0, 0, -2]
moment = [0, 0, 4]
"""


class Saturation(DriverTest):
    def force(self, *arguments):
        settings = self.scratch / "case.toml"
        settings.write_text(SPHERE)
        said = self.simulate("--config", settings, "--overwrite", *arguments)
        return rows(self.out / "series_0.csv")[-1]["fz"] / FORCE, said

    def test_the_exact_model_is_the_default(self):
        force, said = self.force()
        self.assertAlmostEqual(force, 1, delta=1e-5)
        self.assertNotIn("warning", said)

    def test_the_mean_model_warns_and_counts_in_the_error(self):
        force, said = self.force("--saturation-model", "mean", "--accuracy", 1e-3)
        self.assertAlmostEqual(force, 2.2307, delta=1e-3)
        self.assertIn("--saturation-model mean may err", said)
        self.assertGreater(rows(self.out / "series.csv")[-1]["error"], 1)

    def test_a_run_that_recorded_no_model_resumes_with_the_mean_one(self):
        self.out.mkdir()
        (self.out / "settings.toml").write_text(SPHERE)
        self.simulate("--resume", "--saturation-model", "exact", status=2, says="conflicts")
        self.simulate("--resume")
        force = rows(self.out / "series_0.csv")[-1]["fz"]
        self.assertAlmostEqual(force / FORCE, 2.2307, delta=1e-3)
        self.assertIn('saturation-model = "mean"', (self.out / "settings.toml").read_text())

    def test_a_resumed_run_has_the_same_bits(self):
        times = ["--every", 0.01, "--surface", "triangles", "--level", 2]
        self.force(*times, "--t-end", 0.02)
        whole = (self.out / "series.csv").read_text()
        self.force(*times, "--t-end", 0.01, "--threads", 2)
        self.simulate("--resume", "--t-end", 0.02)
        self.assertEqual((self.out / "series.csv").read_text(), whole)

    def test_a_branch_turns_where_the_reference_does(self):
        self.call("equilibrium", "--mu", 30, "--bm", 4.5, "--saturation", (3000 / 4.5)**0.5,
                  "--surface", "axisymmetric", "--branch", "--out", self.out)
        folds = [row["bm"] for row in rows(self.out / "equilibrium.csv") if row["fold"]]
        self.assertEqual(len(folds), 2)
        for found, reference in zip(folds, (3.71394586, 3.44825374)):
            self.assertAlmostEqual(found / reference, 1, delta=1e-4)

    def test_a_model_without_a_law_is_refused(self):
        self.simulate("--mu", 3, "--bm", 1, "--lambda", 1, "--t-end", 0, "--saturation-model",
                      "mean", status=2, says="--saturation or a measured curve")


if __name__ == "__main__":
    unittest.main()
