"""The distribution of one period's downtime."""

from dataclasses import replace

from relgui.study.views.plot_data import PlotData
from relgui.study.views.request import Request


def distribution(request: Request) -> PlotData:
    """The view's one time is the period."""
    # These bring the simulator, which loads slowly.
    from relgui.study.contracts.api import USUAL_CONFIDENCE, USUAL_PERIOD, contract
    from relgui.study.contracts.showing import downtime_plot_data

    if request.measure_names != ["miss_probability"]:
        raise request.refuse("shows only the distribution of the downtime. Leave out the measure.")
    if len(request.variants) > 1:
        raise request.refuse("shows one scenario. Choose just one.")
    if (times := request.given_times()) is not None and len(times) > 1:
        raise request.refuse("shows one period. Give one time, or leave it empty for a year.")
    period = USUAL_PERIOD if times is None else float(times[0])
    found = contract(request.model, period=period, confidence=USUAL_CONFIDENCE)
    plot_data = downtime_plot_data(found, request.view.time_unit)
    return replace(plot_data, caption=" ".join([*request.notes, plot_data.caption]))
