"""Drops that wet a wall."""
import math
import unittest

import meshio

from support import DriverTest, rows

RINGS = ["--surface", "axisymmetric"]
HEAVY = ["--bm", 0, "--lambda", 1, "--gravity", 2, "--contact-angle", 60, *RINGS]


class Wetting(DriverTest):
    def test_a_sessile_drop_in_a_field_rests_as_the_reference_does(self):
        said = self.call("equilibrium", "--mu", 3, "--bm", 20, "--contact-angle", 90, *RINGS,
                         "--out", self.out)
        row = rows(self.out / "equilibrium.csv")[-1]
        for name, value in [("top", 1.59603534), ("z", 0.591070696), ("angle_min", 90),
                            ("wetted_area", math.pi * 1.13865845**2)]:
            self.assertAlmostEqual(row[name] / value, 1, delta=1e-3, msg=name)
        self.assertNotIn("warning", said)

    def test_triangles_spread_as_rings_do(self):
        gains = []
        for surface in ["triangles", "axisymmetric"]:
            self.simulate(*HEAVY[:-1], surface, "--t-end", 10, "--every", 5, "--overwrite")
            first, *later = rows(self.out / "series.csv")
            gains.append([row["wetted_area"] - first["wetted_area"] for row in later])
        for ours, theirs in zip(*gains):
            self.assertAlmostEqual(ours / theirs, 1, delta=0.02)

    def test_a_surfactant_slows_spreading_alike_on_both_surfaces(self):
        gains = []
        for surface in ["triangles", "axisymmetric"]:
            self.simulate(*HEAVY[:-1], surface, "--elasticity", 0.5, "--coverage", 0.5,
                          "--peclet", 50, "--slip-length", 1e-3, "--t-end", 4, "--every", 4,
                          "--overwrite")
            first, last = rows(self.out / "series.csv")
            gains.append(last["wetted_area"] - first["wetted_area"])
        self.assertAlmostEqual(gains[0] / gains[1], 1, delta=0.05)

    def test_shear_slides_a_drop_only_beyond_its_hysteresis(self):
        def slid(rate):
            self.simulate("--bm", 0, "--lambda", 1, "--contact-angle", 90, "--advancing", 100,
                          "--receding", 80, "--couette", rate, "--level", 2, "--t-end", 10,
                          "--every", 10, "--grid", 5, 1, 4, "--overwrite")
            frame = meshio.read(sorted(self.out.glob("shape_*.vtu"))[-1])
            return frame.points[frame.points[:, 2] == 0, 0].max() - 2**(1 / 3)

        self.assertAlmostEqual(slid(0.01), 0, delta=1e-3)
        self.assertGreater(slid(0.15), 0.01)

    def test_a_branch_in_gravity_ends_at_the_reference(self):
        self.call("equilibrium", *HEAVY, "--branch", "--out", self.out)
        tops = [row["top"] for row in rows(self.out / "equilibrium.csv")]
        self.assertAlmostEqual(tops[0], 0.8**(1 / 3), delta=1e-5)
        self.assertAlmostEqual(tops[-1], 0.669316889, delta=1e-4)

    def test_a_run_spreads_with_closed_frames_and_resumes_with_the_same_bits(self):
        times = ["--slip-length", 1e-3, "--every", 1, "--accuracy", 1e-3]
        self.simulate(*HEAVY, *times, "--t-end", 2)
        whole = (self.out / "series.csv").read_text()
        series = rows(self.out / "series.csv")
        self.assertGreater(series[-1]["wetted_area"], 1.01 * series[0]["wetted_area"])
        self.assertLess(series[-1]["error"], 1e-3)
        frame = meshio.read(sorted(self.out.glob("shape_*.vtu"))[-1])
        self.assertEqual(len(frame.cells[0].data), 2 * len(frame.points) - 4)
        self.assertEqual(frame.points[:, 2].min(), 0)
        self.simulate(*HEAVY, *times, "--t-end", 1, "--overwrite", "--threads", 2)
        self.simulate("--resume", "--t-end", 2)
        self.assertEqual((self.out / "series.csv").read_text(), whole)

    def test_a_falling_drop_wets_the_floor(self):
        settings = self.scratch / "case.toml"
        settings.write_text("[[drop]]\ncentre = [0, 0, 1.1]\n")
        self.simulate("--config", settings, *HEAVY, "--film", 0.09, "--slip-length", 1e-3,
                      "--tolerance", 1e-5, "--t-end", 1.5, "--every", 1.5, says="wetted a wall")
        self.assertEqual((self.out / "events.csv").read_text().splitlines()[1].split(",")[1], "wet")
        first, last = rows(self.out / "series.csv")
        self.assertEqual(first["wetted_area"], 0)
        self.assertGreater(last["wetted_area"], 0)

    def test_a_bridge_in_laboratory_units_is_a_cylinder(self):
        self.simulate("--radius", "1 mm", "--tension", "10 mN/m", "--outer-viscosity", "1 Pa s",
                      "--lambda", 1, "--strength", "0 mT", "--floor", "0 mm", "--ceiling", "2 mm",
                      "--contact-angle", 90, "--bridge", "--slip-length", "100 nm", *RINGS,
                      "--t-end", "0 s")
        row = rows(self.out / "series.csv")[0]
        self.assertAlmostEqual(row["wetted_area_m2"] / (4 * math.pi / 3 * 1e-6), 1, delta=1e-5)

    def test_a_coarse_line_in_a_field_warns(self):
        self.simulate(*HEAVY[2:], "--mu", 5, "--bm", 30, "--slip-length", 0.01, "--t-end", 0,
                      says="contact line is poorly resolved")

    def test_what_cannot_be_honoured_is_refused(self):
        start = ["--bm", 0, "--lambda", 1, "--t-end", 0]
        for more, says in [(["--contact-angle", 90, "--surface", "spectral"], "contact lines"),
                           (["--contact-angle", 179, *RINGS], "between 10 and 170"),
                           (["--pinned", *RINGS], "with --contact-angle"),
                           (["--contact-angle", 90, "--advancing", 80, *RINGS], "between 90"),
                           (["--contact-angle", 90, "--conductivity", 2, *RINGS], "without --cont"),
                           (["--contact-angle", 90, "--axes", 1, 1, 2, *RINGS], "cannot shape"),
                           (["--contact-angle", 90, "--bridge", *RINGS], "--ceiling")]:
            self.simulate(*start, *more, status=2, says=says)
        self.call("equilibrium", *HEAVY, "--receding", 40, "--out", self.out, status=2,
                  says="history")


if __name__ == "__main__":
    unittest.main()
