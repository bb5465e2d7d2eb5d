import pytest


@pytest.fixture(autouse=True)
def short_simulations(monkeypatch):
    monkeypatch.setattr("relgui.study.contracts.downtime._MOST_RUNS", 2048)
