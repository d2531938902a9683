"""Magnetic fluid drops in Stokes flow.

`run`, `sweep`, `equilibrium` and `fit` are the driver's commands, with its options as keywords,
and give a `Result`. `load` reads the results in a folder, and a `Simulation` goes step by step.

>>> result = ferrodrop.run(mu=10, bm=10, lambda_=1, t_end=40)
>>> result.series["a"][-1]
>>> result.plot()
"""
import os as _os

# Read when OpenMP is loaded. By default its threads spin so long that shared cores slow a run.
if "OMP_WAIT_POLICY" not in _os.environ:
    _os.environ.setdefault("GOMP_SPINCOUNT", "5000")

from . import _core  # noqa: E402
from ._core import (BeyondSpectralError, ContactError, ConvergenceError, Error,  # noqa: E402
                    FrontError, InputError, MeshError, NodeLimitError, NoEquilibriumError,
                    OutputError, PinchOffError, RunError, version as __version__)
from .commands import equilibrium, fit, run  # noqa: E402
from .functions import AtAllPoints  # noqa: E402
from .jobs import RunWarning  # noqa: E402
from .plotting.files import Shape  # noqa: E402
from .results import Result, load  # noqa: E402
from .simulation import Simulation  # noqa: E402
from .sweeps import sweep  # noqa: E402

# A forked process has none of GCC's OpenMP threads, yet would wait for them.
_os.register_at_fork(before=_core.end_idle_threads)

__all__ = ["run", "equilibrium", "fit", "load", "Simulation", "Result", "Shape", "RunWarning",
           "Error", "InputError", "MeshError", "OutputError", "RunError", "ConvergenceError",
           "ContactError", "PinchOffError", "NodeLimitError", "FrontError", "BeyondSpectralError",
           "NoEquilibriumError", "AtAllPoints", "sweep", "__version__"]
