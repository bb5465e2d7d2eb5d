"""What the results are compared with: themselves as they were when pinned, or those of another window."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QMetaObject, QObject, Signal

from relgui.base.errors import RelguiError
from relgui.gui.results.live_results import LiveResults
from relgui.gui.widgets.actions import make_action
from relgui.model.scenarios import with_values_in_use
from relgui.study.views.comparing import Reference

if TYPE_CHECKING:
    from relgui.study.measures.overview import Overview

PINNED = "pinned"


class Comparison(QObject):
    """It keeps a model and not its numbers, so that a plot made after the pinning has a before too."""

    changed = Signal()

    def __init__(self, results: LiveResults) -> None:
        super().__init__(results)
        self.results = results
        self.other: LiveResults | None = None
        self.overview: Overview | None = None
        self.error: RelguiError | None = None
        self._links: list[QMetaObject.Connection] = []
        self._followed: object = None
        self._headline = results.calculator.ask(self._ask_headline)
        self._headline.arrived.connect(self._keep_headline)
        self.action = make_action(self, "", self._toggle, "F6", "pin-outline")
        self.action.setCheckable(True)
        results.document.replaced.connect(self.stop)
        results.headline.changed.connect(self._describe_action)
        self._describe_action()

    @property
    def reference(self) -> Reference | None:
        return self.results.reference

    def pin(self) -> None:
        self._unlink()
        self._take(_reference(self.results, PINNED), self.results.headline.fresh_value)

    def follow(self, other: LiveResults) -> None:
        """Compare with another window's model, through its edits, until it is closed."""
        self._unlink()
        self.other, document = other, other.document
        edits = document.changed, document.variant_changed, document.saved
        self._links = [signal.connect(self._catch_up) for signal in edits]
        self._links += [signal.connect(self.stop) for signal in (document.replaced, other.destroyed)]
        self._catch_up()

    def stop(self) -> None:
        self._unlink()
        if self.reference:
            self._take(None, None)

    def _toggle(self) -> None:
        (self.stop if self.reference else self.pin)()

    def _unlink(self) -> None:
        for link in self._links:
            QObject.disconnect(link)
        self._links, self.other, self._followed = [], None, None

    def _catch_up(self) -> None:
        assert self.other is not None
        document = self.other.document
        name = document.path.stem if document.path else document.model.title or "Untitled"
        # The revision stays as it is when only the drawing changes.
        if (state := (name, self.other.headline.revision)) != self._followed:
            self._followed = state
            self._take(_reference(self.other, name), self.other.headline.fresh_value)

    def _take(self, reference: Reference | None, overview: "Overview | None") -> None:
        self.overview, self.error = overview, None
        self.results.compare_with(reference)
        self.results.calculator.outdate(self._headline)
        self._describe_action()
        self.changed.emit()

    def _ask_headline(self) -> Callable[[], Any] | None:
        """Every edit outdates every answer, but this one is needed only once."""
        if not self.reference or self.overview or self.error:
            return None
        from relgui.study.measures.overview import headline

        return partial(headline, self.reference.model, self.reference.scenario, {})

    def _keep_headline(self) -> None:
        if not self._headline.stale:
            self.overview, self.error = self._headline.value, self._headline.error
            self.changed.emit()

    def _describe_action(self) -> None:
        if self.reference:
            text = tip = "Stop comparing" if self.other else "Unpin the results"
        else:
            text, tip = "Pin the results", "Pin the results, then edit, to compare before and after"
        self.action.setText(text)
        self.action.setStatusTip(tip)
        self.action.setToolTip(f"{tip} (F6)")
        self.action.setChecked(self.reference is not None)
        headline = self.results.headline
        self.action.setEnabled(bool(self.reference) or not (self.results.is_empty or headline.error))


def _reference(results: LiveResults, name: str) -> Reference:
    document = results.document
    model = with_values_in_use(document.model, document.scenario, document.trial_values).copy()
    return Reference(f"{name} ({document.scenario})" if document.scenario else name, model, document.scenario)
