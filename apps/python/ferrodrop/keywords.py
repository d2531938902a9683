"""Turns keywords into the text of a settings file, so that the driver's own code checks them."""
import hashlib
import inspect
import json
import numbers
import os
import re
import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from . import _core
from .plotting.files import Array, np


def keyword_of(option: str) -> str:
    return "lambda_" if option == "lambda" else option.replace("-", "_")


def described(command: str) -> str:
    """The options of a command, for its docstring."""
    lines = []
    for name, placeholder, help_text in _core.options(command):
        if name != "supplied":
            lines.append(f"{keyword_of(name)} : {placeholder or 'bool'}")
            lines.append(textwrap.indent(textwrap.fill(as_keywords(help_text), 92), "    "))
    return "\n\nOptions\n-------\n" + "\n".join(lines) + "\n"


def as_keywords(message: str) -> str:
    """A message of the driver, with the names that Python has for the options."""
    message = re.sub(r"keywords, line \d+: ", "", message)
    message = message.replace("--help", "help() on the function")
    return re.sub(r"(?<![\w/-])--([a-z][a-z-]*)", lambda found: keyword_of(found[1]), message)


def value_text(name: str, value: Any) -> str:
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


def settings_text(options: Mapping[str, Any]) -> str:
    """A dictionary or a list of them is a table, such as [[drop]]."""
    values, tables = [], []
    for name, value in options.items():
        key = json.dumps(str(name).rstrip("_").replace("_", "-"))
        rows = [value] if isinstance(value, Mapping) else value
        if isinstance(rows, (list, tuple)) and rows and all(isinstance(r, Mapping) for r in rows):
            tables += [f"[[{key}]]\n{settings_text(row)}" for row in rows]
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
    try:
        points, corners = np.asarray(vertices, dtype=float), np.asarray(faces, dtype=float)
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


def table_text(columns: Mapping[str, Any]) -> str:
    values = [np.asarray(column, dtype=float).ravel().tolist() for column in columns.values()]
    if len(set(map(len, values))) != 1:
        raise _core.InputError("the columns of the data must be equally long")
    return ",".join(columns) + "\n" + "".join(
        ",".join(map(repr, row)) + "\n" for row in zip(*values))


def takes_place(field: Callable[..., Any]) -> bool:
    """Whether it is field(x, t) rather than field(t)."""
    try:
        inspect.signature(field).bind(0.0)
    except TypeError:
        return True
    return False


def checked_field(field: Callable[..., Any]) -> Callable[..., list[float]]:
    def call(*place_and_time: float) -> list[float]:
        *place, time = place_and_time
        value = np.asarray(field(np.array(place), time) if place else field(time), dtype=float)
        if value.shape != (3,):
            raise _core.InputError(f"the field must give three numbers, but gave {value!r}")
        return list(value)
    return call


def checked_load(load: Callable[..., Any]) -> Callable[[Any, Any, float], Array]:
    def call(positions: Any, normals: Any, time: float) -> Array:
        x = np.array(positions)
        force = np.asarray(load(x, np.array(normals), time), dtype=float)
        if force.shape not in ((len(x),), (len(x), 3)):
            raise _core.InputError(f"the load must give a number or a vector for each of {len(x)} "
                                   f"nodes, but gave the shape {force.shape}")
        return np.array(force.reshape(len(x), -1), order="F")
    return call


def job_of(keywords: Mapping[str, Any], folder: Path) -> _core.Job:
    """Arrays become files in the folder, which the driver reads as it reads any other."""
    options = {name: value for name, value in keywords.items() if value is not None}
    mesh = options.get("mesh")
    if "vertices" in options:
        if mesh is not None or "faces" not in options:
            raise _core.InputError("vertices need faces, and take the place of mesh")
        mesh = options.pop("vertices"), options.pop("faces")
    elif mesh is not None and hasattr(mesh, "vertices"):
        mesh = mesh.vertices, mesh.faces
    if isinstance(mesh, (tuple, list)) and len(mesh) == 2:
        options["mesh"] = stored(mesh_text(*mesh), folder, "start_{}.off")
    if hasattr(options.get("data"), "keys"):
        options["data"] = stored(table_text(dict(options["data"])), folder, "data_{}.csv")
    callables = {name: options.pop(name) for name in ("field", "load")
                 if callable(options.get(name))}
    if callables:
        options["supplied"] = "both" if len(callables) == 2 else next(iter(callables))
    config = os.fspath(options.pop("config", ""))
    job = _core.Job(settings_text(options), config)
    if "field" in callables:
        job.supply_field(checked_field(callables["field"]), not takes_place(callables["field"]))
    if "load" in callables:
        job.supply_load(checked_load(callables["load"]))
    return job
