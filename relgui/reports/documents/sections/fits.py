"""The field data behind the model's laws: what they say, the ranking, and the probability plot."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relgui.model.expressions.names import name_key
from relgui.model.fit_record import FitRecord
from relgui.model.parameters import used_names
from relgui.reports.documents.advice import without_advice
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Part, Picture, Text, listed
from relgui.reports.documents.study import Study
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.listings import Listing
from relgui.study.fitting.adopting import is_unchanged
from relgui.study.fitting.likelihood import LAWS
from relgui.study.fitting.probability_plot import probability_plot
from relgui.study.fitting.ranking import SAMPLE_TITLES
from relgui.study.fitting.targets import parameters_of

_PLOT_ASPECT = 0.5


def fits(study: Study) -> Iterator[Part]:
    model, used, told = study.variant, used_names(study.variant), None
    for record in model.fits:
        names = [name for name in parameters_of(model, record) if name_key(name) in used]
        if not names:
            continue
        yield Text(Verbatim(record.source), "subsection")
        yield Text(f"{record.summary} The model takes {listed(names)} from this.")
        if not is_unchanged(model, record):
            values = listed([str(value) for value in record.values])
            changed = f"The data gave {values} for {listed(names)}, and this report uses other values."
            study.log.warn(changed)
            yield Text(changed)
        if told != (told := (record.notes, record.warnings)):  # A log's two fits have the same.
            remarks = without_advice((*record.warnings, *record.notes))
            yield from (Text(Verbatim(line), "item") for line in remarks)
            for warning in record.warnings:
                study.log.warn(f"{record.source}: {warning}")
        if record.table[1:] and len(set(map(len, record.table))) == 1:
            caption = "The laws that were fitted. The lowest AICc is the best."
            yield Listing(caption, record.table[0], record.table[1:], numeric=(2, 3))
        yield from _plot(record, study)


def _plot(record: FitRecord, study: Study) -> Iterator[Part]:
    """A record that was damaged by hand has none."""
    theta = [each for each in record.estimate if not isinstance(each, str)]
    points = [(time, share) for time, share in record.points if time > 0 and 0 < share < 1]
    law = LAWS.get(record.law)
    if law and len(theta) == len(law.arguments) and points and record.sample in SAMPLE_TITLES:
        times, shares = np.array(points).T
        data = probability_plot(record.sample, record.unit, times, shares, record.law, theta)
        draw = partial(plot_figure, data.plot, aspect=_PLOT_ASPECT)
        yield Picture(f"{data.title}. {data.caption}", draw, study.style)
