"""A run that is stepped and inspected."""
import math
import tempfile
from pathlib import Path
from typing import Any

from . import _core
from .jobs import Progress, ProgressLine, pass_on, python_names
from .keywords import job_of
from .plotting.files import Shape, Table, id_rows, np
from .quantities import plain
from .stepping import Callers, Row, Snapshot, Stepper

OF_FOLDERS = ("out", "resume", "overwrite", "every", "checkpoint_every", "grid")
TIMES = "the times of a Simulation are plain numbers, in units of tau"


def as_table(rows: list[Row]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ["t"])}


class Simulation:
    """Takes the keywords of `run`, apart from those of its output, and writes nothing.

    Its times and shapes are dimensionless. After a `RunError` it still has the last good shape.
    Its own field or load may read it, and sees it as it was at the start of the step.
    """

    def __init__(self, **options: Any) -> None:
        options = {name.replace("-", "_"): value for name, value in options.items()}
        for name in OF_FOLDERS:
            if name in options:
                raise _core.InputError(f"a Simulation writes nothing, so it takes no {name}")
        #: What the driver would have printed.
        self.messages: list[str] = []
        self._callers = callers = Callers()
        with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch, python_names():
            self._job = job_of("run", {"t_end": 0} | options, Path(scratch), callers.marked)
            self._stepper = Stepper(_core.Running(self._job), callers)
        pass_on(self._job, self.messages, 2)

    @property
    def time(self) -> float:
        with self._stepper.reading() as running:
            return running.time

    def step(self, until: float = math.inf) -> float:
        """Takes one step, at most to the time `until`, and gives the new time."""
        with python_names():
            end = float(plain(until, TIMES))
            self._stepper.step(lambda running: running.step(end))
        pass_on(self._job, self.messages, 2)
        return self.time

    def run_until(self, time: float, progress: Progress = True) -> None:
        """Goes to exactly this time. Ctrl-C stops it between two steps."""
        time = float(plain(time, TIMES))
        if not self.time <= time < math.inf:
            raise _core.InputError(f"cannot run from t = {self.time} to t = {time}")
        line, interval = ProgressLine(progress), time - self.time
        try:
            while self.time < time:
                with python_names():
                    # The caller may change its functions before it goes on.
                    self._stepper.step(lambda running: running.step(time) if self._callers.exist
                                       else running.step_towards(time, interval))
                pass_on(self._job, self.messages, 2)
                with self._stepper.reading() as running:
                    reached = running.time, time, running.nodes
                line.update(reached)
        finally:
            line.close()

    @property
    def shape(self) -> Shape:
        """The present surface, with the values at its vertices."""
        vertices, faces, data, row, _ = self._snapshot()
        arrays = {name: np.array(values) for name, values in data.items()}
        return Shape(row["t"], np.array(vertices), np.array(faces).astype(int),
                     {name: a[:, 0] if a.shape[1] == 1 else a for name, a in arrays.items()})

    @property
    def row(self) -> Row:
        """The present values of the columns of a series, such as "a" or "energy"."""
        return dict(self._snapshot()[3])

    @property
    def drops(self) -> Table:
        """A row for each present drop."""
        return as_table(self._snapshot()[4])

    @property
    def events(self) -> Table:
        """The splits and merges so far, as in a `Result`."""
        with self._stepper.reading() as running:
            events = running.events
        return as_table([event[0] for event in events]) | {
            "kind": np.array([event[1] for event in events], dtype=str),
            "before": id_rows([event[2] for event in events]),
            "after": id_rows([event[3] for event in events])}

    def _snapshot(self) -> Snapshot:
        with python_names():
            shot = self._stepper.snapshot()
        pass_on(self._job, self.messages, 3)
        return shot
