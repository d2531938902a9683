"""Labels a folder's numbers: in the model's units, or in those of the laboratory."""
import math

from .files import Array, Table, np

PREFIXES = {-5: "f", -4: "p", -3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M"}
# By the ending of a column in SI units.
UNITS = {"_s": "s", "_m": "m", "_J": "J", "_Pa": "Pa", "_per_m": "1/m"}


def with_prefix(size: float, unit: str) -> tuple[float, str]:
    """A unit in which this size has at most three digits before the point, and its size in SI."""
    if not 0 < size < math.inf or (unit == "s" and size >= 1):
        return 1, unit
    power = math.floor(math.log10(size) / 3)
    if unit == "1/m":
        return (1000.0**power, f"1/{PREFIXES[-power]}m") if -power in PREFIXES else (1, unit)
    return (1000.0**power, PREFIXES[power] + unit) if power in PREFIXES else (1, unit)


class Measure:
    """The unit of one column of a table, for all numbers of its kind."""

    def __init__(self, table: Table, column: str) -> None:
        self.factor, self.unit = 1.0, ""
        for ending, unit in UNITS.items():
            if column + ending in table and table[column].any():
                size = np.abs(table[column + ending]).max()
                step, self.unit = with_prefix(size, unit)
                self.factor = size / np.abs(table[column]).max() / step

    def __call__(self, values: Array) -> Array:
        return self.factor * values

    def label(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def text(self, value: float) -> str:
        return f"{self(value):.4g} {self.unit}".strip()
