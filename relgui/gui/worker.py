"""Runs long work in another process, so that the window stays live and any job can be cancelled."""

import atexit
import contextlib
import logging
import multiprocessing
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from relgui.base.errors import RelguiError
from relgui.study.job_server import serve

# An edit waits for several short jobs in a row, so a job is watched closely at first.
_EAGER_SECONDS, _EAGER_POLL_MILLISECONDS, _POLL_MILLISECONDS = 0.05, 1, 4
# A superseded job that is nearly done is cheaper to wait for than a new process is to start.
_PATIENCE_SECONDS = 0.6


@dataclass
class _Job:
    call: bytes
    on_done: Callable[[Any], None]
    on_error: Callable[[RelguiError], None]
    wanted: bool = True
    started: float = 0.0


class Worker(QObject):
    """One job at a time, and the newest wins: a job that was superseded or cancelled never reports.

    The process starts on first use. Its owner must call `close`.
    """

    progressed = Signal(float, str)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._process: Any = None
        self._connection: Any = None
        self._ready = False
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._waiting is not None or (self._running is not None and self._running.wanted)

    def submit(
        self, call: Callable[[], Any], on_done: Callable[[Any], None], on_error: Callable[[RelguiError], None]
    ) -> None:
        """`call` is a `functools.partial` of a function outside the window. Its arguments are copied now."""
        was_busy = self.busy
        if self._running:
            self._running.wanted = False
        self._waiting = _Job(pickle.dumps(call), on_done, on_error)
        self._timer.start()
        self._dispatch()
        if not was_busy:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        was_busy = self.busy
        self._waiting = None
        if self._running:
            self._running.wanted = False
        if was_busy:
            self.busy_changed.emit(False)

    def start(self) -> None:
        """Start the process ahead of the first job."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            self._connection, far_end = context.Pipe()
            self._process = context.Process(target=serve, args=(far_end,), name="relgui worker")
            self._process.start()
            far_end.close()
            atexit.register(self._process.kill)  # Else Python, on its way out, would wait for it for ever.

    def close(self) -> None:
        self._waiting = None
        self._timer.stop()
        self._stop_process()

    def _stop_process(self) -> None:
        if self._process is not None:
            atexit.unregister(self._process.kill)
            self._process.kill()
            self._process.join()
            self._connection.close()
        self._process = self._running = None
        self._ready = False

    def _dispatch(self) -> None:
        running = self._running
        if running and not running.wanted and time.monotonic() - running.started > _PATIENCE_SECONDS:
            self._stop_process()
        if self._waiting:
            self.start()
        if self._waiting and self._ready and not self._running:
            self._running, self._waiting = self._waiting, None
            self._running.started = time.monotonic()
            with contextlib.suppress(OSError):  # A dead process is noticed at the next poll.
                self._connection.send_bytes(self._running.call)
        if not self._running and not self._waiting:
            self._timer.stop()
            return
        is_young = self._running and time.monotonic() - self._running.started < _EAGER_SECONDS
        self._timer.setInterval(_EAGER_POLL_MILLISECONDS if is_young else _POLL_MILLISECONDS)

    def _poll(self) -> None:
        while self._process is not None:
            try:
                if not self._connection.poll():
                    break
                kind, content = self._connection.recv()
            except (EOFError, OSError):
                job = self._running or self._waiting
                self._waiting = self._waiting if self._running else None
                self._stop_process()
                self._finish(job, "error", RelguiError("The solver stopped, perhaps for lack of memory."))
                break
            if kind == "ready":
                self._ready = True
            elif kind != "progress":
                job, self._running = self._running, None
                self._finish(job, kind, content)
            elif self._running and self._running.wanted:
                self.progressed.emit(*content)
        self._dispatch()

    def _finish(self, job: _Job | None, kind: str, content: Any) -> None:
        if job is None or not job.wanted:
            return
        self.busy_changed.emit(False)
        if kind == "crash":
            logging.getLogger("relgui").error("Unexpected error in the worker:\n%s", content)
            content = RelguiError(f"An unexpected error was logged: {content.strip().splitlines()[-1]}")
        (job.on_done if kind == "done" else job.on_error)(content)
