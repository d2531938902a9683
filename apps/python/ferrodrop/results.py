"""The results of a command, as arrays and pictures."""
import os
from pathlib import Path
from typing import Any, cast

from . import _core
from .keywords import expanded
from .plotting.files import SERIES, Folder, Table


def holds_results(folder: Path) -> bool:
    return any((folder / f"{name}.csv").is_file() for name in SERIES)


class Drawing(str):
    """The text of an SVG picture, which a notebook shows."""

    def _repr_svg_(self) -> str:
        return str(self)


class Result(Folder):
    """What `run`, `equilibrium`, `fit`, `sweep` and `load` give.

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

    def leave_folder(self) -> None:
        """Reads all shapes now, so that the folder may be removed."""
        self.folder, self.shapes = None, list(self.shapes)
        for case in self.cases.values():
            cast(Result, case).leave_folder()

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

    def plot(self, path: str | os.PathLike[str] | None = None, view: str | None = None) -> Any:
        """The summary as a Matplotlib figure, or the SVG picture of a fit. `path` saves it.

        `view` is the axis to look along, "x", "y" or "z", or "oblique".
        """
        if self._drawing:
            if path is not None:
                if Path(path).suffix.lower() != ".svg":
                    raise _core.InputError("the picture of a fit is SVG, so name a .svg file")
                expanded(path).write_text(self._drawing, "utf-8")
            return self._drawing
        from .plotting import figures

        figure = figures.summary(self, view)
        if path is not None:
            figure.savefig(os.path.expanduser(path) if isinstance(path, (str, os.PathLike))
                           else path)
        return figure

    def animate(self, path: str | os.PathLike[str] | None = None, view: str | None = None) -> Any:
        """The shapes as a Matplotlib animation, which a notebook plays. `path` saves it."""
        from .plotting import figures

        film = figures.animation(self, view)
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
