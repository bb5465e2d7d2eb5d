import pytest

import relgui
from tests.models import unit


def test_a_csv_file_does_not_change_its_time_unit_unannounced(tmp_path, recwarn):
    model, path = unit(1e-6, 0.1), tmp_path / "reliability.csv"
    relgui.plot(model, "reliability", output=path, time_unit="yr")
    relgui.plot(model, "reliability", [0, 1e6], output=path)
    assert not recwarn
    with pytest.warns(relgui.RelguiWarning, match=r"'Time \(yr\)' in place of 'Time \(h\)'"):
        relgui.plot(model, "reliability", output=path)
