"""Each default picture shows what its run was for."""
import unittest

import ferrodrop
import numpy as np
from ferrodrop.plotting import crowds
from test_module import COARSE, SMALL


def words(figure):
    return [text.get_text() for text in figure.findobj(lambda part: hasattr(part, "get_text"))]


class Pictures(unittest.TestCase):
    def test_the_view_shows_the_long_axis_unless_another_is_asked_for(self):
        result = ferrodrop.run(**SMALL, field_axis=(0, 1, 0), t_end=4, every=2)
        self.assertTrue(any("↑" in text and "y" in text for text in words(result.plot())))
        self.assertFalse(any("↑" in text and "y" in text for text in words(result.plot(view="y"))))

    def test_a_branch_has_its_curve_and_its_folds(self):
        said = words(ferrodrop.equilibrium(mu=25, bm=4.3, branch=True, surface="axisymmetric",
                                           tolerance=1e-4).plot())
        self.assertLessEqual({"fold", "unstable", "Bm = 4.3"}, set(said))

    def test_a_crowd_has_its_paths(self):
        result = ferrodrop.run(**SMALL, t_end=0.5, every=0.5, drop=[{}, {"centre": (0, 0, 4)}])
        self.assertIn("paths of the drops", words(result.plot()))

    def test_the_order_of_a_hexagon_and_of_a_chain_is_one(self):
        angles = np.pi / 3 * np.arange(6) + 0.2
        hexagon = np.vstack([[0, 0, 0], np.c_[np.cos(angles), np.sin(angles), 0 * angles]])
        axis = np.array([0, 0, 1])
        self.assertAlmostEqual(crowds.order(hexagon, np.eye(3)[:2], axis), 1)
        self.assertAlmostEqual(crowds.order(hexagon, None, axis), -0.5)
        self.assertAlmostEqual(crowds.order(np.outer(range(4), axis), None, axis), 1)

    def test_a_laboratory_run_has_its_units_and_the_field_at_the_drop(self):
        result = ferrodrop.run(radius="10 um", tension="1 mN/m", outer_viscosity="1 Pa s", mu=3,
                               lambda_=1, field="none", bias=("0 mT", "0 mT", "3 mT"),
                               t_end="2 ms", every="1 ms", **COARSE)
        said = words(result.plot())
        self.assertLessEqual({"t (ms)", "semi-axes (µm)", "t = 2 ms"}, set(said))
        # Bm = 4 pi B^2 R/(mu0 gamma).
        self.assertTrue(any("Bm at the drop = 0.9," in text for text in said), said)


if __name__ == "__main__":
    unittest.main()
