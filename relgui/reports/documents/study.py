"""What the sections of a report are written from. Whatever several of them need is worked out once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from relgui.base.errors import NeedsSimulationError, RelguiError
from relgui.base.numbers import Value
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.report_settings import ReportSettings
from relgui.model.symbols import in_symbols
from relgui.reports.documents.parts import Page
from relgui.reports.figures.style import FigureStyle
from relgui.solvers.process import Log
from relgui.study.blocks.api import importance
from relgui.study.contracts.api import Contract, contract
from relgui.study.measures import catalog
from relgui.study.measures.catalog import MEASURES, Measure
from relgui.study.measures.overview import Overview, overview_of
from relgui.study.solving import Result


@dataclass
class Study:
    """`model` is as saved, and `variant` has the values of `scenario` and `parameters`.

    A section writes the solvers that it used, and its warnings, into `log`.
    """

    model: Model
    scenario: str | None
    parameters: Mapping[str, Value] | None
    settings: ReportSettings
    format: str
    page: Page
    style: FigureStyle
    target: Value | None = None
    log: Log = field(default_factory=Log)

    @cached_property
    def variant(self) -> Model:
        return self.model.variant(self.scenario, self.parameters)

    @cached_property
    def shown(self) -> Model:
        """The variant, with its parameters called by their symbols."""
        return in_symbols(self.variant)

    @property
    def is_published(self) -> bool:
        return self.settings.method == "published"

    @cached_property
    def headline_measures(self) -> list[Measure]:
        """The safety figures come first, and money and the user's own measures last."""
        model = self.variant
        measures = sorted(catalog.headline_measures(model), key=lambda measure: measure.sil_exponent is None)
        if kind_of(model).is_static():
            measures = [measure for measure in measures if measure.dimension == "probability"]
        earns = model.profit.revenue or model.profit.service_cost or any(s.reward for s in model.states)
        measures += [m for m in MEASURES.values() if earns and m.dimension == "money rate" and not m.headline]
        return [*measures, *(catalog.measure_named(name, model) for name in model.measures)]

    @cached_property
    def overview(self) -> Overview:
        return self.overview_of(self.variant)

    def value(self, name: str) -> float | None:
        """A headline measure in the model's units, or None if it has no value."""
        number = float(self.overview.numbers.get(name, math.nan))
        return None if math.isnan(number) else number

    def overview_of(self, variant: Model) -> Overview:
        """The headline measures, solved exactly."""
        try:
            overview = overview_of(variant, self.headline_measures)
        except NeedsSimulationError as error:
            reasons = {measure.name: "see the warnings" for measure in self.headline_measures}
            overview = Overview(variant.time_unit, Log(warnings=[str(error)]), reasons=reasons)
        self.log.include(overview.log)
        return overview

    @cached_property
    def contract(self) -> Contract | RelguiError:
        """Or why it cannot be had."""
        try:
            return contract(self.variant, self.target)
        except RelguiError as error:
            return error

    @cached_property
    def importance(self) -> Result | RelguiError:
        """Of each block in the long run, or why it cannot be had."""
        try:
            return importance(self.variant)
        except RelguiError as error:
            return error
