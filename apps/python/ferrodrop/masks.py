"""Leaves out the rows of a fit's data that are masked in a column which the fit uses."""
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _core
from .columns import Column, table_text
from .keywords import job_of


def read(columns: list[Column], options: Mapping[str, Any]) -> tuple[list[float], list[float]]:
    """The times and the fields, as the fit would read them."""
    with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch:
        path = Path(scratch, "data.csv")
        path.write_text(table_text(columns), encoding="utf-8")
        try:
            return job_of("fit", {**options, "data": path, "threads": None}, path.parent
                          ).read_data()
        except _core.InputError as error:
            raise _core.InputError(str(error).replace(f"{path}: ", "")) from None


def rows_to_keep(columns: list[Column], options: Mapping[str, Any]) -> list[int]:
    """Only the reader knows which columns it uses. It names each when it meets a masked cell."""
    rows = list(range(len(columns[0].cells)))
    while rows:
        try:
            read([column.at(rows) for column in columns], options)
            return rows
        except _core.InputError as error:
            place = re.match(r"line (\d+)(?:, column (\d+))?", str(error))
            if not place or not 0 <= int(place[1]) - 2 < len(rows):
                raise
            row = rows[int(place[1]) - 2]
            column = columns[int(place[2]) - 1] if place[2] else None
            if not column or not column.masked[row]:
                name = f' of the column "{column.name}"' if column else " of the data"
                raise _core.InputError(f"index {row}{name}{str(error)[place.end():]}") from None
            rows = [i for i in rows if not column.masked[i]]
    raise _core.InputError("the data have no row that is not masked")


def may_hide_a_switch(columns: list[Column], rows: list[int], options: Mapping[str, Any]) -> bool:
    """A field holds until the next row, so leaving out a row may change the field's history."""
    if not read([column.at(rows) for column in columns], options)[0]:
        return False
    try:
        fields = read([column.filled() for column in columns], options)[1]
    except _core.InputError:
        return True
    return any(len(set(fields[i - 1:i + 2])) > 1 for i in set(range(rows[0], rows[-1])) - set(rows))


def unmasked(columns: list[Column], options: Mapping[str, Any]) -> tuple[list[Column], list[str]]:
    """The columns without those rows, and the messages about them."""
    rows, count = rows_to_keep(columns, options), len(columns[0].cells)
    messages = []
    if rows[0] > 0 and options.get("start_aspect") is not None:
        raise _core.InputError("start_aspect holds the first row's aspect ratio, but it is masked")
    if len(rows) < count:
        messages.append(f"masked rows are left out: {count - len(rows)} of {count}")
        if may_hide_a_switch(columns, rows, options):
            messages.append("warning: the field changes at or beside a masked row, which is left "
                            "out; the field of the row before it is taken to hold until the next")
    return [column.at(rows) for column in columns], messages
