"""Simulations that are steered, copied and pickled, and sweeps."""
import copy
import math
import pickle
import unittest

import ferrodrop
import numpy as np
from test_module import COARSE, SMALL, ModuleTest


class Steering(ModuleTest):
    def test_a_drop_relaxes_once_its_field_is_off(self):
        for options in (dict(surface="axisymmetric"), dict(surface="spectral"), {}):
            with self.subTest(options):
                drop = ferrodrop.Simulation(mu=3, bm=0.1, lambda_=1, **options)
                drop.run_until(5)
                before = drop.row["a"] - drop.row["c"]
                drop.bm = 0
                self.assertEqual((drop.bm, drop.time), (0, 5))
                drop.run_until(7)
                self.assertAlmostEqual((drop.row["a"] - drop.row["c"]) / before,
                                       math.exp(-2 * 80 / 175), delta=4e-3)

    def test_a_refused_change_changes_nothing(self):
        drop = ferrodrop.Simulation(mu=3, bm=1, lambda_=1, surface="spectral")
        for name, value, cause in (("bm", -1, "bm"), ("level", 4, "cannot change"),
                                   ("shear", 0.1, "symmetry")):
            with self.assertRaisesRegex(ferrodrop.InputError, cause):
                setattr(drop, name, value)
        self.assertEqual(drop.bm, 1)
        self.assertGreater(drop.step(), 0)
        cell = ferrodrop.Simulation(bm=0, lambda_=1, fraction=0.1, shear=0.1, **COARSE)
        with self.assertRaisesRegex(ferrodrop.InputError, "periodic cell"):
            cell.shear = 0

    def test_copies_go_on_with_the_same_bits(self):
        drop = ferrodrop.Simulation(**SMALL, elasticity=0.2, coverage=0.5)
        drop.run_until(0.5)
        twins = [copy.copy(drop), copy.deepcopy(drop), pickle.loads(pickle.dumps(drop))]
        drop.run_until(1)
        for twin in twins:
            self.assertEqual(twin.time, 0.5)
            twin.run_until(1)
            np.testing.assert_array_equal(twin.shape.vertices, drop.shape.vertices)


class Sweeps(ModuleTest):
    def test_each_case_is_its_own_run(self):
        common = dict(mu=10, t_end=0.5, every=0.5, axes=(1, 1, 1.2), **COARSE)
        grid = ferrodrop.sweep(bm=np.array([2, 4]), lambda_=range(1, 3), out=self.scratch / "grid",
                               progress=False, **common)
        alone = ferrodrop.run(bm=4, lambda_=1, **common)
        for result in (grid, ferrodrop.load(self.scratch / "grid")):
            self.assertEqual(result.series["bm"].tolist(), [2, 2, 4, 4])
            self.assertEqual(result.series["a"][2], alone.series["a"][-1])
            np.testing.assert_array_equal(result.shapes[2].vertices, alone.shapes[-1].vertices)

    def test_failures_are_named(self):
        pair = dict(mu=10, bm=1, t_end=0, drop=[{}, {"centre": (0, 0, 3)}], progress=False,
                    **COARSE)
        with self.assertWarnsRegex(ferrodrop.RunWarning, "lambda=-1"):
            grid = ferrodrop.sweep(lambda_=[1, -1], **pair)
        self.assertEqual(grid.series["status"].tolist(), ["done", "failed"])
        self.assertEqual(set(grid.cases["lambda=1"].shapes[0].drops), {0, 1})
        with self.assertRaisesRegex(ferrodrop.InputError, "lambda_"):
            ferrodrop.sweep(lambda_=[-1, -2], **pair)


if __name__ == "__main__":
    unittest.main()
