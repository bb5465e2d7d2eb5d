"""The availability contract: the chance of missing the target, and the target that can be promised."""

from collections.abc import Iterator
from functools import partial

from relgui.base.errors import RelguiError
from relgui.reports.documents.parts import Part, Picture, Text
from relgui.reports.documents.sections.result_listings import exact_mark
from relgui.reports.documents.study import Study
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.listings import Listing
from relgui.study.contracts.showing import (
    downtime_plot_data,
    figures_table,
    period_text,
    promise_sentences,
    remarks,
)


def contract(study: Study) -> Iterator[Part]:
    if isinstance(found := study.contract, RelguiError):
        study.log.warn(f"the availability contract is left out: {found}")
        return
    study.log.include(found.log)
    yield Text(" ".join(promise_sentences(found)))
    yield Text(remarks(found), "note")
    table, period, mark = figures_table(found), period_text(found), exact_mark(study)
    rows = [tuple(map(str, row)) for row in table.rows]
    yield Listing(f"Availability and downtime over {period}{mark}", table.columns, rows, [1])
    caption = f"The chance that the downtime in {period} exceeds each amount{mark}"
    yield Picture(caption, partial(plot_figure, downtime_plot_data(found).plot), study.style)
