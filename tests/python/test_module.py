"""The Python module. CTest puts it on PYTHONPATH, and the driver's path in FERRODROP."""
import csv
import math
import os
import pathlib
import signal
import subprocess
import tempfile
import threading
import time
import unittest

import matplotlib
import numpy as np

import ferrodrop

matplotlib.use("Agg")
DATA = pathlib.Path(__file__).resolve().parent.parent / "data"
COARSE = dict(level=2, split=0.35)
SMALL = dict(mu=10, bm=8, lambda_=2, **COARSE)
PAIR = dict(mu=10, bm=8, lambda_=1, min_edge=0.04, t_end=4, every=1, **COARSE,
            drop=[{"centre": (0, 0, -1.1)}, {"centre": np.array([0.2, 0, 1]), "radius": 0.8}])
RECORDING = {"t": [0, 0.02, 0.05, 0.1, 0.2], "H": [200] * 5, "aspect": [1, 1.12, 1.23, 1.31, 1.35]}


class ModuleTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = pathlib.Path(scratch.name)

    def drive(self, command, *words, **options):
        out = self.scratch / command
        for name, value in options.items():
            words += ("--" + name.rstrip("_").replace("_", "-"), value)
        subprocess.run([os.environ["FERRODROP"], command, *map(str, words), "--out", out],
                       check=True, capture_output=True)
        return out

    def assert_same_bits(self, table, path):
        with open(path, newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(list(table), list(rows[0]))
        for name, values in table.items():
            self.assertEqual(values.tolist(), [float(row[name]) for row in rows], name)


class Commands(ModuleTest):
    def test_a_run_has_the_bits_of_the_driver(self):
        for surface in (COARSE | dict(field="rotating", omega=0.3, elasticity=0.2, coverage=0.5),
                        dict(surface="spectral", tolerance=1e-4, level=1),
                        dict(surface="axisymmetric", tolerance=1e-4, level=1, floor=-2)):
            options = dict(mu=10, bm=8, lambda_=2, t_end=1, every=0.5) | surface
            result, out = ferrodrop.run(**options), self.drive("run", "--overwrite", **options)
            self.assert_same_bits(result.series, out / "series.csv")
            self.assertIsNone(result.folder)
            self.assertEqual([shape.time for shape in result.shapes], [0, 0.5, 1])
            np.testing.assert_array_equal(result.shapes[-1].vertices,
                                          ferrodrop.load(out).shapes[-1].vertices)

    def test_an_equilibrium_has_the_bits_of_the_driver(self):
        options = dict(mu=5, bm=3, field="averaged", max_n=3, level=1, tolerance=1e-4)
        result, out = ferrodrop.equilibrium(**options), self.drive("equilibrium", **options)
        self.assert_same_bits(result.series, out / "equilibrium.csv")
        self.assert_same_bits(result.modes, out / "modes.csv")

    def test_a_fit_takes_arrays_and_has_the_bits_of_the_driver(self):
        options = dict(radius=1e-5, viscosity=1e-3, mu=10, model="spheroid")
        with self.assertWarnsRegex(ferrodrop.RunWarning, "ASSUMED"):
            result = ferrodrop.fit(RECORDING, **options)
        data = self.scratch / "data.csv"
        np.savetxt(data, np.array([*RECORDING.values()]).T, delimiter=",", header="t,H,aspect")
        out = self.drive("fit", data, **options)
        self.assert_same_bits(result.series, out / "residuals.csv")
        self.assertEqual(result.values, ferrodrop.load(out).values)
        self.assertEqual((result.values["mu"], result.errors["mu"]), (10, 0))
        self.assertIn("<svg", result.plot())

    def test_events_and_drops_are_arrays(self):
        result = ferrodrop.run(**PAIR, contact="merge")
        self.assertEqual(result.events["kind"].tolist(), ["merge"])
        self.assertEqual(result.events["before"].tolist(), [[0, 1]])
        self.assertEqual(result.events["after"].tolist(), [[2, -1]])
        self.assertEqual(set(result.shapes[-1].drops), {2})
        self.assertAlmostEqual(result.drops["volume"][-1], 4 * math.pi / 3 * 1.512, delta=1e-8)

    def test_runs_of_each_release_load(self):
        for table in (DATA / "runs").rglob("series.csv"):
            self.assert_same_bits(ferrodrop.load(table.parent).series, table)

    def test_laboratory_units_and_settings_files(self):
        (self.scratch / "lab.toml").write_text('radius = "10 um"\ntension = "1 uN/m"\nmu = 5')
        result = ferrodrop.run(config=self.scratch / "lab.toml", outer_viscosity="1 mPa s",
                               lambda_=1, strength="100 A/m", t_end="10 ms", every="5 ms", **COARSE)
        np.testing.assert_allclose(result.series["t_s"], [0, 0.005, 0.01])
        self.assertAlmostEqual(result.settings["bm"], 0.16 * math.pi**2)

    def test_pictures(self):
        result = ferrodrop.run(**SMALL, t_end=1, every=0.5, elasticity=0.2, coverage=0.5)
        self.assertIn("Bm = 8", result.plot(self.scratch / "a.png")._suptitle.get_text())
        result.animate(self.scratch / "a.gif")
        self.assertTrue((self.scratch / "a.png").read_bytes().startswith(b"\x89PNG"))
        self.assertTrue((self.scratch / "a.gif").read_bytes().startswith(b"GIF8"))

    def test_the_docstrings_list_the_options(self):
        self.assertIn("t_end : T", ferrodrop.run.__doc__)
        self.assertIn("lambda_ : L", ferrodrop.fit.__doc__)


class Stepping(ModuleTest):
    def test_steps_give_the_bits_of_a_run(self):
        drop = ferrodrop.Simulation(**SMALL)
        self.assertEqual(drop.step(1e-3), 1e-3)
        drop = ferrodrop.Simulation(**SMALL)
        drop.run_until(1)
        result = ferrodrop.run(**SMALL, t_end=1, every=1)
        self.assertEqual(drop.row, {name: values[-1] for name, values in result.series.items()})
        np.testing.assert_array_equal(drop.shape.vertices, result.shapes[-1].vertices)
        np.testing.assert_array_equal(drop.shape.data["load"], result.shapes[-1].data["load"])

    def test_a_cap_on_a_plate_has_its_exact_base_and_spreads(self):
        drop = ferrodrop.Simulation(bm=0, lambda_=1, gravity=2, contact_angle=90, **COARSE)
        base = drop.row["wetted_area"]
        self.assertAlmostEqual(base / (math.pi * 4**(1 / 3)), 1, delta=1e-3)
        drop.run_until(2)
        self.assertGreater(drop.row["wetted_area"], 1.005 * base)
        self.assertEqual(drop.shape.vertices[:, 2].min(), 0)

    def test_a_start_from_arrays(self):
        sphere = ferrodrop.Simulation(**SMALL).shape
        drop = ferrodrop.Simulation(bm=0, lambda_=1, vertices=sphere.vertices * [3, 2, 2] + 5,
                                    faces=sphere.faces, split=0.35)
        self.assertAlmostEqual(drop.row["a"], 1.5**(2 / 3), delta=2e-3)
        with self.assertRaisesRegex(ferrodrop.MeshError, "open"):
            ferrodrop.Simulation(bm=0, lambda_=1, mesh=(sphere.vertices, sphere.faces[1:]))

    def test_a_callable_field_acts_like_the_same_option(self):
        def turning(t):
            return np.cos(0.5 * t), np.sin(0.5 * t), 0

        for option, field in [(dict(field="rotating", omega=0.5), turning),
                              (dict(gradient=0.1), lambda x, t: x * [-.05, -.05, .1] + [0, 0, 1])]:
            given = ferrodrop.run(**SMALL, t_end=2, every=2, field=field).series
            built_in = ferrodrop.run(**SMALL, t_end=2, every=2, **option).series
            for name in ("a", "c", "lag", "z"):
                self.assertAlmostEqual(given[name][-1], built_in[name][-1], delta=1e-3, msg=name)

    def test_a_callable_load_moves_a_drop_as_hadamard_and_rybczynski_say(self):
        for load in (lambda x, n, t: -x[:, 2], lambda x, n, t: -x[:, 2:] * n):
            drop = ferrodrop.Simulation(bm=0, lambda_=1, load=load)
            self.assertAlmostEqual(drop.drops["vz"][0], -4 / 15, delta=1e-3)


class Failures(ModuleTest):
    def test_bad_input_names_the_keyword(self):
        for options, cause in [(dict(t_end=-1), "t.end"), (dict(t_end=1, speed=2), "speed"),
                               (dict(t_end=1, omega=math.nan), "omega"), ({}, "t_end"),
                               (dict(t_end=1, axes=object()), "axes"),
                               (dict(t_end=1, field=lambda t: 1), "three numbers"),
                               (dict(t_end=1, load=lambda x, n, t: 1), "for each")]:
            with self.assertRaisesRegex(ferrodrop.InputError, cause):
                ferrodrop.run(**SMALL, **options)
        with self.assertRaisesRegex(ValueError, "no results"):
            ferrodrop.load(self.scratch)

    def test_a_run_that_stops_keeps_what_it_reached(self):
        with self.assertRaises(ferrodrop.ContactError) as caught:
            ferrodrop.run(**PAIR)
        self.assertTrue(0 < caught.exception.result.series["t"][-1] < 4)

    def test_an_exception_in_a_callable_comes_through(self):
        with self.assertRaises(ZeroDivisionError):
            ferrodrop.run(**SMALL, t_end=1, field=lambda t: (0, 0, 1 / (t < 0.5)))

    def test_ctrl_c_stops_a_run_that_then_resumes(self):
        def interrupt(t, t_end):
            if t > 0:
                signal.raise_signal(signal.SIGINT)

        options = dict(**SMALL, field="rotating", omega=0.3, every=1e3, out=self.scratch)
        with self.assertRaises(KeyboardInterrupt):
            ferrodrop.run(**options, t_end=1e8, progress=interrupt)
        with self.assertRaisesRegex(ferrodrop.InputError, "already"):
            ferrodrop.run(**options, t_end=1e8)
        with self.assertRaises(KeyboardInterrupt):
            ferrodrop.run(out=self.scratch, resume=True, progress=interrupt)

    def test_ctrl_c_stops_a_search(self):
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        with self.assertRaises(KeyboardInterrupt):
            ferrodrop.equilibrium(mu=30, bm=5, surface="triangles", level=5, branch=True)
        self.assertEqual(len(ferrodrop.run(**SMALL, t_end=0.1, every=0.1).shapes), 2)

    def test_other_threads_run_during_a_step(self):
        drop = ferrodrop.Simulation(mu=10, bm=8, lambda_=2, level=4)
        step = threading.Thread(target=drop.step)
        step.start()
        turns = 0
        while step.is_alive():
            turns += 1
            time.sleep(1e-4)
        self.assertGreater(turns, 10)


if __name__ == "__main__":
    unittest.main()
