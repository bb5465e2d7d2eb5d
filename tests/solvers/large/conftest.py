import pytest

from relgui.solvers.large import curves
from relgui.study.blocks import process


@pytest.fixture(autouse=True)
def as_one_chain(monkeypatch):
    """Independent units have closed forms, but solved in parts they would never reach these solvers."""
    monkeypatch.setattr(process, "is_solved_in_parts", lambda model, scope: False)


@pytest.fixture
def impatient(monkeypatch):
    """Makes chains small enough for a quick test take the methods that much larger ones would."""
    monkeypatch.setattr(curves, "_MAX_DENSE_STATES", 300)
    monkeypatch.setattr(curves, "_SHORT_SECONDS", 0.02)
