"""Progress of long work, with a button to stop it and one to start it again."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from relgui.gui.results.calculator import Calculator
from relgui.gui.widgets.actions import make_action, tool_button
from relgui.gui.widgets.fields import plain_label

_LONG_MILLISECONDS = 400
_FULL = 1000


class Progress(QWidget):
    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.calculator = calculator
        self.cancel_action = make_action(
            self, "Cancel", calculator.cancel, icon_name="stop", tip="Stop solving"
        )
        self.resume_action = make_action(self, "Solve again", calculator.resume, "F5", "play")
        self.activity = plain_label(muted=True)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress of the solver")
        self.bar.setFixedSize(80, 10)
        self.cancel_button = tool_button(self.cancel_action, with_text=True)
        self.resume_button = tool_button(self.resume_action, with_text=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.activity, self.bar, self.cancel_button, self.resume_button):
            row.addWidget(widget)
        self._delay = QTimer(self, singleShot=True, interval=_LONG_MILLISECONDS)
        self._delay.timeout.connect(self.show)
        calculator.activity_changed.connect(self._refresh)
        calculator.worker.progressed.connect(self._show_progress)
        self._refresh()

    def _refresh(self) -> None:
        working, cancelled = self.calculator.running is not None, self.calculator.cancelled
        self.cancel_action.setEnabled(working)
        self.resume_action.setEnabled(cancelled)
        self.activity.setText("Cancelled" if cancelled else "Solving")
        self.bar.setRange(0, 0)
        self.bar.setVisible(working)
        self.cancel_button.setVisible(working)
        self.resume_button.setVisible(cancelled)
        if working:
            self._delay.start()
        else:
            self._delay.stop()
            self.setVisible(cancelled)

    def _show_progress(self, fraction: float, activity: str) -> None:
        self.activity.setText(activity)
        self.bar.setRange(0, _FULL if fraction > 0 else 0)
        self.bar.setValue(round(fraction * _FULL))
