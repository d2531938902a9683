"""Starts from users' files and from a run's own frames, and the limits of a start."""
import math
import time
import unittest

from support import DATA, DriverTest, rows

FILES = DATA / "files"
START = ["--bm", 0, "--lambda", 1, "--t-end", 0]
RINGS = ["--surface", "axisymmetric"]


class Starts(DriverTest):
    def start(self, *arguments, **checks):
        self.said = self.simulate(*START, *arguments, "--overwrite", **checks)
        return rows(self.out / "series.csv")[0]

    def column_of_drops(self, count):
        path = self.scratch / "drops.toml"
        path.write_text("".join(f"[[drop]]\ncentre = [0, 0, {4 * k}]\n" for k in range(count)))
        return ["--config", path]

    def test_traced_outlines_give_their_spheroid(self):
        # Both have the aspect ratio 1.5, and so the area 12.91.
        for name, says in (("profile_pixels.csv", "Smoothed"), ("profile_outline.csv", "Folded")):
            first = self.start(*RINGS, "--profile", FILES / name, says=says)
            self.assertAlmostEqual(first["a"], 1.5 ** (2 / 3), delta=5e-3)
            self.assertAlmostEqual(first["energy"], 12.91, delta=1e-2)
            self.assertAlmostEqual(first["max_curvature"], 1.5 ** (4 / 3), delta=0.05)

    def test_a_frame_is_rescaled_aloud_or_kept(self):
        source = self.scratch / "source"
        self.simulate("--config", FILES / "frame_source.toml", out=source)
        frame = ["--mesh", source / "shape_00000.vtu"]
        self.start(*frame, says="by (0, 0, -1.5) and scaled it by 0.7937")
        kept = self.start(*frame, "--keep-coordinates")
        self.assertNotIn("scaled", self.said)
        self.assertAlmostEqual(kept["volume"], 8 * math.pi / 3, delta=1e-6)
        self.assertAlmostEqual(kept["z"], 1.5, delta=1e-6)
        self.assertIn("keep-coordinates = true", (self.out / "settings.toml").read_text())
        self.simulate("--resume", "--t-end", 0.01)
        self.simulate(*START, "--keep-coordinates", status=2, says="applies only to --mesh")

    def test_every_surface_keeps_the_coordinates_of_a_profile(self):
        path = self.scratch / "sphere.csv"
        angles = [math.pi * k / 60 for k in range(61)]
        path.write_text("".join(f"{2 * math.sin(t)},{5 - 2 * math.cos(t)}\n" for t in angles))
        for surface in ("triangles", "spectral", "axisymmetric"):
            first = self.start("--surface", surface, "--profile", path, "--keep-coordinates")
            self.assertAlmostEqual(first["a"], 2, delta=2e-3)
            self.assertAlmostEqual(first["z"], 5, delta=1e-3)

    def test_ghost_cells_do_not_count(self):
        first = self.start("--mesh", FILES / "ghost_cells.vtp", says="ghost cells")
        self.assertAlmostEqual(first["a"], 1, delta=0.02)

    def test_the_node_limit_grows_with_the_start(self):
        self.assertEqual(self.start(*self.column_of_drops(100))["nodes"], 100 * 642)
        self.assertGreater(self.start(*self.column_of_drops(60), *RINGS)["nodes"], 10000)
        self.simulate(*START, *self.column_of_drops(2), "--max-nodes", 1000, "--overwrite",
                      status=2, says="limit of 1000")

    def test_an_absurd_start_is_refused_at_once(self):
        began = time.monotonic()
        self.simulate(*START, *self.column_of_drops(1001), *RINGS, status=2, says="limit of 1000 ")
        self.simulate(*START, *self.column_of_drops(100), "--level", 8, status=2,
                      says="limit of 10000000")
        self.assertLess(time.monotonic() - began, 10)
        self.assertFalse(self.out.exists())


if __name__ == "__main__":
    unittest.main()
