import pytest

from relgui.reports.saved_plots import all_plot_data
from tests.models import PAPERS, example


@pytest.mark.parametrize("name", [*PAPERS, "two-pumps"])
def test_an_example_is_described_and_its_saved_plots_work(name):
    model = example(name)
    assert model.description
    assert list(model.parameter_descriptions) == list(model.parameters)
    plots, warnings = all_plot_data(model, None, None)
    assert len(plots) == len(model.views) >= 3
    assert warnings == []
