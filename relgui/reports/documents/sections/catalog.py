"""The sections of a report, in their order. The dialog, the flags and the report all read `SECTIONS`."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from relgui.base.errors import ModelError, choose_from
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.model.report_settings import ReportSettings

if TYPE_CHECKING:
    from relgui.reports.documents.parts import Part
    from relgui.reports.documents.study import Study

_MAX_STATES_DERIVED_UNASKED = 40  # About two states fill a page.


@dataclass(frozen=True)
class ReportSection:
    """A section. One that yields no part is left out.

    - `writer` is a "module:function" of this package, from a `Study` to parts. It loads when first used.
    - `usual` says whether a report in a format has it unasked. One that is not `optional` is in every report.
    - `applies` says whether a model can have it, and `needs` what the model must otherwise be or have.
    """

    title: str
    writer: str
    usual: Callable[[Model, str], bool] = lambda model, format: True
    optional: bool = True
    applies: Callable[[Model], object] = lambda model: True
    needs: str = ""

    def write(self, study: "Study") -> Iterable["Part"]:
        return resolve_name(f"{__package__}.{self.writer}")(study)


def _has_blocks(model: Model) -> bool:
    return not kind_of(model).is_drawn


def _is_derived_unasked(model: Model, format: str) -> bool:
    with suppress(ModelError):  # The report's checks name a wrong count.
        return format == "tex" and kind_of(model).count_states() <= _MAX_STATES_DERIVED_UNASKED
    return False


SECTIONS = {
    "summary": ReportSection("Summary", "summary:summary"),
    "contents": ReportSection("Contents", "texts:contents", usual=lambda _, format: format != "tex"),
    "model": ReportSection("Model", "model:model"),
    "assumptions": ReportSection("Assumptions", "texts:assumptions"),
    "fits": ReportSection(
        "Field data", "fits:fits", applies=lambda model: model.fits, needs="a law that was fitted to data"
    ),
    "results": ReportSection("Results", "results:results"),
    "scenarios": ReportSection("Scenarios compared", "results:scenarios"),
    "contract": ReportSection(
        "Availability contract", "contract:contract", usual=lambda model, _: bool(model.contract_period)
    ),
    "importance": ReportSection(
        "Importance of the blocks", "blocks:importance", applies=_has_blocks, needs="a system of blocks"
    ),
    "cutsets": ReportSection(
        "Minimal cut sets", "blocks:cut_sets", applies=_has_blocks, needs="a system of blocks"
    ),
    "uncertainty": ReportSection(
        "Uncertainty",
        "uncertainty:uncertainty",
        usual=lambda model, _: not kind_of(model).has_laws(),  # Their samples may take many minutes.
        applies=lambda model: model.uncertainty,
        needs="an uncertain parameter",
    ),
    "simulation": ReportSection("Simulation", "simulation:simulation", usual=lambda *_: False),
    "derivation": ReportSection("Derivation", "derivation:derivation", usual=_is_derived_unasked),
    "conclusions": ReportSection("Conclusions", "texts:conclusions"),
    "method": ReportSection("Method and accuracy", "texts:method"),
    "warnings": ReportSection("Warnings", "texts:warnings", optional=False),
    "record": ReportSection("About this report", "texts:record", optional=False),
}
OPTIONAL = {name: section for name, section in SECTIONS.items() if section.optional}


def usual_sections(model: Model, format: str) -> tuple[str, ...]:
    return tuple(name for name, s in OPTIONAL.items() if s.usual(model, format) and s.applies(model))


def sections_asked(
    model: Model,
    settings: ReportSettings,
    format: str,
    asked: Sequence[str] | None = None,
    implied: Sequence[str] = (),
) -> tuple[str, ...]:
    """The sections to write: those `asked` for, or else those that the model keeps, or else the usual ones.

    `implied` are those that another argument needs. They are added to a choice that the model keeps.
    """
    words = [
        word.strip().lower()
        for each in ([asked] if isinstance(asked, str) else asked or ())
        for word in each.split(",")
    ]
    added = [_known(word.lstrip("+")) for word in words if word and not word.startswith("-")]
    removed = [_known(word[1:]) for word in words if word.startswith("-")]
    for name in added:
        if not SECTIONS[name].applies(model):
            raise ModelError(f"the section '{name}' needs {SECTIONS[name].needs}. Leave it out.")
    for name in removed:
        if name not in OPTIONAL:
            raise ModelError(f"every report has the section '{name}'. Leave out another.")
    names = set(added)
    if all(word.startswith(("+", "-")) for word in words if word):
        kept = [name for name in map(_known, settings.sections) if SECTIONS[name].applies(model)]
        names |= {*(kept or usual_sections(model, format)), *implied}
    names -= set(removed)
    for name in set(implied) - names:
        raise ModelError(f"an option is given for the section '{name}', which is left out. Add that section.")
    return tuple(name for name in SECTIONS if name in names or name not in OPTIONAL)


def _known(name: str) -> str:
    if name not in SECTIONS:
        raise ModelError(f"a report has no section '{name}'. {choose_from(name, OPTIONAL)}")
    return name
