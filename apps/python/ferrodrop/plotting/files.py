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
    """The times and files of a PVD list."""
    return [(float(entry.get("timestep", 0)), path.parent / entry.get("file", ""))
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

    def __init__(self, listing: Path) -> None:
        self._frames = read_frames(listing.absolute()) if listing.is_file() else []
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
        self.shapes: Sequence[Shape] = Frames(path / "shapes.pvd")
        #: The splits and merges. "before" and "after" have a row of ids each, filled up with -1.
        self.events = read_events(path / "events.csv")


TABLES = ("series", "series_[0-9]*", "drops", "equilibrium", "modes", "fit", "residuals",
          "correlations", "rheology")
