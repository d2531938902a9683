"""Lets threads take turns at a running simulation, which its own field and load may also read."""
import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from . import _core
from .functions import Function

Row = dict[str, float]
Snapshot = tuple[Any, Any, dict[str, Any], Row, list[Row]]


class SnapshotNeeded(BaseException):
    """Ends a step of the given stepper, which takes a snapshot and starts the step again."""


class Callers:
    """Knows whether a thread is inside the field or the load, which any thread may be asked for.

    It is apart from the `Stepper`, since Python cannot collect a cycle that leads through C++.
    """

    def __init__(self) -> None:
        self.exist = False
        self._own = threading.local()

    @property
    def inside(self) -> bool:
        return getattr(self._own, "inside", False)

    def marked(self, function: Function) -> Function:
        def call(*arguments: Any) -> Any:
            self._own.inside, self._own.need = True, None
            try:
                return function(*arguments)
            finally:
                self._own.inside = False
                # Even if the function has caught it.
                if need := vars(self._own).pop("need"):
                    raise need

        self.exist = True
        return call

    def leave(self, need: SnapshotNeeded) -> NoReturn:
        self._own.need = need
        raise need


class Stepper:
    """A snapshot calls the field, so a callable can only be shown one that was taken before.

    Snapshots cost time, so each step gets one only after a callable has asked for it.
    """

    def __init__(self, running: _core.Running, callers: Callers) -> None:
        self._running, self._callers = running, callers
        self._lock = threading.Lock()
        self._locking_process = os.getpid()
        self._shot: Snapshot | None = running.snapshot() if callers.exist else None
        self._shot_is_current = callers.exist
        self._watched = self._stepping = False

    @contextlib.contextmanager
    def reading(self) -> Iterator[_core.Running]:
        # The state changes only after the last call of a step, so a callable needs no lock.
        if self._callers.inside:
            yield self._running
            return
        if self._lock.locked() and self._locking_process != os.getpid():
            raise _core.InputError("this process was forked while the simulation was in use")
        self._locking_process = os.getpid()
        with self._lock:
            yield self._running

    def step(self, action: Callable[[_core.Running], None]) -> None:
        if self._callers.inside:
            raise _core.InputError("a field or a load may read its simulation, but not step it")
        with self.reading():
            while True:
                if self._watched:
                    self._current_shot()
                try:
                    self._stepping = True
                    return action(self._running)
                except SnapshotNeeded as need:
                    if need.args[0] is not self:
                        raise
                finally:
                    self._stepping = self._shot_is_current = False

    def snapshot(self) -> Snapshot:
        if self._callers.inside and self._shot:
            self._watched = True
            if self._stepping and not self._shot_is_current:
                self._callers.leave(SnapshotNeeded(self))
            return self._shot
        with self.reading():
            return self._current_shot()

    def _current_shot(self) -> Snapshot:
        if not self._shot or not self._shot_is_current:
            self._shot = self._running.snapshot()
            self._shot_is_current = True
        return self._shot
