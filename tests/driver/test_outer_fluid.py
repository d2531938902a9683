"""Bubbles and drops in a magnetic outer fluid."""
import math
import unittest

from support import DriverTest, rows

BUBBLE = ["--radius", "1 mm", "--tension", "25 mN/m", "--strength", "10 kA/m", "--outer-mu", 3,
          "--mu", 1 / 3]
TIMED = ["--outer-viscosity", "1 Pa s", "--lambda", 1, "--surface", "axisymmetric"]
# From an independent solver.
ASPECT = 2.237


class OuterFluid(DriverTest):
    def test_a_bubble_rests_at_the_aspect_ratio_of_the_reference(self):
        self.call("equilibrium", *BUBBLE, "--out", self.out)
        row = rows(self.out / "equilibrium.csv")[-1]
        self.assertAlmostEqual(row["length"] / row["width"] / ASPECT, 1, delta=1e-3)
        self.assertAlmostEqual(row["bm"] / (16e-7 * math.pi**2 * 3 * 1e-3 * 1e8 / 0.025), 1)
        self.assertAlmostEqual(row["H_A_per_m"] / 1e4, 1)

    def test_a_resumed_run_keeps_the_outer_fluid(self):
        self.simulate(*BUBBLE, *TIMED, "--t-end", "1 tau", "--every", "1 tau")
        self.simulate("--resume", "--t-end", "30 tau")
        row = rows(self.out / "series.csv")[-1]
        self.assertAlmostEqual(row["length"] / row["width"] / ASPECT, 1, delta=1e-3)

    def test_a_fit_finds_the_tension_of_a_bubble(self):
        data = self.scratch / "bubble.csv"
        data.write_text(f"H (A/m),aspect,error\n0,1,0.001\n10000,{ASPECT},0.001\n")
        self.call("fit", data, "--equilibria", "--radius", 1e-3, "--outer-mu", 3, "--mu", 1 / 3,
                  "--out", self.out)
        line = next(line for line in (self.out / "fit.csv").read_text().splitlines()
                    if line.startswith("gamma"))
        self.assertAlmostEqual(float(line.split(",")[1]) / 0.025, 1, delta=2e-3)

    def test_a_wall_repels_a_bubble_as_its_image_does(self):
        settings = self.scratch / "case.toml"
        settings.write_text("[[drop]]\n")
        self.simulate("--config", settings, *BUBBLE, *TIMED, "--t-end", 0, "--floor", "-8 mm")
        # Two opposed dipoles, 16 radii apart; the image has half the moment.
        bond = 16e-7 * math.pi**2 * 3 * 1e-3 * 1e8 / 0.025
        force = bond / (4 * math.pi) * 6 * 0.5 * (8 * math.pi / 7)**2 / (4 * math.pi * 16**4)
        self.assertAlmostEqual(rows(self.out / "series_0.csv")[-1]["fz"] / force, 1, delta=1e-3)

    def test_what_the_outer_fluid_would_change_is_refused(self):
        start = [*BUBBLE, *TIMED, "--t-end", 0]
        self.simulate(*start, "--saturation", "20 kA/m", status=2, says="linear law")
        self.simulate("--mu", 2, "--bm", 1, "--lambda", 1, "--t-end", 0, "--outer-mu", 3, status=2,
                      says="laboratory units")


if __name__ == "__main__":
    unittest.main()
