"""Runs with a surfactant or a charge, and the columns of the rheology."""
import math
import unittest

import meshio

from support import DriverTest, files, rows

COARSE = ["--level", 2, "--split", 0.35]
RINGS = ["--surface", "axisymmetric", "--tolerance", 1e-5, "--level", 1]
SOAP = ["--elasticity", 0.2, "--coverage", 0.5]


class Surface(DriverTest):
    def test_a_leaky_drop_has_taylors_deformation_and_charge(self):
        q, s, bond = 2, 0.5, 0.02
        self.simulate(*RINGS, "--mu", q, "--conductivity", s, "--bm", bond, "--lambda", 1,
                      "--t-end", 30, "--every", 30)
        last = rows(self.out / "series.csv")[-1]
        taylor = 9 * bond / (64 * math.pi * (2 + s)**2) * (s * s + 1 - 2 * q + 1.5 * (s - q))
        self.assertAlmostEqual((last["c"] - last["a"]) / (last["c"] + last["a"]) / taylor, 1,
                               delta=0.005)
        self.assertAlmostEqual(last["charge_max"], 3 * (q - s) / (2 + s), delta=0.005)
        self.assertAlmostEqual(last["charge_total"], 0, delta=1e-8)

    def test_a_flow_sweeps_a_surfactant_to_the_tips_and_loses_none(self):
        self.simulate(*COARSE, *SOAP, "--bm", 0, "--lambda", 1, "--extension", 0.05, "--t-end", 5,
                      "--every", 5)
        first, last = rows(self.out / "series.csv")
        self.assertAlmostEqual(last["surfactant_total"], first["surfactant_total"], delta=1e-9)
        frame = meshio.read(self.out / "shape_00001.vtu")
        layer = frame.point_data["surfactant"].ravel()
        self.assertGreater(abs(frame.points[layer.argmax(), 2]), 1)
        self.assertAlmostEqual(frame.point_data["tension"].min(),
                               1 + 0.2 * math.log(2 - layer.max()), delta=1e-5)

    def test_the_stresslet_in_a_weak_shear_is_taylors(self):
        self.simulate("--surface", "spectral", "--level", 1, "--bm", 0, "--lambda", 3, "--shear",
                      1e-3, "--t-end", 60, "--every", 60)
        last = rows(self.out / "series.csv")[-1]
        self.assertAlmostEqual(last["sxy"] / (1e-3 * last["volume"]), (1 + 2.5 * 3) / (1 + 3),
                               delta=2e-3)

    def test_fields_resume_with_the_same_bits(self):
        options = [*COARSE, *SOAP, "--peclet", 10, "--mu", 2, "--conductivity", 0.5, "--bm", 3,
                   "--charge-time", 0.5, "--lambda", 2, "--every", 0.5, "--grid", 3, 1, 3]
        self.simulate(*options, "--t-end", 1)
        other = self.scratch / "other"
        self.simulate(*options, "--t-end", 0.5, out=other)
        self.simulate("--resume", "--t-end", 1, out=other)
        self.assertEqual(files(other), files(self.out))

    def test_a_vanishing_tension_stops_the_run(self):
        # The drop loses area as it relaxes, and ever shorter steps could creep up to that end.
        self.simulate(*RINGS, "--elasticity", 0.25, "--coverage", 0.9, "--peclet", 0.1, "--bm", 0,
                      "--lambda", 50, "--axes", 1, 1, 4, "--t-end", 5000, status=1,
                      says="about to vanish")
        self.assertAlmostEqual(rows(self.out / "series.csv")[-1]["surfactant_max"],
                               (1 - 0.1 * math.exp(-0.99 / 0.25)) / 0.9, delta=1e-3)

    def test_what_cannot_work_is_refused(self):
        for options, cause in [
                (["--elasticity", 0.2], "--coverage"),
                (["--elasticity", 0.2, "--coverage", 1], "full layer"),
                (["--peclet", 1], "with --elasticity"),
                (["--charge-time", 1], "with --conductivity"),
                (["--conductivity", 2, "--saturation", 3], "magnetic drop"),
                (["--conductivity", 2, "--charge-time", 1, "--field", "averaged"], "rotating"),
                (["--front-limit", 0.1], "--charge-time")]:
            self.simulate("--mu", 2, "--bm", 1, "--lambda", 1, "--t-end", 1, *options, status=2,
                          says=cause)


if __name__ == "__main__":
    unittest.main()
