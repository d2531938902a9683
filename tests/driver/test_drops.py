"""Several drops, real fields and grids in `ferrodrop run`."""
import math
import unittest
import xml.etree.ElementTree as xml

from support import DriverTest, files, rows

COARSE = "mu = 10\nbm = 1\nlambda = 1\nlevel = 2\nsplit = 0\n"
PAIR = """
[[drop]]  # the start shape
[[drop]]
center = [0.5, 0, 3]
radius = 0.7
mu = 4
lambda = 0.5
gamma = 2
gravity = -0.1
"""
EVERYTHING = COARSE + """every = 0.1
field = "precessing"
omega = 2
cone_angle = 30
bias = [0.1, 0, 0]
gradient = 0.02
gravity = 0.05
shear = 0.01
grid = [4, 1, 3]
[[dipole]]
centre = [6, 0, 0]
moment = [0, 9, 0]
[[coil]]
radius = 4
axis = [0, 1, 1]
[[step]]
time = 0
strength = 0.5
[[step]]
time = 0.15
strength = 1
""" + PAIR


def grid(path):
    """The arrays of a VTI file, each as a list of tuples."""
    arrays = {}
    for array in xml.parse(path).iter("DataArray"):
        numbers = iter(map(float, array.text.split()))
        arrays[array.get("Name")] = list(zip(*[numbers] * int(array.get("NumberOfComponents", 1))))
    return arrays


def results(folder):
    return {name: data for name, data in files(folder).items() if name != "checkpoint.bin"}


class Drops(DriverTest):
    def configure(self, text, *arguments, **options):
        path = self.scratch / "mine.toml"
        path.write_text(text)
        return self.simulate("--config", path, *arguments, **options)

    def assert_near(self, values, wanted, delta):
        for value, exact in zip(values, wanted, strict=True):
            self.assertAlmostEqual(value, exact, delta=delta)

    def test_each_drop_has_its_own_series_and_material(self):
        self.configure(COARSE + "gravity = 0.3\n" + PAIR.replace("0.5, 0, 3", "900, 0, 3"),
                       "--t-end", 1, "--every", 0.5)
        first, second = (rows(self.out / f"series_{d}.csv") for d in (0, 1))
        self.assertEqual([row["t"] for row in second], [0, 0.5, 1])
        self.assert_near([second[0][name] for name in ("x", "z", "a", "gap", "neighbour")],
                         [900, 3, 0.7, math.hypot(900, 3) - 1.7, 0], 1e-3)
        self.assertAlmostEqual(second[-1]["volume"], 4 * math.pi / 3 * 0.7**3, delta=1e-9)
        for series, radius, mu, ratio, gamma, weight in [(first, 1, 10, 1, 1, 0.3),
                                                         (second, 0.7, 4, 0.5, 2, -0.1)]:
            speed = -2 / 3 * weight * radius**2 * (1 + ratio) / (2 + 3 * ratio)
            self.assertAlmostEqual(series[0]["vz"] / speed, 1, delta=0.01)
            self.assertAlmostEqual(series[0]["fz"] / series[0]["volume"], -weight, delta=1e-3)
            # Small deformations relax to a/c - 1 = 9 Bm R K^2/(32 pi gamma).
            tau = radius / gamma * (19 * ratio + 16) * (2 * ratio + 3) / (40 * (ratio + 1))
            final = 9 * radius / (32 * math.pi * gamma) * ((mu - 1) / (mu + 2))**2
            self.assertAlmostEqual((series[-1]["a"] / series[-1]["c"] - 1) / final,
                                   1 - math.exp(-1 / tau), delta=0.04)

    def test_settings_are_recorded_and_resumed_with_the_same_bits(self):
        whole, again = self.scratch / "whole", self.scratch / "again"
        self.configure(EVERYTHING, "--t-end", 0.2, out=whole)
        self.simulate("--config", whole / "settings.toml", "--threads", 2, out=again)
        self.assertEqual(results(again), results(whole))
        self.configure(EVERYTHING, "--t-end", 0.1)
        # What a run leaves that was killed after its checkpoint.
        with open(self.out / "series_1.csv", "a") as series:
            series.write("0.2,1,1,1\n0.3,")
        (self.out / "grid_00007.vti").write_text("")
        self.simulate("--resume", "--t-end", 0.2)
        self.assertEqual(results(self.out), results(whole))

        for old, new, name in [("mu = 4", "mu = 5", "[[drop]] 1 mu"), ("gamma = 2", "", "gamma"),
                               (PAIR, "[[drop]]", "[[drop]] 1"), ("0.15", "0.16", "[[step]] 1"),
                               ("0, 9, 0", "0, 8, 0", "moment"), ("0, 1, 1", "0, 1, 2", "axis"),
                               ("= 30", "= 31", "--cone-angle"), ("0.1, 0, 0", "0, 0, 0", "--bias"),
                               ("0.02", "0.03", "--gradient"), ("0.05", "0", "--gravity"),
                               ("0.01", "0.02", "--shear"), ("4, 1, 3", "4, 1, 4", "--grid")]:
            said = self.configure(EVERYTHING.replace(old, new), "--resume", status=2, says=name)
            self.assertIn("cannot resume", said)
        self.assertEqual(results(self.out), results(whole))

        (self.out / "series_0.csv").write_text("t\n")
        self.simulate("--resume", status=2, says="series_0.csv has 0 whole rows")
        self.configure(COARSE, "--t-end", 0, "--overwrite")
        self.assertEqual(sorted(results(self.out)),
                         ["series.csv", "settings.toml", "shape_00000.vtu", "shapes.pvd"])

    def test_the_fields_add_up_on_the_grid(self):
        def field_at_origin(text):
            self.configure(COARSE.replace("mu = 10", "mu = 1") + "grid = [1, 1, 1]\n" + text,
                           "--t-end", 0.25, "--every", 1, "--overwrite")
            return [grid(self.out / f"grid_0000{k}.vti")["field"][0] for k in (0, 1)]

        self.assert_near(field_at_origin("field = oscillating\nomega = 4")[1],
                         [0, 0, math.cos(1)], 1e-3)
        start, end = field_at_origin(
            "field = precessing\nomega = 4\ncone-angle = 30\nbias = [0, 1, 0]\n"
            "[[dipole]]\ncentre = [4, 0, 0]\nmoment = [32, 0, 0]\n"
            "[[coil]]\nradius = 4\ncentre = [0, 0, 3]\nstrength = 2\n"
            "[[step]]\ntime = 0.1\nstrength = 0.5")
        self.assert_near(start, [0, 0, 0], 1e-12)
        self.assert_near([2 * value for value in end],
                         [math.cos(1) / 2 + 1, math.sin(1) / 2 + 1, 0.75**0.5 + 2 * 0.8**3], 3e-3)

    def test_either_surface_drifts_and_writes_its_flow(self):
        for surface in ("triangles", "spectral"):
            self.simulate("--mu", 10, "--bm", 0.01, "--lambda", 1, "--t-end", 0.5, "--every", 1,
                          "--gradient", 0.05, "--surface", surface, "--overwrite")
            speed = 0.01 * 0.75 * 0.05 / (5 * math.pi)
            self.assertAlmostEqual(rows(self.out / "series.csv")[-1]["z"] / (0.5 * speed), 1,
                                   delta=0.02)
            self.simulate("--mu", 10, "--bm", 1e-6, "--lambda", 1, "--t-end", 0, "--overwrite",
                          "--gravity", 3.75, "--shear", 0.1, "--surface", surface,
                          "--grid", 1, 2, 3, "--grid-from", 0, 0, -2, "--grid-to", 0, 2, 2)
            arrays = grid(self.out / "grid_00000.vti")
            self.assertEqual(arrays["inside"], [(0,), (0,), (1,), (0,), (0,), (0,)])
            self.assert_near(arrays["velocity"][2] + arrays["velocity"][3],
                             [0, 0, -1.25, 0.2, 0, -(5 / 2 + 1 / 8) / 8], 2e-3)
            self.assert_near(arrays["field"][2] + arrays["field"][4],
                             [0, 0, 0.25, 0, 0, 1 + 1.5 / 8], 1e-3)
            self.assertIn("grid_00000.vti", (self.out / "grids.pvd").read_text())

    def test_contact_ends_the_run_with_its_last_shape(self):
        self.configure(COARSE + "[[drop]]\n[[drop]]\ncentre = [0, 0, 2.4]", "--t-end", 200,
                       status=1, says="drops 0 and 1 are about to come into contact")
        last = rows(self.out / "series_1.csv")[-1]
        self.assertEqual(last["t"], rows(self.out / "series.csv")[-1]["t"])
        self.assertTrue(0 < last["gap"] < 0.2)

    def test_bad_settings_are_named_and_leave_no_results(self):
        for text, cause in [
                ("[[drop]]\n[[drop]]\ncentre = [1, 0, 0]", "drops 0 and 1 touch or overlap"),
                ("[[drop]]\n[[drop]]\nradius = 0.2", "drop 1 lies inside"),
                ("[[drop]]\nradius = -1", "line 7: radius must be positive"),
                ("[[drop]]\ncentre = [1, 2]", "takes 3 values"),
                ("[[drop]]\nmu = 2\nmu = 3", "twice"), ("[[drop]]\nbm = 2", "before all tables"),
                ("[drop]", "double brackets"), ("[[drops]]", "unknown table"),
                ("drop.mu = 2", "unknown key"), ("[[coil]]", "line 6: [[coil]] needs"),
                ("[[coil]]\nradius = 2\naxis = [0, 0, 0]", "must not be zero"),
                ("[[coil]]\nradius = 0.5", "source of the field"),
                ("[[step]]\ntime = 1\nstrength = 1\n" * 2, "line 10: time must be later"),
                ("field = precessing\nomega = 1", "--cone-angle is required"),
                ("cone-angle = 3", "applies only"), ("grid-to = [1, 1, 1]", "with --grid"),
                ("grid = [2, 0, 2]", "whole numbers"),
                ("grid = [2, 1, 2]\ngrid-to = [1, 1, 1]", "equal it")]:
            self.configure(COARSE + text, "--t-end", 1, status=2, says=cause)
            self.assertEqual(list(self.out.glob("*")), [])


if __name__ == "__main__":
    unittest.main()
