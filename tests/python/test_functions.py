"""What a field or a load is given, and what it may do while its simulation waits for it."""
import functools
import subprocess
import sys
import textwrap
import warnings

import numpy as np

import ferrodrop
from test_module import SMALL, ModuleTest
from test_values import LABORATORY, with_unit

UP = np.array([0, 0, 1.0])
SLOPE = 0.2 * np.array([-0.5, -0.5, 1])


class Arguments(ModuleTest):
    def test_a_time_with_a_default_comes_after_the_position(self):
        for field in (lambda x, t=0: UP + SLOPE * x, lambda p, time=0, k=1: UP + k * SLOPE * p):
            found = ferrodrop.run(mu=5, bm=2, lambda_=1, level=2, t_end=0.5, every=0.5, field=field)
            self.assertAlmostEqual(found.series["z"][-1], 0.00731, delta=5e-6)

    def test_a_field_may_take_all_points_at_once(self):
        sizes = []

        def field(x, t):
            sizes.append(len(x))
            return UP + SLOPE * x

        options = {"mu": 5, "bm": 2, "lambda_": 1, "level": 2, "t_end": 0.5, "every": 0.5}
        found = ferrodrop.run(**options, field=ferrodrop.AtAllPoints(field)).series
        exact = ferrodrop.run(**options, gradient=0.2).series
        self.assertAlmostEqual(found["z"][-1], exact["z"][-1], delta=1e-10)
        self.assertLess(len(sizes), 3 * found["evaluations"][-1])
        with self.assertRaisesRegex(ferrodrop.InputError, "a row of three numbers"):
            ferrodrop.run(**options, field=ferrodrop.AtAllPoints(lambda x, t: field(x, t).T))

    def test_a_field_may_end_with_the_run_and_its_pulses_are_seen(self):
        def field(x, t):
            if t > 1:
                raise ValueError("beyond the table")
            return UP * (0.51 < t < 0.56)

        found = ferrodrop.run(mu=5, bm=2, lambda_=1, level=2, t_end=1, every=0.05, field=field)
        # To first order a/c - 1 grows at 9 Bm K^2/(32 pi tau), with tau = 35/16.
        rate = 9 * 2 * (4 / 7)**2 / (32 * np.pi) * 16 / 35
        stretch = found.series["a"][-1] / found.series["c"][-1] - 1
        self.assertAlmostEqual(stretch / (0.05 * rate * np.exp(-0.465 * 16 / 35)), 1, delta=0.05)

    def test_functions_of_the_time_keep_their_meaning(self):
        class Interpolator:
            def __call__(self, x, nu=0):
                return np.multiply.outer(1 + x, UP)

        right = ferrodrop.run(**SMALL, t_end=0.1, field=lambda t: (0, 0, 1 + t)).series["a"][-1]
        for field in (lambda t, x0=1: UP * (x0 + t), lambda s, T=1: (0, 0, 1 + s / T),
                      lambda *given: (0, 0, 1 + given[0]), Interpolator()):
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                found = ferrodrop.run(**SMALL, t_end=0.1, field=field)
            self.assertEqual(found.series["a"][-1], right)

    def test_misplaced_arguments_are_refused(self):
        for field in (lambda x: UP + SLOPE * x, lambda x, *, t=0: UP + SLOPE * x,
                      lambda r, k=1: (0, 0, r[2]), lambda t, x: UP + SLOPE * x,
                      lambda z: (0, 0, z), lambda x, y=0, z=0: (-x, -y, 2 * z),
                      functools.partial(lambda x, t: UP + SLOPE * x, t=0)):
            with self.assertRaisesRegex(ferrodrop.InputError, r"would get .*field\(x, t\)"):
                ferrodrop.Simulation(**SMALL, field=field)
        for load in (lambda n, x, t: x[:, 2], lambda x, t, n: x[:, 2]):
            with self.assertRaisesRegex(ferrodrop.InputError, r"load\(x, n, t\)"):
                ferrodrop.Simulation(**SMALL, load=load)

    def test_a_doubt_is_a_warning(self):
        for field in (lambda q: UP + SLOPE * q, lambda x: (0, 0, 1 + x), lambda t, x=0: UP + x):
            with self.assertWarnsRegex(ferrodrop.RunWarning, "gets the time alone"):
                ferrodrop.Simulation(**SMALL, field=field)

    def test_a_laboratory_run_names_the_units(self):
        options = dict(field=lambda t: (0, 0, np.cos(0.2 * np.pi * t)), out=self.scratch)
        units = r"tau = 0.05 s .* R = 5e-05 m.* H0 = 278.5\d* A/m"
        with self.assertWarnsRegex(ferrodrop.RunWarning, units):
            found = ferrodrop.run(**LABORATORY, **options)
        right = ferrodrop.run(**LABORATORY, field="oscillating", frequency="2 Hz")
        self.assertAlmostEqual(found.series["a"][-1], right.series["a"][-1], delta=1e-4)
        with self.assertWarnsRegex(ferrodrop.RunWarning, units):
            ferrodrop.run(**options, resume=True, t_end="40 ms")
        with self.assertWarnsRegex(ferrodrop.RunWarning, "gamma/R = 0.2 Pa"):
            ferrodrop.Simulation(**LABORATORY, load=lambda x, n, t: x[:, 2])

    def test_a_result_with_a_unit_is_refused(self):
        for function in (dict(field=lambda t: with_unit(UP, "mT")),
                         dict(field=lambda t: (0, 0, with_unit(1.0, "mT"))),
                         dict(load=lambda x, n, t: with_unit(x[:, 2], "Pa"))):
            with self.assertRaisesRegex(ferrodrop.InputError, "plain numbers"):
                ferrodrop.Simulation(**SMALL, **function)


class NoHangs(ModuleTest):
    def finish(self, program):
        """In a process of its own, so that a hang is a failure."""
        done = subprocess.run([sys.executable, "-c", "import ferrodrop" + textwrap.dedent(program)],
                              capture_output=True, text=True, timeout=120)
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_a_callback_sees_the_start_of_the_step(self):
        self.finish("""
            def look(t):
                # The first look comes in the middle of a run.
                try:
                    if drop and t > 0.3:
                        seen.add((drop.time, drop.shape.time, drop.row["a"], drop.drops["a"][0],
                                  len(drop.events["t"])))
                except BaseException:
                    pass
                return 0

            for function in (dict(field=lambda t: (0, 0, 1 + look(t)), surface="axisymmetric"),
                             dict(field=lambda x, t: (0, 0, 1 + look(t)), level=2),
                             dict(load=lambda x, n, t: look(t) * n, level=2)):
                drop = None
                options = dict(mu=5, bm=3, lambda_=2, threads=2, **function)
                drop = ferrodrop.Simulation(**options)
                while True:
                    seen, start = set(), drop.time
                    drop.step()
                    if seen:
                        break
                looked, watched, drop = set(seen), drop, None
                twin = ferrodrop.Simulation(**options)
                while twin.time < start:
                    twin.step()
                assert looked == {(start, start, twin.row["a"], twin.drops["a"][0], 0)}, looked
                twin.step()
                drop = watched
                assert drop.row == twin.row
            """)

    def test_a_callback_cannot_step(self):
        self.finish("""
            drop = None
            drop = ferrodrop.Simulation(bm=0, lambda_=1, level=2,
                                        load=lambda x, n, t: n * (drop.step() if drop else 0))
            try:
                drop.step()
            except ferrodrop.InputError as error:
                assert "not step it" in str(error)
            assert drop.time == 0
            """)

    def test_a_pool_is_forked_after_threads_have_run(self):
        self.finish("""
            import multiprocessing

            def stepped(bm):
                drop = ferrodrop.Simulation(mu=10, bm=bm, lambda_=1, threads=2)
                drop.step()
                return drop.row["a"]

            right = stepped(1)
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert pool.map_async(stepped, [1, 1]).get(100) == [right, right]
            assert stepped(1) == right
            """)
