import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_progress_line(monkeypatch):
    """What a command prints must not depend on the speed of the machine."""
    monkeypatch.setattr("relgui.cli.output.ProgressLine.quiet_seconds", float("inf"))
