"""The results of a command, as arrays and pictures."""
import os
from pathlib import Path
from typing import Any

from . import _core
from .keywords import expanded
from .plotting.files import Folder, Table, np

# The table that is the series of each command.
SERIES = ("series", "equilibrium", "residuals")


def holds_results(folder: Path) -> bool:
    return any((folder / f"{name}.csv").is_file() for name in SERIES)


class Drawing(str):
    """The text of an SVG picture, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return str(self)


class Result(Folder):
    """What `run`, `equilibrium`, `fit` and `load` give.

    A table is a dictionary of NumPy arrays, by the names of the driver's columns. `series` is the
    main one, and `tables` has them all. `shapes` has a `Shape` for each row of the series,
    `events` the splits and merges, and `settings` the dimensionless settings.
    """

    def __init__(self, folder: Path) -> None:
        if not holds_results(folder):
            raise _core.InputError(f"{folder} holds no results of ferrodrop")
        try:
            super().__init__(folder)
        except (OSError, ValueError) as error:
            raise _core.InputError(str(error)) from error
        #: None if the call had no `out`.
        self.folder: Path | None = folder
        #: What the driver would have printed.
        self.messages: list[str] = []
        self._drawing = "fit" in self.tables and Drawing((folder / "fit.svg").read_text("utf-8"))

    @property
    def series(self) -> Table:
        """A row for each output time, each equilibrium, or each measurement of a fit."""
        return next(self.tables[name] for name in SERIES if name in self.tables)

    @property
    def drops(self) -> Table:
        """A row for each drop at each output time or equilibrium, with its "id"."""
        if "drops" in self.tables:
            return self.tables["drops"]
        each = [self.tables[f"series_{k}"] for k in range(len(self.tables))
                if f"series_{k}" in self.tables] or [self._table("series", "a run")]
        each = [table | {"id": np.full(len(table["t"]), float(k))} for k, table in enumerate(each)]
        order = np.argsort(np.concatenate([table["t"] for table in each]), kind="stable")
        return {name: np.concatenate([table[name] for table in each])[order] for name in each[0]}

    @property
    def modes(self) -> Table:
        """The growth rates of an equilibrium."""
        return self._table("modes", "an equilibrium")

    @property
    def values(self) -> dict[str, float]:
        """What a fit has found, by name."""
        return self._fitted(1)

    @property
    def errors(self) -> dict[str, float]:
        """The standard errors of those values. One that the data leave open is infinite."""
        return self._fitted(2)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The summary as a Matplotlib figure, or the SVG picture of a fit. `path` saves it."""
        if self._drawing:
            if path is not None:
                if Path(path).suffix.lower() != ".svg":
                    raise _core.InputError("the picture of a fit is SVG, so name a .svg file")
                expanded(path).write_text(self._drawing, "utf-8")
            return self._drawing
        from .plotting import figures

        figure = figures.summary(self)
        if path is not None:
            figure.savefig(os.path.expanduser(path) if isinstance(path, (str, os.PathLike))
                           else path)
        return figure

    def animate(self, path: str | os.PathLike[str] | None = None) -> Any:
        """The shapes as a Matplotlib animation, which a notebook plays. `path` saves it."""
        from .plotting import figures

        film = figures.animation(self)
        if path is not None:
            film.save(os.path.expanduser(path), "pillow" if Path(path).suffix == ".gif" else None)
        return film

    def __repr__(self) -> str:
        rows = len(next(iter(self.series.values())))
        return f"<Result: {rows} rows of {', '.join(self.series)}; {len(self.shapes)} shapes>"

    def _table(self, name: str, owner: str) -> Table:
        if name not in self.tables:
            raise AttributeError(f"only {owner} has this")
        return self.tables[name]

    def _fitted(self, column: int) -> dict[str, float]:
        columns = list(self._table("fit", "a fit").values())
        return dict(zip(columns[0].tolist(), columns[column].tolist()))


def load(folder: str | os.PathLike[str]) -> Result:
    """Reads the results in a folder, of any command and any version, even while they grow."""
    return Result(expanded(folder))
