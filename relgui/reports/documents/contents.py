"""A report put together: its sections in order, with names typeset, tables fitted and everything numbered."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from relgui import __version__
from relgui.base.numbers import Value, counted
from relgui.base.progress import report, watched_by
from relgui.model.model import Model
from relgui.model.report_settings import ReportSettings
from relgui.reports.documents.choices import DETAILS, file_bytes, paper_page, read_logo
from relgui.reports.documents.names import Verbatim, name_setter
from relgui.reports.documents.parts import Contents, Page, Part, Picture, Report, Text
from relgui.reports.documents.sections.catalog import SECTIONS, sections_asked
from relgui.reports.documents.study import Study
from relgui.reports.figures.style import FigureStyle
from relgui.reports.listings import Listing
from relgui.solvers.process import Log
from relgui.study.kinds.processes import process_of, require_sound
from relgui.study.measures.catalog import method_mark, require_defined
from relgui.study.measures.plausibility import worst_of_each

_FONT_SIZE = 8.5  # Points, in figures.
_FOOTER_TITLE = 60  # Signs.
_LONGEST_CELL = 700  # Signs. In a narrow column, more would be taller than a page.


def report_of(
    model: Model,
    scenario: str | None,
    parameters: Mapping[str, Value] | None,
    black_and_white: bool = False,
    settings: ReportSettings | None = None,
    format: str = "pdf",
    target: Value | None = None,
) -> tuple[Report, list[str]]:
    """The report, and the warnings that it lists. `settings` take the place of the model's own."""
    settings = settings or model.report
    settings = replace(
        settings,
        date=settings.date.strip() or datetime.date.today().isoformat(),
        sections=sections_asked(model, settings, format),
    )
    logo = read_logo(settings.logo) if settings.logo else None
    template, page = _stationery(settings, format)
    font = "serif" if format == "tex" else "sans"
    style = FigureStyle(page.text_width, font=font, font_size=_FONT_SIZE, black_and_white=black_and_white)
    target = model.availability_target if target is None else target
    study = Study(model, scenario, parameters, settings, format, page, style, target)
    study.log.warnings += require_sound(study.variant)
    require_defined([], settings.method)
    if study.is_published:
        process_of(study.variant, "published", Log())  # It refuses a model that the method does not fit.
    written = _written(study)
    parts = _as_paper(study, written) if format == "tex" else _as_report(written)
    title = " ".join(model.title.split()) or "Untitled model"
    short_title = title if len(title) <= _FOOTER_TITLE else title[:_FOOTER_TITLE] + "…"
    revision = settings.revision and f"revision {settings.revision}"
    mark = method_mark(settings.method)
    marks = (text[:_FOOTER_TITLE] for text in (settings.document_number, revision, settings.date))
    footer = [short_title + mark, *marks, f"relgui {__version__}"]
    contents = Report(
        title,
        "Reliability and availability report" + mark,
        settings.author,
        [
            (name, _shortened(text))
            for key, name in DETAILS.items()
            if (text := getattr(settings, key).strip())
        ],
        " · ".join(filter(None, footer)),
        page,
        list(_numbered(_fitted(parts, name_setter(model), page))),
        logo,
        template,
    )
    return contents, study.log.warnings


def _stationery(settings: ReportSettings, format: str) -> tuple[bytes | None, Page]:
    page = paper_page(settings.paper)
    if format != "docx" or not settings.template:
        return None, page
    from relgui.reports.documents.writers.word_styles import read_template

    content = file_bytes(settings.template, "template")
    return read_template(content, settings.template, page if settings.paper else None)


def _written(study: Study) -> dict[str, list[Part]]:
    """Each section that has something to say, without its heading."""
    names = [name for name, s in SECTIONS.items() if name in study.settings.sections or not s.optional]
    written = {}
    for done, name in enumerate(names):
        report(done / len(names), SECTIONS[name].title)
        with watched_by(None):
            if parts := list(SECTIONS[name].write(study)):
                written[name] = parts
        study.log.warnings[:] = worst_of_each(study.log.warnings)
    if "summary" in written and (count := len(study.log.warnings)):
        written["summary"].append(
            Text(f"Read these figures with the {counted(count, 'warning')} at the end.", "note")
        )
    return written


def _as_report(written: dict[str, list[Part]]) -> Iterator[Part]:
    for name, parts in written.items():
        if parts != [Contents()]:
            yield Text(SECTIONS[name].title, "section")
        yield from parts


def _as_paper(study: Study, written: dict[str, list[Part]]) -> Iterator[Part]:
    """The summary's answers are the abstract, and the derivation comes before the results."""
    summary = written.pop("summary", [])
    yield from (part for part in summary if isinstance(part, Text) and part.role == "answer")
    if figures := [part for part in summary if not (isinstance(part, Text) and part.role == "answer")]:
        written["results"] = [*figures, *written.get("results", [])]
    yield Text("Introduction", "section")
    yield from (Text(Verbatim(line)) for line in study.model.description.splitlines() if line.strip())
    written.setdefault("conclusions", [])
    order = [name for name in SECTIONS if name != "derivation"]
    order.insert(order.index("results"), "derivation")
    yield from _as_report({name: written[name] for name in order if name in written})


def _fitted(parts: Iterable[Part], set_names: Callable[[str], str], page: Page) -> Iterator[Part]:
    for part in parts:
        if isinstance(part, Listing):
            columns, *rows = ([_shortened(set_names(c)) for c in row] for row in (part.columns, *part.rows))
            whole = replace(part, caption=set_names(part.caption), columns=columns, rows=rows)
            yield from whole.pieces(page.room)
        elif isinstance(part, Picture):
            yield replace(part, caption=set_names(part.caption))
        else:
            yield replace(part, text=set_names(part.text)) if isinstance(part, Text) else part


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL].rsplit(" ", 1)[0] + " …"


def _numbered(parts: Iterable[Part]) -> Iterator[Part]:
    count: Counter[object] = Counter()
    for part in parts:
        kind = part.role if isinstance(part, Text) else type(part)
        count[kind] += 1
        if isinstance(part, Listing | Picture):
            caption = part.caption + ("" if part.caption.endswith(".") else ".")
            yield replace(part, caption=caption, number=count[kind])
        elif isinstance(part, Text) and kind == "section":
            count["subsection"] = 0
            yield replace(part, number=str(count[kind]))
        elif isinstance(part, Text) and kind == "subsection":
            yield replace(part, number=f"{count['section']}.{count[kind]}")
        else:
            yield part
