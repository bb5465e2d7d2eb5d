"""Tabs without a frame, set close so that a narrow panel shows them all."""

from typing import Any

from PySide6.QtWidgets import QProxyStyle, QStyle, QTabWidget

_PADDING = 12


class _Snug(QProxyStyle):
    def pixelMetric(self, metric: Any, option: Any = None, widget: Any = None) -> int:
        if metric == QStyle.PixelMetric.PM_TabBarTabHSpace:
            return _PADDING
        return super().pixelMetric(metric, option, widget)


class Tabs(QTabWidget):
    def __init__(self, name: str) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName(name)
        self.tabBar().setAccessibleName(name)
        self._style = _Snug("Fusion")
        self._style.setParent(self)
        self.tabBar().setStyle(self._style)
