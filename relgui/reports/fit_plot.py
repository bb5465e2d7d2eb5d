"""`relgui.plot_fit`."""

from pathlib import Path
from typing import Any

from relgui.reports.api import save_plot_data
from relgui.reports.figures.style import style_from
from relgui.study.fitting.result import FitResult


def plot_fit(
    result: FitResult,
    output: str | Path,
    sample: str | None = None,
    law: str | None = None,
    **figure_options: Any,
) -> None:
    """Write the probability plot of the `result` of `relgui.fit`, or its points as a table, to `output`.

    `sample` is "life" or "repair", and `law` is the best by default. `figure_options` are those of `plot`.
    """
    save_plot_data(result.plot(sample, law), Path(output), style_from(**figure_options))
