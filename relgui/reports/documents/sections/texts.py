"""The sections that are mostly words: the user's own, and the account of how the report came about."""

import hashlib
from collections.abc import Iterator

from relgui import __version__
from relgui.formats.native.model_file import model_bytes
from relgui.model.kinds import kind_of
from relgui.reports.documents.advice import without_advice
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Contents, Part, Text, sentence
from relgui.reports.documents.sections.model_listings import settings_text
from relgui.reports.documents.study import Study
from relgui.reports.listings import Listing
from relgui.reports.tables import printed
from relgui.study.kinds.processes import has_general_times, is_scheduled
from relgui.study.views.over_time import WHY_METHODS_PART


def contents(_: Study) -> Iterator[Part]:
    yield Contents()


def assumptions(study: Study) -> Iterator[Part]:
    """The bullets are the report's, so those that the user typed go."""
    for line in _lines(study.settings.assumptions):
        yield Text(Verbatim(line[2:].lstrip() if line[:2] in ("- ", "* ", "• ") else line), "item")


def conclusions(study: Study) -> Iterator[Part]:
    yield from (Text(Verbatim(line)) for line in _lines(study.settings.conclusions))


def method(study: Study) -> Iterator[Part]:
    model, log, tested = study.variant, study.log, ""
    if kind_of(model).is_static():
        kind = "a structure of blocks, each of which is failed with its own probability"
    elif is_scheduled(model, model.scope()):
        kind = "a continuous-time Markov process that changes with time. Where it repeats, long-run figures "
        kind += "are averages over the settled cycle"
        tested = "These methods are tested to a relative error of 10⁻⁷ where rates depend on time, "
        tested += "and otherwise of 10⁻⁹."
    elif has_general_times(model):
        kind = "a process in which some times are not exponential, so that their ages count"
    else:
        kind = "a continuous-time Markov chain: every rate is constant"
        tested = "For constant rates these methods are tested to a relative error of 10⁻¹⁰ or better."
    if study.is_published:
        yield Text(f"What is labelled so was computed by the published method. {WHY_METHODS_PART}")
    yield Text(f"{'By the exact method, the' if study.is_published else 'The'} model is solved as {kind}.")
    if log.solvers:
        yield Text("The figures come from these methods:")
        yield from (Text(sentence(solver), "item") for solver in log.solvers)
    if log.error_estimates:
        rows = [(what, printed(error, 2)) for what, error in log.error_estimates.items()]
        yield Listing("The solvers' own estimates of their error", ("Part", "Largest estimate"), rows, [1])
    elif tested:
        yield Text(tested)
    yield Text(
        "Tables give six digits, and more where a result is close to 1. Results can be no more certain than "
        "the rates and assumptions of the model."
    )


def warnings(study: Study) -> Iterator[Part]:
    yield from (Text(sentence(warning), "item") for warning in without_advice(study.log.warnings))


def record(study: Study) -> Iterator[Part]:
    yield Text(Verbatim(f"It was computed by relgui {__version__}, and is dated {study.settings.date}."))
    yield from values_in_use(study)
    yield Text("The model, as relgui saves it, has this SHA-256 checksum:")
    yield Text(hashlib.sha256(model_bytes(study.model)).hexdigest(), "note")


def values_in_use(study: Study) -> Iterator[Text]:
    if study.scenario:
        yield Text(
            Verbatim(f"The values are those of the scenario '{study.scenario}', unless a plot names its own.")
        )
    if study.parameters:
        yield Text(f"Set for this report: {settings_text(study.parameters, study.model)}.")


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]
