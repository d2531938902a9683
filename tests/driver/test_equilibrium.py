"""ferrodrop equilibrium, against converged values."""
import unittest

from support import DriverTest, rows


class Equilibrium(DriverTest):
    def solve(self, *arguments, **options):
        return self.call("equilibrium", *arguments, "--out", self.out, **options)

    def test_a_constant_field(self):
        self.solve("--mu", 10, "--bm", 5)
        (row,) = rows(self.out / "equilibrium.csv")
        self.assertEqual(list(row)[:4], ["bm", "a", "b", "c"])
        self.assertAlmostEqual(row["a"] / row["c"], 1.463661002, delta=1e-6)
        self.solve("--mu", 10, "--bm", 2, status=2, says="--overwrite")

    def test_an_averaged_field_gives_the_unstable_oblate_shape_and_its_modes(self):
        self.solve("--mu", 10, "--bm", 20, "--lambda", 7.6, "--field", "averaged")
        (row,) = rows(self.out / "equilibrium.csv")
        self.assertAlmostEqual(row["a"], 1.285703838, delta=1e-6)
        self.assertAlmostEqual(row["c"], 0.605027929, delta=1e-6)
        modes = rows(self.out / "modes.csv")
        self.assertEqual(list(modes[0])[:2], ["n", "beta"])
        self.assertEqual([mode["n"] for mode in modes], [2, 3, 4, 5, 6])
        exact = [0.01340291051, -0.01044979047, -0.03744186826, -0.06783018544, -0.1009906561]
        for mode, beta in zip(modes, exact):
            self.assertAlmostEqual(mode["beta"], beta, delta=1e-6)

    def test_a_cone_never_passes_silently_for_a_smooth_shape(self):
        self.assertNotIn("warning", self.solve("--mu", 10, "--bm", 10, "--tolerance", 1e-3))
        self.solve("--mu", 30, "--bm", 5, "--tolerance", 1e-3, "--overwrite", status=1,
                   says="no smooth equilibrium")

    def test_triangles_find_the_long_drop_in_a_constant_and_in_an_averaged_field(self):
        self.solve("--surface", "triangles", "--mu", 10, "--bm", 10, "--axes", 1, 1, 4)
        shape, = rows(self.out / "equilibrium.csv")
        self.assertAlmostEqual(shape["a"] / shape["c"] / 4.151063195, 1, delta=2e-3)
        # Past Bm = 17.75 the flat drop is unstable, so the long one must have less energy.
        averaged = ["--surface", "triangles", "--mu", 10, "--bm", 20, "--field", "averaged"]
        # It may point anywhere in the plane, which is no instability.
        self.assertNotIn("unstable", self.solve(*averaged, "--axes", 3, 1, 0.7, "--overwrite"))
        long, = rows(self.out / "equilibrium.csv")
        self.solve(*averaged, "--axes", 2, 2, 1, "--overwrite")
        flat, = rows(self.out / "equilibrium.csv")
        self.assertGreater(long["a"], 2 * long["b"])
        self.assertAlmostEqual(flat["a"], flat["b"], delta=0.01)
        self.assertLess(long["energy"], flat["energy"])

    def test_past_the_fold_it_says_that_there_is_no_smooth_shape(self):
        self.solve("--mu", 30, "--bm", 5, "--tolerance", 1e-4, status=1,
                   says="turns back near Bm = 3.685")


if __name__ == "__main__":
    unittest.main()
