"""Values that are more than their numbers: spans of time, quantities with units, and masks.

NumPy would keep the numbers and drop the rest. No library of units is imported: a quantity is
whatever has a `unit` or `units`.
"""
import contextlib
import datetime
from collections.abc import Sequence
from typing import Any

from . import _core
from .plotting.files import Array, np

# A unit for each kind of setting or column, spelled as the libraries and the driver all read it.
# Pint converts 1/s to rad/s without the 2 pi of a frequency, so 1/s comes first. It does not
# convert Gaussian units to SI.
USUAL_UNITS = ("", "s", "m", "A/m", "T", "1/s", "rad/s", "N/m", "Pa", "Pa*s", "kg/m**3", "A/m**2",
               "T/m", "A*m**2", "A**2/m**2", "mT**2", "Oe", "Oe**2")


def kind_of(value: Any) -> str:
    """NumPy's letter for the type of the numbers: "m" for spans of time, and "M" for dates."""
    if isinstance(value, (datetime.timedelta, datetime.date)):
        return "m" if isinstance(value, datetime.timedelta) else "M"
    return str(getattr(getattr(value, "dtype", None), "kind", "O"))


def mask_of(value: Any) -> Array:
    mask = getattr(value, "mask", False)
    # In pandas it is a method.
    return np.asarray(False if callable(mask) else mask, dtype=bool)


def unit_of(value: Any) -> str | None:
    """How a value spells its unit, or None for plain numbers."""
    if kind_of(value) in "mM":
        return "s" if kind_of(value) == "m" else None
    for name in ("units", "unit"):
        if (unit := getattr(value, name, None)) is not None:
            try:
                return format(unit, "~C")  # Pint's symbols
            except (TypeError, ValueError):
                return str(unit)
    return None


def seconds_of(span: Any) -> Array:
    if isinstance(span, datetime.timedelta):
        return np.asarray(span / datetime.timedelta(seconds=1))
    spans = np.asarray(span)
    if np.datetime_data(spans.dtype)[0] in ("generic", "M", "Y"):
        raise _core.InputError(f"a {spans.dtype} has no definite length in seconds")
    return np.asarray(spans / np.timedelta64(1, "s"))


def numbers_of(quantity: Any) -> Array:
    """In the unit that `unit_of` gives."""
    if kind_of(quantity) == "m":
        return seconds_of(quantity)
    return np.asarray(getattr(quantity, "magnitude", getattr(quantity, "value", quantity)),
                      dtype=float)


def converted(quantity: Any, units: Sequence[str] = USUAL_UNITS) -> tuple[Array, str]:
    """Its numbers in the first of the units that its own library can give, or else as they are."""
    convert = getattr(quantity, "to", None) or getattr(quantity, "rescale", None)
    for unit in units:
        # The libraries share no type of error for a unit of another kind.
        with contextlib.suppress(Exception):
            if convert:
                return numbers_of(convert(unit)), unit
    return numbers_of(quantity), unit_of(quantity) or ""


def as_setting(quantity: Any) -> tuple[Array, str]:
    """It keeps a unit that the driver knows, which tells Hz from 1/s, and M from 4 pi M."""
    unit = unit_of(quantity) or ""
    # The driver reads the point in a scaled unit, such as "1.1 m", as a product.
    if "." in unit or not _core.knows_unit(unit):
        return converted(quantity)
    numbers, ratio = converted(quantity, [""])
    return (numbers, "") if ratio == "" else (numbers_of(quantity), unit)


def plain(value: Any, what: str) -> Any:
    """Dimensionless numbers. `what` starts the complaint about anything else."""
    if isinstance(value, (list, tuple)):
        return [item if isinstance(item, (int, float)) else plain(item, what) for item in value]
    if mask_of(value).any() or kind_of(value) == "M":
        raise _core.InputError(f"{what}, but got a date or a masked value")
    if unit_of(value) is None:
        return value
    numbers, unit = converted(value, [""])
    if unit:
        raise _core.InputError(f"{what}, but got a quantity in {unit}")
    return numbers
