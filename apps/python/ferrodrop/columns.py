"""Turns the columns of a fit's data into the text of a table, for the driver's own reader."""
import datetime
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from . import _core
from .plotting.files import np
from .quantities import converted, kind_of, mask_of, seconds_of, unit_of

Cell = float | str
TIME_NAME = re.compile(r"(t|(?i:time|timestamp|elapsed))(\b|_)")


@dataclass
class Column:
    name: str
    cells: list[Cell]
    masked: list[bool]
    #: That of the values themselves, if they have one.
    unit: str = ""

    def heading(self) -> str:
        name = self.name.lstrip("#% ")
        if self.unit:
            return re.sub(r"\s*[([][^([]*[)\]]\s*$", "", name) + f" ({self.unit})"
        # A heading that is a number would be read as data.
        return name if any(map(str.isalpha, name)) else f"column {self.name}"

    def holds_labels(self) -> bool:
        """Other text is for the reader, which takes clock times, "3 mT" and columns of units."""
        words = [cell for cell in self.cells if isinstance(cell, str)]
        if not words or TIME_NAME.match(self.name) or all(map(_core.knows_unit, words)):
            return False
        return not any(re.match(r"\s*[+-]?[.,]?\d", str(cell)) for cell in self.cells)

    def at(self, rows: list[int]) -> "Column":
        """These rows. The reader refuses the NaN of a masked cell only in a column that it uses."""
        return replace(self, cells=[math.nan if self.masked[i] else self.cells[i] for i in rows],
                       masked=[self.masked[i] for i in rows])

    def filled(self) -> "Column":
        """Each masked cell repeats the one above it, or at the top the first that is not masked."""
        last = self.cells[self.masked.index(False) if False in self.masked else 0]
        cells = []
        for cell, masked in zip(self.cells, self.masked):
            last = last if masked else cell
            cells.append(last)
        return replace(self, cells=cells)


def measured(values: Any) -> tuple[list[Cell], str]:
    # A percentage stays one, since the reader takes such an error as relative.
    numbers, unit = converted(values, []) if unit_of(values) == "%" else converted(values)
    return numbers.ravel().tolist(), unit


def cell_of(item: Any) -> tuple[Any, str | None]:
    """A number, a text or a moment, and its unit. That of a missing value is None."""
    if item is None or mask_of(item).any() or str(item) in ("<NA>", "NaT", "nan"):
        return math.nan, None
    if isinstance(item, datetime.datetime):
        # Within one zone, Python's differences overlook a change of the clocks.
        return item.astimezone(datetime.timezone.utc) if item.tzinfo else item, "date"
    if isinstance(item, np.datetime64):
        return item, "date"
    if unit_of(item) is not None:
        (number,), unit = measured(item)
        return number, unit
    try:
        return float(item), ""
    except (TypeError, ValueError):
        return str(item), ""


def column_of(name: str, values: Any) -> Column:
    # Astropy's times are neither NumPy's nor quantities.
    values = values.to_datetime() if hasattr(values, "to_datetime") else values
    if unit_of(values) is not None:
        cells, unit = measured(values)
        return Column(name, cells, np.resize(mask_of(values), len(cells)).tolist(), unit)
    # NumPy's own types must not pass through `object`, which makes integers of some times.
    typed = isinstance(getattr(values, "dtype", None), np.dtype)
    items = list(np.asarray(values).ravel() if typed else values if np.iterable(values)
                 else [values])
    if any(np.ndim(item) for item in items):
        items = [part for item in items for part in (item if np.ndim(item) else [item])]
    masked = [bool(whole or mask_of(item).any())
              for whole, item in zip(np.resize(mask_of(values), len(items)), items)]
    pairs = [cell_of(None if hidden else item) for item, hidden in zip(items, masked)]
    units = {unit for _, unit in pairs if unit is not None}
    if len(units) > 1:
        raise _core.InputError("its values are of different kinds: " + ", ".join(
            sorted(unit or "no unit" for unit in units)))
    if units == {"date"}:
        start = next(moment for moment, unit in pairs if unit)
        return Column(name, [float(seconds_of(moment - start)) if unit else math.nan
                             for moment, unit in pairs], masked, "s")
    return Column(name, [cell for cell, _ in pairs], masked, "".join(units))


def with_time_index(data: Any) -> dict[Any, Any]:
    """The columns by name. Without its index of times, a recording would pass for equilibria."""
    named = dict(data)
    coordinates = getattr(data, "coords", None)  # of xarray
    indexes = coordinates.values() if isinstance(coordinates, Mapping) else []
    for index in (getattr(data, "index", None), *indexes):
        if np.ndim(index) == 1 and not any(TIME_NAME.match(str(name)) for name in named):
            name = getattr(index, "name", None) or ("t" if kind_of(index) == "m" else "index")
            if kind_of(index) in "mM" or TIME_NAME.match(str(name)):
                named.setdefault(name, index)
    return named


def columns_of(data: Any) -> list[Column]:
    columns = []
    for name, values in with_time_index(data).items():
        try:
            columns.append(column_of(str(name), values))
        except (TypeError, ValueError) as error:
            raise _core.InputError(f'the column "{name}" cannot be read: {error}') from error
    if len({len(column.cells) for column in columns}) > 1:
        raise _core.InputError("the columns of the data must be equally long")
    columns = [column for column in columns if not column.holds_labels()]
    if not columns or not columns[0].cells:
        raise _core.InputError("the data hold no numbers")
    # The reader knows a row of data by its first cell, so text goes to the end.
    first = next((j for j, column in enumerate(columns)
                  if any(isinstance(cell, float) for cell in column.cells)), 0)
    return columns[first:] + columns[:first]


def cell_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return repr(cell)
    words = " ".join(cell.split())
    # A spreadsheet must not run it as a formula. A value such as "-1.5 Oe" is none.
    if words.startswith(tuple("=+-@")) and not re.fullmatch(r"[+-][\d.,][\w.,+\-/ ]*", words):
        words = "'" + words
    return '"' + words.replace('"', '""') + '"'


def table_text(columns: list[Column]) -> str:
    rows = [[column.heading() for column in columns], *zip(*(column.cells for column in columns))]
    return "".join(",".join(map(cell_text, row)) + "\n" for row in rows)
