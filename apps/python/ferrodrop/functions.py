"""Calls the user's field and load, and sees to it that each argument is what they take it for."""
import dataclasses
import inspect
from collections.abc import Callable
from typing import Any

from . import _core
from .plotting.files import Array, np
from .quantities import plain

Function = Callable[..., Any]

# What the name of a parameter says that it is. Any other name says nothing.
ROLES = {name: role for role, names in {
    "time": "t time",
    "position": "x r xyz pos position positions place point points coords coordinates",
    "normal": "n normal normals",
    "coordinate": "y z"}.items() for name in names.split()}


def parameters_of(function: Function) -> list[inspect.Parameter]:
    """Those that can be given by position. A compiled function may not tell them."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [one for one in parameters if one.kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD]


def role_of(parameter: inspect.Parameter) -> str | None:
    return ROLES.get(parameter.name.strip("_"))


def require_order(function: Function, roles: tuple[str, ...], form: str) -> None:
    for parameter, role in zip(parameters_of(function), roles):
        if role_of(parameter) not in (None, role):
            raise _core.InputError(f"the parameter {parameter.name} would get the {role}; "
                                   f"write the function as {form}")


def sample(field: Function, argument: Any) -> list[float] | None:
    """The three numbers that it gives for this one argument, if it does."""
    try:
        value = np.asarray(field(argument), dtype=float)
    except Exception:
        return None
    return list(value) if value.shape == (3,) else None


def takes_place(field: Function, say: Callable[[str], None]) -> bool:
    """Whether it is field(x, t) rather than field(t)."""
    forms = "field(t), or as field(x, t) with the position x as one vector"
    parameters = parameters_of(field)
    first, second, *_ = *map(role_of, parameters), None, None
    if len(parameters) > 1 and (parameters[1].default is inspect.Parameter.empty
                                or (second == "time" and first != "time")):
        require_order(field, ("position", "time"), forms)
        return True
    if first == "time":
        doubtful = second == "position"
    else:
        at_place = sample(field, np.array([0.3, 0.5, 0.7]))
        doubtful = at_place is not None and at_place != sample(field, 0.0)
        if doubtful or "coordinate" in (first, second):
            require_order(field, ("time",), forms)
        # Interpolators, which are objects, call their time x.
        doubtful |= first == "position" and inspect.isroutine(getattr(field, "func", field))
    if doubtful:
        say("warning: the field function gets the time alone, but may expect a position; write "
            f"it as {forms}")
    return False


def checked_field(field: Function) -> Callable[..., list[float]]:
    def call(*place_and_time: float) -> list[float]:
        *place, time = place_and_time
        given = field(np.array(place), time) if place else field(time)
        value = np.asarray(plain(given, "the field must give plain numbers, in units of H0"),
                           dtype=float)
        if value.shape != (3,):
            raise _core.InputError(f"the field must give three numbers, but gave {value!r}")
        return list(value)
    return call


@dataclasses.dataclass(frozen=True)
class AtAllPoints:
    """A field `function(x, t)` that gets all points at once, with a row for each, and gives a row
    of three numbers for each. It is far quicker than one that gets a point at a time."""

    function: Function

    def __call__(self, points: Any, time: float) -> Array:
        x = np.array(points)
        given = self.function(x, time)
        value = np.asarray(plain(given, "the field must give plain numbers, in units of H0"),
                           dtype=float)
        if value.shape != x.shape:
            raise _core.InputError(f"the field must give a row of three numbers for each of "
                                   f"{len(x)} points, but gave the shape {value.shape}")
        return np.array(value, order="F")


def checked_load(load: Function) -> Callable[[Any, Any, float], Array]:
    require_order(load, ("position", "normal", "time"), "load(x, n, t)")

    def call(positions: Any, normals: Any, time: float) -> Array:
        x = np.array(positions)
        given = load(x, np.array(normals), time)
        force = np.asarray(plain(given, "the load must give plain numbers, in units of gamma/R"),
                           dtype=float)
        if force.shape not in ((len(x),), (len(x), 3)):
            raise _core.InputError(f"the load must give a number or a vector for each of {len(x)} "
                                   f"nodes, but gave the shape {force.shape}")
        return np.array(force.reshape(len(x), -1), order="F")
    return call
