"""Waits for a job in another thread, so that it can show progress and be stopped."""
import contextlib
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator

from . import _core
from .keywords import as_keywords

Progress = bool | Callable[[float, float], object]


class RunWarning(UserWarning):
    """The results may not be what they seem, as when a tip has reached its cut-off."""


@contextlib.contextmanager
def python_names() -> Iterator[None]:
    """Errors name the options as keywords."""
    try:
        yield
    except _core.Error as error:
        error.args = (as_keywords(str(error)),)
        raise


def pass_on(job: _core.Job, messages: list[str], stacklevel: int, once: bool = False) -> None:
    """Keeps what the job has said, and warns of what the driver would."""
    for message in map(as_keywords, job.take_messages()):
        if once and message in messages:
            continue
        messages.append(message)
        if message.startswith(("warning: ", "ASSUMED: ")):
            warnings.warn(message.removeprefix("warning: "), RunWarning, stacklevel + 1)


class ProgressLine:
    """One line on standard error, from the first second on."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.start = self.shown = time.monotonic()

    def update(self, reached: tuple[float, float, int] | None) -> None:
        now = time.monotonic()
        if callable(self.progress):
            if reached:
                self.progress(*reached[:2])
        elif self.progress and now > self.shown + 1:
            state = "t = {:.4g} of {:g}, {} nodes, ".format(*reached) if reached else ""
            print(f"\r{state}{now - self.start:.0f} s so far".ljust(60), end="", file=sys.stderr,
                  flush=True)
            self.shown = now

    def close(self) -> None:
        if self.shown > self.start:
            print("\r".ljust(61), end="\r", file=sys.stderr, flush=True)


def execute(job: _core.Job, command: str, progress: Progress, messages: list[str]) -> None:
    failures: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            job.execute(command)
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    line = ProgressLine(progress)
    try:
        threading.Thread(target=work, daemon=True).start()
        for finished in iter(lambda: done.wait(0.1), None):
            line.update(job.progress)
            pass_on(job, messages, 4)
            if finished:
                break
    finally:
        line.close()
        # A run gets a moment to end its step and write a checkpoint.
        job.interrupt()
        if not done.wait(2 if command == "run" else 0):
            try:
                _core.request_stop(True)
                done.wait()
            finally:
                _core.request_stop(False)
    if failures:
        with python_names():
            raise failures[0]
