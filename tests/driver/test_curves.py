"""Magnetisation curves as magnetometers write them. All files hold one fluid."""
import unittest

from support import DATA, DriverTest, rows

FILES = DATA / "files"
DROP = ["--radius", "0.5mm", "--tension", "10mN/m", "--surface", "axisymmetric"]
RUN = ["--viscosity", "1 Pa s", "--outer-viscosity", "1 Pa s", "--t-end", 0]
# The longest semi-axis in 10 mT.
LENGTH = 2.173


class Curves(DriverTest):
    def settle(self, name, strength="10mT", **checks):
        self.said = self.call("equilibrium", *DROP, "--strength", strength, "--magnetisation",
                              FILES / name, "--out", self.out, "--overwrite", **checks)

    def length(self):
        return rows(self.out / "equilibrium.csv")[0]["a"]

    def test_the_form_of_the_file_does_not_matter(self):
        for name in ("curve_clean.csv", "curve_unit_row.txt", "curve_unit_remark.csv",
                     "curve_instrument.dat", "curve_spare_column.csv", "curve_names.csv"):
            with self.subTest(name):
                self.settle(name)
                self.assertAlmostEqual(self.length(), LENGTH, delta=5e-4)
                self.assertNotRegex(self.said, "warning|Smoothed")

    def test_loops_and_noise_are_smoothed_aloud(self):
        for name, says in (("curve_loop.csv", "Folded"), ("curve_noisy.csv", "Smoothed")):
            with self.subTest(name):
                self.settle(name, says=says)
                self.assertAlmostEqual(self.length(), LENGTH, delta=0.02 * LENGTH)
                self.assertNotIn("warning", self.said)

    def test_doubtful_curves_get_a_warning(self):
        for name, says in (("curve_coarse.csv", "warning: the field .* far below the first row"),
                           ("curve_offset.csv", "warning: the first rows .* not point at the o")):
            with self.subTest(name):
                self.settle(name)
                self.assertRegex(self.said, says)
                self.assertRegex(self.simulate(*DROP, *RUN, "--strength", "10mT", "--overwrite",
                                               "--magnetisation", FILES / name), says)

    def test_a_field_beyond_the_last_row_stops_the_run(self):
        self.simulate(*DROP, *RUN, "--strength", "1T", "--magnetisation", FILES / "curve_clean.csv",
                      status=2, says="curve ends at")

    def test_a_dimensionless_run_refuses_units(self):
        for name in ("curve_clean.csv", "curve_unit_row.txt", "curve_unit_remark.csv"):
            self.simulate("--bm", 1, "--lambda", 1, "--t-end", 0, "--magnetisation", FILES / name,
                          status=2, says="in laboratory units")

    def test_a_smoothed_curve_resumes_with_or_without_its_file(self):
        curve = ["--magnetisation", FILES / "curve_loop.csv"]
        self.simulate(*DROP, *RUN, "--strength", "10mT", *curve)
        self.simulate("--resume", *curve)
        self.simulate("--resume")


if __name__ == "__main__":
    unittest.main()
