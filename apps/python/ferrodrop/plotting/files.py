"""Reads the tables, frames and settings of a result folder."""
import csv
import importlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, overload
from xml.etree import ElementTree

# The annotations of NumPy and Matplotlib differ too much between their versions to be checked.
np: Any = importlib.import_module("numpy")
Array = Any
Table = dict[str, Array]


@dataclass
class Shape:
    """The surface of all drops at one time, as triangles."""

    time: float
    #: A row x, y, z for each vertex.
    vertices: Array
    #: A row of three vertex numbers for each triangle, anticlockwise from outside.
    faces: Array
    #: Values at the vertices by name, such as "velocity", "load" or "surfactant".
    data: Table = field(default_factory=dict)

    @property
    def drops(self) -> Array:
        """The id of the drop that each vertex belongs to."""
        return self.data.get("drop", np.zeros(len(self.vertices))).astype(int)

    def __repr__(self) -> str:
        return f"<Shape at {self.time:g}: {len(self.vertices)} vertices, {', '.join(self.data)}>"


def read_table(path: Path, may_be_empty: bool = False) -> Table:
    """The columns of a CSV file by name: numbers, or else words. An empty number is NaN."""
    # A run that is still going may have left half a row.
    rows = list(csv.reader(path.read_text(encoding="utf-8").split("\n")[:-1]))
    whole = [row for row in rows[1:] if len(row) == len(rows[0])]
    if not rows or not (whole or may_be_empty):
        raise ValueError(f"{path} has no rows")
    table = {}
    for k, name in enumerate(rows[0]):
        try:
            table[name] = np.array([row[k] or "nan" for row in whole], dtype=float)
        except ValueError:
            table[name] = np.array([row[k] for row in whole])
    return table


def id_rows(lists: Sequence[Sequence[int]]) -> Array:
    """Lists of ids as the rows of one array, filled up with -1."""
    width = max([2, *map(len, lists)])
    return np.array([[*ids] + [-1] * (width - len(ids)) for ids in lists], int).reshape(-1, width)


def read_events(path: Path) -> Table:
    """No file is no events."""
    events = read_table(path, may_be_empty=True) if path.is_file() else {"t": np.zeros(0)}
    events["kind"] = np.array(events.get("kind", []), dtype=str)
    for name in ("before", "after"):
        events[name] = id_rows([[int(float(word)) for word in str(ids).split()]
                                for ids in events.get(name, [])])
    return events


def read_settings(folder: Path) -> dict[str, Any]:
    """The dimensionless values that stand before the tables."""
    settings: dict[str, Any] = {}
    files = [folder / name for name in ("dimensionless.toml", "settings.toml")]
    for file in [file for file in files if file.is_file()][:1]:
        for line in file.read_text(encoding="utf-8").splitlines():
            if line.startswith("[") and not line.startswith("[run]"):
                break
            name, equals, value = (word.strip() for word in line.partition("="))
            if equals and not name.startswith("#"):
                try:
                    settings[name] = json.JSONDecoder().raw_decode(value)[0]
                except ValueError:
                    settings[name] = value.partition("#")[0].strip(" \t\"'")
    return settings


def read_xml(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        raise ValueError(f"{path} is damaged: {error}") from error


def read_frames(path: Path) -> list[tuple[float, Path]]:
    """The times and files of a PVD list. No list is no frames."""
    if not path.is_file():
        return []
    return [(float(entry.get("timestep", 0)), path.absolute().parent / entry.get("file", ""))
            for entry in read_xml(path).iter("DataSet")]


def read_shape(path: Path, time: float = 0) -> Shape:
    root = read_xml(path)

    def numbers(found: ElementTree.Element | None, kind: type, width: int) -> Array:
        if found is None or not found.text or found.get("format") != "ascii":
            raise ValueError(f"{path} lacks an array as text; is it a frame of ferrodrop?")
        values = np.array(found.text.split(), dtype=kind)
        return values.reshape(-1, width) if width > 1 else values

    return Shape(time, numbers(root.find(".//DataArray[@Name='Points']"), float, 3),
                 numbers(root.find(".//DataArray[@Name='connectivity']"), int, 3),
                 {array.get("Name", ""):
                  numbers(array, float, int(array.get("NumberOfComponents", 1)))
                  for array in root.iterfind(".//PointData/DataArray")})


class Frames(Sequence[Shape]):
    """The shapes of a folder, each read when it is asked for."""

    def __init__(self, frames: list[tuple[float, Path]]) -> None:
        self._frames = frames
        self._written = [file.stat().st_mtime_ns for _, file in self._frames]

    def __len__(self) -> int:
        return len(self._frames)

    @overload
    def __getitem__(self, index: int) -> Shape: ...

    @overload
    def __getitem__(self, index: slice) -> list[Shape]: ...

    def __getitem__(self, index: int | slice) -> Shape | list[Shape]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        time, file = self._frames[index]
        if file.stat().st_mtime_ns != self._written[index]:
            raise ValueError(f"{file} has been replaced since its folder was read; load it again")
        return read_shape(file, time)


class Folder:
    """What a folder of results holds."""

    def __init__(self, path: Path) -> None:
        #: The dimensionless settings, by the names of the options.
        self.settings = read_settings(path)
        #: Each of the driver's tables by its name, such as "series_0" or "modes".
        self.tables = {file.stem: read_table(file, may_be_empty=True)
                       for pattern in TABLES for file in sorted(path.glob(f"{pattern}.csv"))}
        #: The surface at each row of the series.
        self.shapes: Sequence[Shape] = Frames(read_frames(path / "shapes.pvd"))
        #: The splits and merges. "before" and "after" have a row of ids each, filled up with -1.
        self.events = read_events(path / "events.csv")
        #: Of a sweep, the results of each case that has any, by its name.
        self.cases: dict[str, Folder] = {}
        #: Of a sweep, the row of each shape. It is the last of that case.
        self.rows_of_shapes: list[int] = []
        if "summary" in self.tables:
            self._read_cases(path)

    @property
    def series(self) -> Table:
        """A row for each output time, equilibrium, measurement of a fit or case of a sweep."""
        return next(self.tables[name] for name in SERIES if name in self.tables)

    @property
    def drops(self) -> Table:
        """A row for each drop at each output time or equilibrium, with its "id"."""
        if "drops" in self.tables:
            return self.tables["drops"]
        if "series" not in self.tables:
            raise AttributeError("only a run has this")
        each = [self.tables[f"series_{k}"] for k in range(len(self.tables))
                if f"series_{k}" in self.tables] or [self.series]
        each = [table | {"id": np.full(len(table["t"]), float(k))} for k, table in enumerate(each)]
        order = np.argsort(np.concatenate([table["t"] for table in each]), kind="stable")
        return {name: np.concatenate([table[name] for table in each])[order] for name in each[0]}

    @property
    def varied(self) -> list[str]:
        """The options that a sweep lists, or the one along a branch."""
        if "summary" in self.tables:
            names = list(self.series)
            return names[1:names.index("status")]
        is_branch = len(self.tables.get("equilibrium", {}).get("a", [])) > 1
        return [self.settings.get("vary", "bm")] * is_branch

    def _read_cases(self, path: Path) -> None:
        """The series also gets the means of each emulsion, as "mean_viscosity" and so on."""
        table, frames = self.series, []
        for row, name in enumerate(table["case"].tolist()):
            if not (path / name / "series.csv").is_file():
                continue
            case = self.cases[name] = type(self)(path / name)
            self.settings = self.settings or case.settings
            for _, file in read_frames(path / name / "shapes.pvd")[-1:]:
                frames.append((float(row), file))
                self.rows_of_shapes.append(row)
            for quantity, mean, error, _ in zip(*case.tables.get("rheology", {}).values()):
                for column, value in (f"mean_{quantity}", mean), (f"mean_{quantity}_error", error):
                    table.setdefault(column, np.full(len(table["case"]), np.nan))[row] = value
        self.shapes = Frames(frames)
        self.settings = {name: value for name, value in self.settings.items()
                         if name not in self.varied}


TABLES = ("series", "series_[0-9]*", "drops", "equilibrium", "modes", "fit", "residuals",
          "correlations", "rheology", "summary")
# The table that is the series of each command.
SERIES = ("series", "equilibrium", "residuals", "summary")
