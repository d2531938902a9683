"""The commands of the driver."""
import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import _core
from .columns import columns_of, table_text
from .jobs import Progress, execute, python_names
from .keywords import described, expanded, job_of, stored
from .masks import unmasked
from .results import Result, holds_results


@contextlib.contextmanager
def undone_if_refused(folder: Path) -> Iterator[None]:
    """Arrays are stored in the folder before the driver has checked anything."""
    def arrays() -> set[Path]:
        return {*folder.glob("start_*.off"), *folder.glob("data_*.csv")}

    before, had_results = arrays(), holds_results(folder)
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        yield
    except _core.InputError:
        # A callable may be refused in the middle of a run, whose settings name those files.
        if not had_results and not holds_results(folder):
            with contextlib.suppress(OSError):
                for path in arrays() - before:
                    path.unlink()
                for path in new_folders:
                    path.rmdir()
        raise


def job_with_data(command: str, options: dict[str, Any], folder: Path) -> _core.Job:
    """Columns become a file in the folder."""
    remarks: list[str] = []
    if command == "fit" and hasattr(options["data"], "keys"):
        with python_names():
            columns, remarks = unmasked(columns_of(options["data"]), options)
        options = options | {"data": stored(table_text(columns), folder, "data_{}.csv")}
    job = job_of(command, options, folder)
    for remark in remarks:
        job.say(remark)
    return job


def call(command: str, options: dict[str, Any], progress: Progress) -> Result:
    kept = options.get("out") is not None
    if options.get("resume") and not kept:
        raise _core.InputError("resume needs the folder of the run as out")
    messages: list[str] = []
    with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch:
        folder = expanded(options["out"] if kept else scratch)

        def result() -> Result:
            found = Result(folder)
            found.messages = [line for line in messages if scratch not in line]
            if not kept:
                found.leave_folder()
            return found

        try:
            with undone_if_refused(folder):
                job = job_with_data(command, options | {"out": folder}, folder)
                execute(job, command, progress, messages)
        except _core.RunError as error:
            error.result = result() if command != "fit" and holds_results(folder) else None
            raise
        return result()


def run(*, progress: Progress = True, **options: Any) -> Result:
    """Simulates one or more drops in time.

    The options are those of `ferrodrop run`, with _ for - and `lambda_` for lambda. A table of
    the settings file is a list of dictionaries, as in `drop=[{"centre": (0, 0, 2)}, ...]`.
    `config` names a settings file, over which the keywords win. Without `out`, no folder is left.

    `mesh` may also be a pair of vertices and faces. `field` may be a callable `field(t)` or
    `field(x, t)` that gives three numbers. `load(x, n, t)` gets the positions and normals of all
    nodes, and gives the outward force per area at each, or a vector for each. Both are
    dimensionless, even in a run with laboratory units.

    A value with a unit is a text such as "12 um", a `timedelta`, or a quantity of a library such
    as Pint or Astropy.

    `progress` is False for silence, or a callable `progress(t, t_end)`. Ctrl-C stops the run, and
    a run with `out` can then be resumed. A run that cannot go on raises a `RunError`, whose
    `result` holds what it had reached.
    """
    return call("run", options, progress)


def equilibrium(*, progress: Progress = True, **options: Any) -> Result:
    """Finds a steady shape and its stability, or a branch of them.

    The result's `series` has a row for each shape, and its `modes` the growth rates of the last.
    """
    return call("equilibrium", options, progress)


def fit(data: Any = None, *, progress: Progress = True, **options: Any) -> Result:
    """Finds the properties of a drop from its measured shapes.

    `data` is a file, or a dictionary of columns such as `{"H": [...], "aspect": [...]}`. A column
    may hold times, quantities or text, and rows with a masked value are left out. The
    result has `values` and `errors` by name, and its `series` holds the residuals.
    """
    return call("fit", options | {"data": data}, progress)


for command in (run, equilibrium, fit):
    command.__doc__ = (command.__doc__ or "") + described(command.__name__).replace("\n", "\n    ")
