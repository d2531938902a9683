"""A grid of runs, each of which is a process of the driver."""
import json
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

from . import _core
from .driver import PROGRAM
from .jobs import RunWarning
from .keywords import (as_keywords, expanded, is_table, keyword_of, option_of, resolved,
                       settings_text, value_text, with_mesh_file)
from .results import Result, holds_results

BAD_INPUT = 2
VECTORS = {option for option, placeholder, *_ in _core.options("run") if " " in placeholder}


def words_of(name: str, value: Any) -> list[str]:
    """As the command line has an option. A list is a vector, or else the values of the cases."""
    option = option_of(name)
    try:
        plain = json.loads(value_text(name, list(value) if isinstance(value, range) else value))
    except json.JSONDecodeError:
        raise _core.InputError(f"{keyword_of(option)} must be finite") from None
    if isinstance(plain, bool):
        return [f"--{option}"] * plain
    items = plain if isinstance(plain, list) else [plain]
    if not items or any(isinstance(item, (list, bool)) for item in items):
        raise _core.InputError(f"{name} must be one value, or a list of single values")
    if option in VECTORS:
        return [f"--{option}", *map(str, items)]
    return [f"--{option}={','.join(map(str, items))}"]


def command_of(keywords: dict[str, Any], folder: Path, scratch: Path) -> list[str]:
    options = with_mesh_file(resolved("run", keywords), folder)
    if any(map(callable, options.values())):
        raise _core.InputError("the cases of a sweep are other processes, and take no functions")
    if tables := {name: options.pop(name) for name in list(options) if is_table(options[name])}:
        if "config" in options:
            raise _core.InputError(f"a sweep takes config or {', '.join(tables)}, but not both")
        options["config"] = scratch / "tables.toml"
        options["config"].write_text(settings_text(tables), encoding="utf-8")
    return [os.fspath(PROGRAM), "sweep",
            *(word for name, value in options.items() for word in words_of(name, value))]


def sweep(*, progress: bool = True, **options: Any) -> Result:
    """Runs every combination of the options that are given as lists, such as `bm=[5, 10, 20]`.

    The options are those of `run`, and `jobs` for the number of cases at a time. The result's
    `series` has a row for each case, and its `cases` their own results. A case that fails gives a
    warning. With `out`, a second call goes on where the first has stopped.
    """
    kept = options.get("out") is not None
    messages = []
    with tempfile.TemporaryDirectory(prefix="ferrodrop") as scratch:
        folder = expanded(options["out"]) if kept else Path(scratch, "sweep")
        command = command_of(options | {"out": folder}, folder, Path(scratch))
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True,
                              errors="replace") as process:
            try:
                for line in process.stderr or []:
                    messages.append(as_keywords(line.rstrip().removeprefix("ferrodrop: ")))
                    if progress and line.startswith("ferrodrop: ["):
                        print(messages[-1], file=sys.stderr)
            except BaseException:
                process.terminate()
                process.communicate()
                raise
        if process.returncode == BAD_INPUT or not holds_results(folder):
            kind = _core.InputError if process.returncode == BAD_INPUT else _core.RunError
            raise kind("\n".join(messages).removeprefix("error: "))
        result = Result(folder)
        result.messages = [line for line in messages if scratch not in line]
        if not kept:
            result.leave_folder()
    table = result.series
    for case, status, cause in zip(table["case"], table["status"], table["message"]):
        if status != "done":
            warnings.warn(f"the case {case} is not done: {as_keywords(str(cause))}", RunWarning, 2)
    return result
