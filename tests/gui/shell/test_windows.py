import numpy as np
import pytest

import relgui
from tests.models import unit


def entries(menu):
    return {action.iconText().removesuffix("…"): action for action in menu.actions() if action.text()}


def test_two_open_models_are_listed_and_compared_until_one_closes(window, tmp_path, qtbot, monkeypatch):
    in_days = unit(1, 3)
    in_days.time_unit = "days"
    relgui.save(in_days, tmp_path / "R&D.relgui")
    window.files.take(unit(1, 9), unsaved=True)
    monkeypatch.setattr(window.files, "choose_path", lambda: tmp_path / "R&D.relgui")
    menu = entries(window.menuBar())["Window"].menu()
    entries(menu.compare_menu)["Another file"].trigger()
    other, comparison = window.open_windows[-1], window.results.comparison
    menu.aboutToShow.emit()
    menu.aboutToShow.emit()
    assert [each.isChecked() for each in menu.actions() if each.isCheckable()] == [True, False]
    assert [each.text() for each in menu.compare_menu.actions() if each.isChecked()] == ["&2 R&&D.relgui"]
    mttf = window.results.headline.entries["mttf"]
    qtbot.waitUntil(lambda: mttf.change.text() == "÷24", timeout=60_000)

    with other.document.edit("Change λ") as model:
        model.parameters["lam"] = 48
    qtbot.waitUntil(lambda: mttf.change.text() == "+100%", timeout=60_000)
    qtbot.waitUntil(lambda: window.results.current_plot_data() is not None, timeout=60_000)
    curve = window.results.current_plot_data().plot.series[1]
    assert curve.y == pytest.approx((3 + 48 * np.exp(-51 * curve.x / 24)) / 51)

    other.close()
    qtbot.waitUntil(lambda: comparison.reference is None)
