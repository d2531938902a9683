"""The module as released. Scripts rely on it: add to it, and never change it."""
import unittest

import ferrodrop
from test_module import SMALL

NAMES = {
    "0.2": """run equilibrium fit load Simulation Result Shape RunWarning Error InputError MeshError
        OutputError RunError ConvergenceError ContactError PinchOffError NodeLimitError FrontError
        BeyondSpectralError NoEquilibriumError __version__""",
    "0.3": "sweep AtAllPoints",
}
RESULT = {
    "0.2": "series shapes drops events modes values errors settings tables messages plot animate",
    "0.3": "cases",
}
SHAPE = {"0.2": "time vertices faces data drops"}
SIMULATION = {"0.2": "time row shape drops events step run_until", "0.3": "steer bm"}


class Interface(unittest.TestCase):
    def check(self, value, releases):
        for name in " ".join(releases.values()).split():
            self.assertTrue(hasattr(type(value), name) or hasattr(value, name), name)

    def test_names(self):
        self.check(ferrodrop, NAMES)
        result = ferrodrop.run(**SMALL, t_end=0)
        self.check(result, RESULT)
        self.check(result.shapes[0], SHAPE)
        self.check(ferrodrop.Simulation(**SMALL), SIMULATION)
