"""Times, quantities, masks, text and paths, in columns and in keywords."""
import csv
import datetime
import os
import pathlib
import unittest.mock

import numpy as np

import ferrodrop
from test_module import COARSE, ModuleTest

TABLES = pathlib.Path(__file__).resolve().parent / "data"
B, ASPECT = np.loadtxt(TABLES / "table_clean.csv", delimiter=",", skiprows=1).T
T, B_T, ASPECT_T = np.loadtxt(TABLES / "table_recording.csv", delimiter=",", skiprows=1).T
MILLISECONDS = np.round(1e3 * T).astype("timedelta64[ms]")
LABORATORY = dict(radius="50 um", tension="0.01 mN/m", outer_viscosity="10 mPa s", lambda_=2, mu=6,
                  strength="0.35 mT", t_end="20 ms", **COARSE)


class Quantity:
    """As Pint's, which takes a radian for 1."""

    SIZES = {"": ("", 1), "%": ("", 0.01), "deg": ("", np.pi / 180), "rad": ("", 1),
             "s": ("s", 1), "ms": ("s", 1e-3), "m": ("m", 1), "um": ("m", 1e-6),
             "inch": ("m", 0.0254), "T": ("T", 1), "mT": ("T", 1e-3), "nT": ("T", 1e-9),
             "1/s": ("1/s", 1), "Hz": ("1/s", 1), "rad/s": ("1/s", 1), "K": ("K", 1)}

    def __init__(self, magnitude, units):
        self.magnitude, self.units = magnitude, units
        self.mask = np.ma.getmask(magnitude)

    def to(self, units):
        (kind, size), (other_kind, other_size) = self.SIZES[self.units], self.SIZES[units]
        if kind != other_kind:
            raise TypeError("another kind")
        return Quantity(self.magnitude * size / other_size, units)


def with_unit(values, name):
    """As Astropy's: an array, whose unit NumPy drops without a word."""
    return np.asarray(values).view(type("Tagged", (np.ndarray,), {"unit": name}))


def masked(values, *rows):
    return np.ma.masked_where(np.isin(np.arange(len(values)), rows), values)


def fit_shapes(data, **options):
    return ferrodrop.fit(data, radius=1e-4, model="spheroid", **options)


def fit_recording(data, **options):
    return ferrodrop.fit(data, radius=5e-5, viscosity=0.01, mu=6, model="spheroid", **options)


class Columns(ModuleTest):
    def assert_clean(self, data, **options):
        self.assertAlmostEqual(fit_shapes(data, **options).values["mu"], 8.03, delta=0.005)

    def test_times(self):
        spans = MILLISECONDS.tolist()
        start = datetime.datetime(2025, 3, 1, 23, 59, 59, 700000)
        dates = np.datetime64(start) + MILLISECONDS
        zoned = [(start + span).replace(tzinfo=datetime.timezone.utc) for span in spans]
        for name, times in [
                ("t (s)", MILLISECONDS), ("t (ms)", MILLISECONDS.astype("m8[ns]")), ("t", spans),
                ("t_ms", list(MILLISECONDS)), ("time", dates.astype("M8[ns]")), ("t", list(dates)),
                ("t", dates.tolist()), ("t", zoned), ("t", [date.time() for date in zoned]),
                ("t (s)", Quantity(1e3 * T, "ms")), ("t", with_unit(1e3 * T, "ms"))]:
            found = fit_recording({name: times, "B (mT)": B_T, "aspect": ASPECT_T})
            np.testing.assert_allclose(found.series["t"], T, atol=1e-9)
            self.assertAlmostEqual(found.values["lambda"], 1.99, delta=0.005)

    def test_an_index_of_times(self):
        frame = type("Frame", (dict,), {"index": MILLISECONDS})({"B (mT)": B_T, "aspect": ASPECT_T})
        self.assertAlmostEqual(fit_recording(frame).values["lambda"], 1.99, delta=0.005)

    def test_quantities(self):
        mixed = [Quantity(B[0] / 1e3, "T"), *(Quantity(b, "mT") for b in B[1:])]
        for name, fields in [("B", Quantity(1e6 * B, "nT")), ("B (mT)", Quantity(B / 1e3, "T")),
                             ("H", with_unit(10 * B, "G")), ("B", mixed)]:
            self.assert_clean({name: fields, "aspect": Quantity(ASPECT, ""),
                               "T": Quantity(300 + B, "K")})
        found = fit_shapes({"B (mT)": B, "aspect": ASPECT, "error": Quantity(2 + 0 * B, "%")})
        np.testing.assert_allclose(found.series["error"], 0.02 * ASPECT)

    def test_text_and_names(self):
        labels = ["#1", '=2+2, "or so"', "2\nlines", *(f"image{k}.tif" for k in range(9))]
        self.assert_clean({"Label": labels, "Note": [None] * 12, "B, mT": B, 'x, "left"': -B, 7: -B,
                           "aspect": ASPECT.astype(str)}, out=self.scratch)
        with open(next(self.scratch.glob("data_*.csv")), newline="") as file:
            self.assertEqual([row["Label"] for row in csv.DictReader(file)][:2],
                             ["#1", '\'=2+2, "or so"'])
        remarks = {f"remark {k}": ["so; so"] * 11 + [None] for k in range(12)}
        self.assert_clean(remarks | {"B": B, "aspect": ASPECT}, field_column=1, field_unit="mT")
        self.assert_clean({"B (mT)": B, "a, over b": ASPECT}, aspect_column="a, over b")

    def test_masked_rows_are_left_out(self):
        wrong = np.append(ASPECT[:-1], 2.9)
        right = fit_shapes({"B (mT)": B[:-1], "aspect": ASPECT[:-1]}).values["mu"]
        self.assertAlmostEqual(right, 8, delta=0.1)
        for data in [{"B (mT)": B, "aspect": masked(wrong, 11)},
                     {"B (mT)": B, "aspect": list(masked(wrong, 11))},
                     {"B": Quantity(masked(B, 11), "mT"), "aspect": wrong},
                     {"spare": masked(-B, 0, 5), "B (mT)": B, "aspect": masked(wrong, 11)}]:
            found = fit_shapes(data)
            self.assertAlmostEqual(found.values["mu"], right, delta=1e-6)
            self.assertIn("masked rows are left out: 1 of 12", found.messages)

    def test_a_masked_row_of_a_recording(self):
        data = {"t": MILLISECONDS, "B (mT)": B_T, "aspect": masked(ASPECT_T, 0, 19)}
        self.assertNotIn("field changes", "".join(fit_recording(data).messages))
        with self.assertRaisesRegex(ferrodrop.InputError, "start_aspect"):
            fit_recording(data, start_aspect=1)
        with self.assertWarnsRegex(ferrodrop.RunWarning, "field changes"):
            fit_recording(data | {"B (mT)": np.where(T == T[19], 0.34, B_T)})

    def test_what_is_no_measurement_is_refused_by_name(self):
        for change, cause in [
                ({"aspect": [*ASPECT[:-1], None]}, 'index 11 of the column "aspect"'),
                ({"aspect": [*ASPECT[:-1], "blurred"]}, "blurred"),
                ({"aspect": masked(ASPECT, *range(12))}, "no row that is not masked"),
                ({"aspect": Quantity(ASPECT, "um")}, "aspect"),
                ({"B (mT)": [Quantity(1, "mT"), *B[1:]]}, "different kinds"),
                ({"t": np.arange(12).astype("m8[M]")}, '"t" .* no definite length'),
                ({"t": T}, "equally long")]:
            with self.assertRaisesRegex(ferrodrop.InputError, cause):
                fit_shapes({"B (mT)": B, "aspect": ASPECT} | change)


class Keywords(ModuleTest):
    def test_times_and_quantities(self):
        found = ferrodrop.run(**LABORATORY | dict(
            radius=Quantity(50e-6 / 0.0254, "inch"), strength=with_unit(3.5, "G"),
            t_end=np.timedelta64(20_000_000, "ns"), every=datetime.timedelta(milliseconds=10),
            field="precessing", frequency=Quantity(2, "Hz"), cone_angle=Quantity(np.pi / 6, "rad"),
            mu=Quantity(600, "%"), drop=[{"centre": Quantity(np.array([0, 0, 100]), "um")}],
            checkpoint_every=datetime.timedelta(minutes=1)))
        np.testing.assert_allclose(found.series["t_s"], [0, 0.01, 0.02])
        self.assertAlmostEqual(found.series["z"][0], 2)
        # The unit of time is 0.05 s. In Gaussian units, Bm is R H^2/gamma.
        for name, value in {"omega": 0.2 * np.pi, "cone-angle": 30, "mu": 6, "bm": 6.125}.items():
            self.assertAlmostEqual(found.settings[name], value, msg=name)

    def test_a_unit_is_never_dropped(self):
        options = dict(bm=0, lambda_=1, t_end=0, **COARSE)
        for name, value in [("t_end", np.timedelta64(5, "ns")), ("t_end", with_unit(5.0, "s")),
                            ("t_end", np.datetime64(5, "ns")), ("lambda_", with_unit(1.0, "m")),
                            ("axes", masked([1, 1, 2], 2))]:
            with self.assertRaisesRegex(ferrodrop.InputError, name.replace("_", ".")):
                ferrodrop.run(**options | {name: value})
        drop = ferrodrop.Simulation(**options)
        with self.assertRaisesRegex(ferrodrop.InputError, "units of R"):
            ferrodrop.run(**options, vertices=with_unit(drop.shape.vertices, "um"),
                          faces=drop.shape.faces, keep_coordinates=True)
        for go in (drop.step, drop.run_until):
            with self.assertRaisesRegex(ferrodrop.InputError, "units of tau"):
                go(with_unit(1.0, "s"))

    def test_a_tilde_is_the_home_folder(self):
        (self.scratch / "run.toml").write_text("bm = 0\nlambda = 1\nt-end = 0\nlevel = 1")
        (self.scratch / "table.csv").write_text((TABLES / "table_clean.csv").read_text())
        with unittest.mock.patch.dict(os.environ, HOME=str(self.scratch)):
            ferrodrop.run(config="~/run.toml", out=pathlib.Path("~/run"))
            ferrodrop.load("~/run").plot("~/run.png")
            ferrodrop.Simulation(bm=0, lambda_=1, mesh="~/run/shape_00000.vtu")
            fit_shapes("~/table.csv").plot("~/fit.svg")
        for name in ("run/series.csv", "run.png", "fit.svg"):
            self.assertTrue((self.scratch / name).is_file(), name)

    def test_a_refusal_leaves_no_folder(self):
        with self.assertRaisesRegex(ferrodrop.InputError, "mu"):
            fit_shapes({"B (mT)": B, "aspect": ASPECT}, mu=-1, out=self.scratch / "a/b")
        self.assertEqual(list(self.scratch.iterdir()), [])
