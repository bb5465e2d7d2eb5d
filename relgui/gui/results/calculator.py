"""Keeps several results in step with the model, through one worker process."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from relgui.base.errors import RelguiError
from relgui.gui.worker import Worker

Question = Callable[[], Callable[[], Any] | None]
"""Gives the call that works a result out now, or None while nobody needs it."""

# Most results are back sooner than this, and marking them meanwhile would only flicker.
_OVERDUE_MILLISECONDS = 150
_WORTH_FINISHING_SECONDS = 0.5


class Answer(QObject):
    """The last `value` or `error` of a question. It is `stale` from the moment that the question changes."""

    arrived = Signal()
    changed = Signal()
    """Sent after `arrived`, and whenever `stale` or `overdue` changes."""

    def __init__(self, question: Question, parent: QObject) -> None:
        super().__init__(parent)
        self.question = question
        self.value: Any = None
        self.error: RelguiError | None = None
        self.stale = True
        self.overdue = False
        self.revision = 0
        self.seconds = 0.0
        """How long it took last time."""
        self._grace = QTimer(self, singleShot=True, interval=_OVERDUE_MILLISECONDS)
        self._grace.timeout.connect(self._fall_overdue)

    @property
    def fresh_value(self) -> Any:
        return None if self.stale else self.value

    def outdate(self) -> None:
        self.revision += 1
        if not self._grace.isActive():
            self._grace.start()
        if not self.stale:
            self.stale = True
            self.changed.emit()

    def settle(self, revision: int, value: Any = None, error: RelguiError | None = None) -> None:
        self.value, self.error = value, error
        self.stale, self.overdue = revision != self.revision, False
        if self.stale:
            self._grace.start()
        else:
            self._grace.stop()
        self.arrived.emit()
        self.changed.emit()

    def forget(self) -> None:
        self.settle(revision=-1)

    def _fall_overdue(self) -> None:
        self.overdue = True
        self.changed.emit()


class Calculator(QObject):
    """Works out the stale answers one at a time, in the order in which they were asked for."""

    activity_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.worker.start()
        self.answers: list[Answer] = []
        self.running: Answer | None = None
        self.cancelled = False
        self._closed = False
        self._started = 0.0
        self._next = 0
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._advance)

    def ask(self, question: Question) -> Answer:
        self.answers.append(Answer(question, self))
        self._soon.start()
        return self.answers[-1]

    def ask_for(self, widget: QWidget, question: Question) -> Answer:
        """An answer that is worked out only while `widget` can be seen."""
        widget.installEventFilter(self)
        return self.ask(lambda: question() if widget.isVisible() else None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._soon.start()
        return False

    def outdate(self, *answers: Answer, let_finish: bool = False) -> None:
        """With `let_finish` quick work goes on and is shown; else a dragged slider would never see any."""
        for answer in answers:
            answer.outdate()
        if not let_finish:
            self._next = 0
        goes_on = let_finish and time.monotonic() - self._started < _WORTH_FINISHING_SECONDS
        if self.running in answers and not goes_on:
            self._drop_running()
        self.resume()

    def take_quickest_first(self, *answers: Answer) -> None:
        """These swap places in the order, so that a slow one does not hold up a quick one."""
        places = sorted(map(self.answers.index, answers))
        for place, answer in zip(places, sorted(answers, key=lambda each: each.seconds), strict=True):
            self.answers[place] = answer

    def cancel(self) -> None:
        self._drop_running()
        self.cancelled = True
        self.activity_changed.emit()

    def resume(self) -> None:
        self.cancelled = False
        self._soon.start()

    def close(self) -> None:
        self._closed = True
        self.worker.close()

    def _drop_running(self) -> None:
        self.worker.cancel()
        self.running = None

    def _advance(self) -> None:
        if self.running or self.cancelled or self._closed:
            return
        for answer in self.answers[self._next :] + self.answers[: self._next]:
            if answer.stale and (call := answer.question()):
                self.running, self._started = answer, time.monotonic()
                finish = partial(self._finish, answer, answer.revision)
                self.worker.submit(call, finish, partial(finish, None))
                break
        self.activity_changed.emit()

    def _finish(self, answer: Answer, revision: int, value: Any, error: RelguiError | None = None) -> None:
        self.running = None
        answer.seconds = time.monotonic() - self._started
        self._next = self.answers.index(answer) + 1
        self._soon.start()
        answer.settle(revision, value, error)
