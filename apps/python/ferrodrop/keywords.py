"""Turns keywords into the text of a settings file, so that the driver's own code checks them."""
import hashlib
import json
import numbers
import os
import re
import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from . import _core
from .functions import (AtAllPoints, Function, checked_field, checked_load, require_order,
                        takes_place)
from .plotting.files import np
from .quantities import as_setting, converted, kind_of, mask_of, numbers_of, plain, unit_of

# The options whose plain numbers have a unit, by what stands for them in the help.
STATED_UNITS = {"DEGREES": "deg", "SECONDS": "s"}


def keyword_of(option: str) -> str:
    return "lambda_" if option == "lambda" else option.replace("-", "_")


def option_of(keyword: str) -> str:
    return keyword.rstrip("_").replace("_", "-")


def described(command: str) -> str:
    """The options of a command, for its docstring."""
    lines = []
    for name, placeholder, help_text, _ in _core.options(command):
        if name != "supplied":
            lines.append(f"{keyword_of(name)} : {placeholder or 'bool'}")
            lines.append(textwrap.indent(textwrap.fill(as_keywords(help_text), 92), "    "))
    return "\n\nOptions\n-------\n" + "\n".join(lines) + "\n"


def as_keywords(message: str) -> str:
    """A message of the driver, with the names that Python has for the options."""
    message = re.sub(r"keywords, line \d+: ", "", message)
    message = message.replace("--help", "help() on the function")
    return re.sub(r"(?<![\w/-])--([a-z][a-z-]*)", lambda found: keyword_of(found[1]), message)


def expanded(path: str | os.PathLike[str]) -> Path:
    """With the home folder for ~, as a shell would have it."""
    return Path(os.path.expanduser(path))


def value_text(name: str, value: Any) -> str:
    if mask_of(value).any() or kind_of(value) == "M":
        raise _core.InputError(f"{name} cannot be a date or a masked value")
    if unit_of(value) is not None:
        magnitudes, unit = as_setting(value)
        value = [f"{x!r} {unit}" for x in magnitudes.ravel().tolist()] if unit else magnitudes
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, os.PathLike):
        return value_text(name, os.fspath(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(value_text(name, item) for item in value)}]"
    raise _core.InputError(f"{name} cannot be a {type(value).__name__}")


def is_table(value: Any) -> bool:
    """A dictionary or a list of them is one, such as [[drop]]."""
    rows = value if isinstance(value, (list, tuple)) and value else [value]
    return all(isinstance(row, Mapping) for row in rows)


def settings_text(options: Mapping[str, Any]) -> str:
    values, tables = [], []
    for name, value in options.items():
        key = json.dumps(option_of(str(name)))
        if is_table(value):
            tables += [f"[[{key}]]\n{settings_text(row)}"
                       for row in ([value] if isinstance(value, Mapping) else value)]
        elif value is not None:
            values.append(f"{key} = {value_text(name, value)}\n")
    return "".join(values + tables)


def stored(text: str, folder: Path, name: str) -> Path:
    """A file that is named after its content, so that it replaces no other."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / name.format(hashlib.sha256(text.encode()).hexdigest()[:12])
    path.write_text(text, encoding="utf-8")
    return path


def mesh_text(vertices: Any, faces: Any) -> str:
    """As an OFF file, with all digits."""
    if mask_of(vertices).any() or mask_of(faces).any():
        raise _core.MeshError("a mesh cannot have masked vertices or faces")
    try:
        points, corners = numbers_of(vertices), np.asarray(faces, dtype=float)
    except (TypeError, ValueError) as error:
        raise _core.MeshError(f"the vertices and faces must be arrays of numbers: {error}")
    if points.ndim != 2 or points.shape[1] != 3 or corners.ndim != 2 or corners.shape[1] < 3:
        raise _core.MeshError("a mesh needs a row x, y, z for each vertex and a row of corners for "
                              f"each face, but the shapes are {points.shape} and {corners.shape}")
    if not np.isin(corners, np.arange(len(points))).all():
        raise _core.MeshError(f"the faces must hold vertex numbers from 0 to {len(points) - 1}")
    rows = points.tolist() + [[len(face), *face] for face in corners.astype(int).tolist()]
    return f"OFF\n{len(points)} {len(corners)} 0\n" + "".join(
        " ".join(map(repr, row)) + "\n" for row in rows)


def resolved(command: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given, with whole paths, and with quantities in their option's own unit."""
    options = {name: value for name, value in keywords.items() if value is not None}
    for option, placeholder, _, is_path in _core.options(command):
        name = option if option in options else keyword_of(option)
        value = options.get(name)
        if is_path and isinstance(value, (str, os.PathLike)):
            options[name] = os.path.expanduser(value)
        elif placeholder in STATED_UNITS and unit_of(value) is not None:
            options[name], unit = converted(value, [STATED_UNITS[placeholder]])
            if unit != STATED_UNITS[placeholder]:
                raise _core.InputError(f"{name} must be in {placeholder.lower()}")
    return options


def with_mesh_file(options: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A mesh becomes a file in the folder, which the driver reads as it reads any other."""
    mesh = options.get("mesh")
    if "vertices" in options:
        if mesh is not None or "faces" not in options:
            raise _core.InputError("vertices need faces, and take the place of mesh")
        mesh = options.pop("vertices"), options.pop("faces")
    elif mesh is not None and hasattr(mesh, "vertices"):
        mesh = mesh.vertices, mesh.faces
    if isinstance(mesh, (tuple, list)) and len(mesh) == 2:
        if options.get("keep_coordinates"):
            mesh = plain(mesh[0], "vertices that keep their coordinates are in units of R"), mesh[1]
        options["mesh"] = stored(mesh_text(*mesh), folder, "start_{}.off")
    return options


def job_of(command: str, keywords: Mapping[str, Any], folder: Path,
           wrap: Callable[[Function], Function] = lambda function: function) -> _core.Job:
    """The driver calls the field and the load through `wrap`."""
    options = with_mesh_file(resolved(command, keywords), folder)
    callables = {name: options.pop(name) for name in ("field", "load")
                 if callable(options.get(name))}
    if callables:
        options["supplied"] = "both" if len(callables) == 2 else next(iter(callables))
    config = os.fspath(options.pop("config", ""))
    job = _core.Job(settings_text(options), config)
    if isinstance(callables.get("field"), AtAllPoints):
        require_order(callables["field"].function, ("position", "time"), "field(x, t)")
        job.supply_field_at_all_points(wrap(callables["field"]))
    elif "field" in callables:
        uniform = not takes_place(callables["field"], job.say)
        job.supply_field(wrap(checked_field(callables["field"])), uniform)
    if "load" in callables:
        job.supply_load(wrap(checked_load(callables["load"])))
    return job
