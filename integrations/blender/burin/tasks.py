"""Runs one slow task at a time on a worker thread, and hands its result to the main thread."""

import threading
import time
import traceback
from typing import Any, Callable

import bpy

from . import limits, status
from .errors import BurinError

CHECK_SECONDS = 0.1


def show_failure(error: Exception) -> None:
    if isinstance(error, BurinError):
        status.show(str(error), is_error=True)
    else:
        traceback.print_exception(error)
        status.show(f"Unexpected {type(error).__name__}: {error}", is_error=True)


class Task(threading.Thread):
    def __init__(
        self, work: Callable[[], Any], finish: Callable[[Any], None], fail: Callable[[Exception], None] = show_failure, is_poll: bool = False
    ) -> None:
        """`work` must not touch bpy. `finish` or `fail` then runs on the main thread. A poll gives way to any other task."""
        super().__init__(name="Burin", daemon=True)
        self.is_poll = is_poll
        self.deadline = time.monotonic() + limits.TASK_SECONDS
        self._work, self._finish, self._fail = work, finish, fail
        self._result: Any = None
        self._error: Exception | None = None

    def run(self) -> None:
        try:
            self._result = self._work()
        except Exception as error:
            self._error = error

    def conclude(self) -> None:
        try:
            if self.is_alive():
                raise BurinError(f"The server took more than {limits.TASK_SECONDS} s")
            if self._error:
                raise self._error
            self._finish(self._result)
        except Exception as error:
            self._fail(error)


running: Task | None = None


def is_busy() -> bool:
    return running is not None and not running.is_poll


def start(task: Task) -> None:
    global running
    running = task
    task.start()
    if not bpy.app.timers.is_registered(check):
        bpy.app.timers.register(check)


def check() -> float | None:
    """A timer, which concludes the task once it has ended."""
    global running
    task = running
    if task is None:
        return None
    # A render reads the scene from another thread.
    if (task.is_alive() and time.monotonic() < task.deadline) or bpy.app.is_job_running("RENDER"):
        return CHECK_SECONDS
    running = None
    task.conclude()
    return None


def wait() -> None:
    """Blocks until the task is concluded. It is for scripts, during which no timer runs."""
    if running:
        running.join(limits.TASK_SECONDS)
        check()


@bpy.app.handlers.persistent
def abandon(*_: Any) -> None:
    """Drops the task's result, which must not land in another file."""
    global running
    running = None
    status.current = status.Status()
    if bpy.app.timers.is_registered(check):
        bpy.app.timers.unregister(check)
