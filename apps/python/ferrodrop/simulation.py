"""A run that is stepped and inspected."""
import math
import tempfile
from pathlib import Path
from typing import Any

from . import _core
from .jobs import Progress, ProgressLine, pass_on, python_names
from .keywords import job_of, keyword_of
from .plotting.files import Shape, Table, id_rows, np
from .quantities import plain
from .stepping import Callers, Row, Snapshot, Stepper

OF_FOLDERS = ("out", "resume", "overwrite", "every", "checkpoint_every", "grid")
# What acts on the drops. The rest describes their start, their surface or the units.
STEERED = ("bm", "strength", "mu", "lambda_", "drop_viscosity", "viscosity", "saturation", "field",
           "omega", "frequency", "cone_angle", "field_axis", "bias", "gradient", "dipole", "coil",
           "cylinder", "block", "field_tension", "gravity", "density", "shear", "extension",
           "couette", "load", "max_nodes")
KEYWORDS = {keyword_of(name.partition(".")[0]) for name, *_ in _core.options("run")}
TIMES = "the times of a Simulation are plain numbers, in units of tau"


def as_table(rows: list[Row]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ["t"])}


def checkpoint_of(running: _core.Running) -> bytes:
    with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch:
        file = Path(scratch, "checkpoint.bin")
        running.save(str(file))
        return file.read_bytes()


class Simulation:
    """Takes the keywords of `run`, apart from those of its output, and writes nothing.

    Its times and shapes are dimensionless. After a `RunError` it still has the last good shape.
    Its own field or load may read it, and sees it as it was at the start of the step.

    Between steps, what acts on the drops may be changed, as by `drop.bm = 0`. It can be copied and
    pickled, and then goes on with the same bits.
    """

    def __init__(self, **options: Any) -> None:
        options = {keyword_of(name): value for name, value in options.items()}
        for name in OF_FOLDERS:
            if name in options:
                raise _core.InputError(f"a Simulation writes nothing, so it takes no {name}")
        #: What the driver would have printed.
        self.messages: list[str] = []
        self._start(options)
        pass_on(self._job, self.messages, 2)

    def steer(self, **changes: Any) -> None:
        """Changes several keywords at once. None removes one. If it fails, nothing has changed."""
        changes = {keyword_of(name): value for name, value in changes.items()}
        if fixed := sorted(changes.keys() - STEERED):
            raise _core.InputError(f"{', '.join(fixed)} cannot change in a running simulation")
        if self._callers.inside:
            raise _core.InputError("a field or a load may read its simulation, but not steer it")
        with self._stepper.reading() as running:
            self._start(self._options | changes, checkpoint_of(running), running)
        pass_on(self._job, self.messages, 2, once=True)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in KEYWORDS or name in STEERED:
            self.steer(**{name: value})
        else:
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        """The keywords that were given."""
        try:
            return vars(self)["_options"][name]
        except KeyError:
            raise AttributeError(f"this Simulation has no {name}") from None

    def __getstate__(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items()
               if name not in ("_job", "_callers", "_stepper")}
        with self._stepper.reading() as running:
            return own | {"messages": list(self.messages), "_checkpoint": checkpoint_of(running)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._start(self._options, vars(self).pop("_checkpoint"))
        self._job.take_messages()

    def _start(self, options: dict[str, Any], checkpoint: bytes = b"",
               steered: _core.Running | None = None) -> None:
        callers = Callers()
        with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch, python_names():
            job = job_of("run", {"t_end": 0} | options, Path(scratch), callers.marked)
            file = Path(scratch, "checkpoint.bin")
            file.write_bytes(checkpoint)
            stepper = Stepper(_core.Running(job, str(file) if checkpoint else "", steered), callers)
        self._options, self._job, self._callers, self._stepper = options, job, callers, stepper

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
