"""All that a table of field data gave."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from relgui.base.errors import ModelError, choose_from
from relgui.base.notebook import ShownInNotebooks
from relgui.base.numbers import percent, significant
from relgui.base.units import time_unit
from relgui.model.fit_record import FitRecord
from relgui.model.laws.families import FAMILIES
from relgui.model.model import Model
from relgui.study.fitting.adopting import Estimate, adopt, law_estimate, rate_estimate
from relgui.study.fitting.estimation import LawFit
from relgui.study.fitting.lives import FieldData
from relgui.study.fitting.probability_plot import plotting_positions, probability_plot
from relgui.study.fitting.ranking import SAMPLE_TITLES, Ranking, law_names, rank_laws
from relgui.study.fitting.targets import Targets, find_targets
from relgui.study.views.plot_data import PlotData

_PLURALS = {"life": "lives", "repair": "repair times"}


@dataclass(frozen=True, eq=False)
class FitResult(ShownInNotebooks):
    """Laws fitted to field data. `result["life"]` and `result["repair"]` each rank the laws for one sample.

    Attributes:
        best, fits, summary: Those of the first sample: the lives, unless there are only repair times.
        name: The data's file.
        time_unit: That of all times here; empty if the data name none.
        notes, warnings: What was done with the rows, and any doubt.
        outages: Of a log, the counts behind the notes, with the total times up and down.
        columns: Each one's heading, what it was taken to hold, and how it was read.
    """

    rankings: dict[str, Ranking]
    name: str
    time_unit: str
    notes: list[str]
    warnings: list[str]
    outages: dict[str, float]
    columns: list[tuple[str, str, str]]

    def __getitem__(self, sample: str | None) -> Ranking:
        if sample and sample not in self.rankings:
            raise ModelError(f"the data hold no '{sample}'. {choose_from(sample, self.rankings)}")
        return self.rankings[sample or next(iter(self.rankings))]

    @property
    def best(self) -> str | None:
        return self[None].best

    @property
    def fits(self) -> dict[str, LawFit]:
        return self[None].fits

    @property
    def summary(self) -> list[str]:
        return self[None].summary

    @property
    def usable(self) -> list[str]:
        """The samples that a model can take: those with a law, and lives that bound a rate."""
        return [
            sample
            for sample, ranking in self.rankings.items()
            if ranking.fits or (sample == "life" and ranking.rate_upper_bound)
        ]

    def content(self) -> dict[str, Any]:
        """As the command prints it in JSON."""
        samples = {sample: ranking.content() for sample, ranking in self.rankings.items()}
        account = {"time_unit": self.time_unit or None, "notes": self.notes, "warnings": self.warnings}
        outages = {"outages": self.outages} if self.outages else {}
        return (samples if len(samples) > 1 else self[None].content()) | account | outages

    def plot(self, sample: str | None = None, law: str | None = None) -> PlotData:
        """The probability plot of a law, by default the best."""
        ranking = self[sample]
        fit, points = ranking.chosen(law), plotting_positions(ranking.lives)
        return probability_plot(ranking.sample, self.time_unit, *points, fit.law, fit.theta.tolist())

    def put_on(
        self,
        model: Model,
        target: Targets,
        sample: str | None = None,
        law: str | Mapping[str, str] | None = None,
    ) -> list[str]:
        """Put a law on a block (by its name), an arrow ("S0->S1", or its key) or several; say what changed.

        Its parameters join the model's, with their uncertainty, correlation and source. Of a log, a block
        takes both laws and an arrow the one of its kind, unless `sample` is "life" or "repair". A single
        list of times serves as either. `law` is the best by default, and may be given by sample. Lives
        without a failure give the upper bound of the rate.
        """
        if sample and sample not in SAMPLE_TITLES:
            raise ModelError(f"there is no sample '{sample}'. {choose_from(sample, SAMPLE_TITLES)}")
        unit = self.time_unit or model.time_unit
        if not self.usable:
            raise ModelError(f"the data give no law. {' '.join(self.summary)}")
        estimate = cache(
            lambda each: self._estimate(each, law.get(each) if isinstance(law, Mapping) else law, unit)
        )
        choices = [
            (found, estimate(each))
            for found in find_targets(model, target)
            for each in ([sample] if sample else found.samples(self.usable))
        ]
        assumed = f"The data name no unit of time, and are taken in {time_unit(unit).name}s."
        return adopt(model, choices) + [assumed] * (not self.time_unit)

    def _estimate(self, sample: str, law: str | None, unit: str) -> Estimate:
        ranking, name = self[sample if len(self.rankings) > 1 else None], self.name or "pasted data"
        record = FitRecord(
            sample=sample, unit=time_unit(unit).symbol, summary=" ".join(ranking.summary),
            notes=tuple(self.notes), warnings=tuple(self.warnings),
        )  # fmt: skip
        # An upper bound of a repair rate would flatter the model.
        if ranking.rate_upper_bound is not None and sample == "life":
            source = f"Upper {percent(ranking.confidence)} bound, from no failure in {name}"
            return rate_estimate(ranking.rate_upper_bound, unit, replace(record, source=source))
        fit, table = ranking.chosen(law), ranking.table()
        points = zip(*plotting_positions(ranking.lives), strict=True)
        record = replace(
            record,
            source=f"{FAMILIES[fit.law].title} fit to the {_PLURALS[sample]} in {name}",
            law=fit.law,
            estimate=tuple(significant(each, 9) for each in fit.theta),
            table=(table.columns, *(tuple(map(str, row)) for row in table.rows)),
            points=tuple((significant(time, 5), significant(share, 8)) for time, share in points),
        )
        return law_estimate(fit, unit, record)


def fit_data(data: FieldData, name: str, laws: str | Sequence[str] | None, confidence: float) -> FitResult:
    if not 0.5 <= confidence <= 0.9999:
        raise ModelError(f"a confidence of {confidence:g} is out of range. Give one from 0.5 to 0.9999.")
    rankings = {
        sample: rank_laws(sample, lives, law_names(laws), data.unit, confidence)
        for sample, lives in data.samples.items()
    }
    return FitResult(rankings, name, data.unit, data.notes, data.warnings, data.outages, data.columns)
