"""relgui report"""

from argparse import ArgumentParser, Namespace
from typing import Any

from relgui.cli import options
from relgui.cli.figure_options import add_black_and_white, add_destination
from relgui.reports.documents.api import report
from relgui.reports.documents.choices import DETAILS, PAPERS, REPORT_FORMATS, files_beside
from relgui.reports.documents.sections.catalog import OPTIONAL
from relgui.reports.file_names import format_of

_PASSED_ON = (
    *DETAILS, "black_and_white", "compare", "method", "paper", "logo", "template", "assumptions",
    "conclusions", "target", "precision", "seed",
)  # fmt: skip


def configure(parser: ArgumentParser) -> None:
    options.add_model(parser)
    add_destination(parser, "FILE", "the report: .docx for Word, .pdf, or .tex for the skeleton of a paper")
    add = parser.add_argument_group(
        "contents", "A choice that is left out is the one that the model keeps."
    ).add_argument
    for flag, meaning in (
        ("sections", f"just these, of {', '.join(OPTIONAL)}"),
        ("with", "these sections too, such as derivation or simulation"),
        ("without", "not these sections"),
    ):
        add(f"--{flag}", metavar="NAME", action="extend", nargs="+", default=[], help=meaning)
    add("--compare", metavar="SCENARIO", action="append", help="set its figures beside these; repeatable")
    add(
        "--method",
        choices=("exact", "published"),
        help="'published': the study as the literature computes it",
    )
    add("--target", metavar="SHARE", help="the availability to meet, such as 0.999")
    add("--precision", metavar="SHARE", help="of the simulation; by default 5%%")
    add("--seed", metavar="N", type=int, help="of the simulation")
    add("--assumptions", metavar="TEXT", help="one a line")
    add("--conclusions", metavar="TEXT", help="one paragraph a line")
    pages = parser.add_argument_group("pages")
    for name, title in DETAILS.items():
        meaning = "as it is to be printed; by default today" if name == "date" else f"the {title.lower()}"
        pages.add_argument(f"--{name.replace('_', '-')}", metavar="TEXT", help=meaning)
    pages.add_argument("--paper", type=str.lower, choices=PAPERS, help="by default a4")
    pages.add_argument("--logo", metavar="IMAGE", help="a PNG or JPEG image for the first page")
    pages.add_argument("--template", metavar="FILE", help="a Word file whose styles to use")
    add_black_and_white(pages)


def run(arguments: Namespace) -> None:
    model, given = options.load_model(arguments), vars(arguments)
    folder = options.model_path(arguments.model).parent
    choices: dict[str, Any] = files_beside(model.report, folder, format_of(arguments.output, REPORT_FORMATS))
    sections = [
        sign + name
        for flag, sign in (("sections", ""), ("with", "+"), ("without", "-"))
        for names in given[flag]
        for name in names.split(",")
        if name
    ]
    passed = choices | {name: given[name] for name in _PASSED_ON if given[name] is not None}
    report(model, arguments.output, sections=sections, **passed, **options.variant(arguments))
