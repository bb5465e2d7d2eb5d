"""What is wrong with the controls of a window: no name to read aloud, or no room to be seen."""

from itertools import combinations

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QProgressBar,
    QScrollArea,
    QScrollBar,
    QSizePolicy,
    QStackedLayout,
    QTabBar,
    QWidget,
)

_CONTROLS = (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QProgressBar,
)
_NARROWEST_FIELD = 40


def unnamed(window):
    """The controls, hidden ones too, of which a screen reader could say only their kind."""
    return [_path(each) for each in _parts(window) if _needs_name(each) and not _name(each)]


def cramped(window):
    shown = [each for each in _parts(window) if each.isVisible() and not _is_part_of_control(each)]
    flaws = [f"{_path(each)} {flaw}" for each in shown if (flaw := _squashed(each) or _cut_off(each))]
    if not QRect(QPoint(), window.screen().availableSize()).contains(window.rect()):
        flaws.append(f"{_path(window)} has {window.size().toTuple()}, which is more than the screen")
    for parent in (window, *shown):
        for one, other in combinations(_laid_out(parent.layout()), 2):
            if one.geometry().intersects(other.geometry()):
                flaws.append(f"{_path(one)} overlaps {_path(other)}")
    return flaws


def _parts(window):
    return [each for each in window.findChildren(QWidget) if each.window() is window]


def _name(widget):
    # On Linux, Qt gives the chosen entry as the name of a combo box.
    if isinstance(widget, QComboBox):
        return widget.accessibleName()
    return widget.accessibleName() or QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def _is_part_of_control(widget):
    return (
        isinstance(widget, QScrollBar | QHeaderView)
        or isinstance(widget.parentWidget(), QAbstractSpinBox | QComboBox | QLineEdit | QTabBar)
        or isinstance(widget.parentWidget().parentWidget(), QAbstractItemView)  # The editor of a cell.
        or widget.objectName().startswith("qt_")
        or widget.inherits("QTableCornerButton")
    )


def _needs_name(widget):
    if not widget.isVisible() and isinstance(widget, QAbstractButton) and widget.icon().isNull():
        return False  # It gets its text when it is shown.
    if widget.parentWidget().inherits("InlineEditor") and not widget.isVisible():
        return False  # It is named after what it asks for.
    return isinstance(widget, _CONTROLS) and not (
        isinstance(widget, QScrollArea) or _is_part_of_control(widget)
    )


def _squashed(widget):
    if isinstance(widget, QLabel) and widget.wordWrap():
        needed = 0, widget.heightForWidth(widget.width()) if widget.text() else 0
    elif isinstance(widget, QLabel | QAbstractButton):
        gives_way = widget.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored
        hint = widget.minimumSizeHint().boundedTo(widget.maximumSize())
        needed = 0 if gives_way else hint.width(), hint.height()
    elif isinstance(widget, QLineEdit | QComboBox | QAbstractSpinBox):
        needed = _NARROWEST_FIELD, widget.minimumSizeHint().height()
    else:
        return ""
    if widget.width() < needed[0] or widget.height() < needed[1]:
        return f"has {widget.size().toTuple()} and needs {needed}"
    return ""


def _cut_off(widget):
    parent = widget.parentWidget()
    room = parent.rect()
    if isinstance(area := parent.parentWidget(), QAbstractScrollArea) and parent is area.viewport():
        if area.horizontalScrollBarPolicy() != Qt.ScrollBarPolicy.ScrollBarAlwaysOff:
            return ""
        room = QRect(0, widget.y(), room.width(), widget.height())
    if widget.size().isEmpty() or widget.inherits("QSplitterHandle") or room.contains(widget.geometry()):
        return ""
    return f"at {widget.geometry().getRect()} sticks out of {room.getRect()}"


def _laid_out(layout):
    if layout is None or isinstance(layout, QStackedLayout) or layout.inherits("QMainWindowLayout"):
        return
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if item.widget() and item.widget().isVisible():
            yield item.widget()
        yield from _laid_out(item.layout())


def _path(widget):
    """Its class and text, after those of our own classes that hold it."""
    text = widget.text() if isinstance(widget, QLabel | QAbstractButton) else widget.accessibleName()
    path = [f"{type(widget).__name__} {text[:30]!r}"]
    while not widget.isWindow() and (widget := widget.parentWidget()):
        if type(widget).__module__.startswith("relgui"):
            path.insert(0, type(widget).__name__)
    return " > ".join(path[-3:])
