"""What to improve in a system of blocks: the importance of each, and the minimal cut sets."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relgui.base.errors import RelguiError
from relgui.base.numbers import counted, percent
from relgui.base.units import HOURS_A_YEAR
from relgui.model.kinds import kind_of
from relgui.reports.documents.names import Verbatim
from relgui.reports.documents.parts import Part, Picture, Text
from relgui.reports.documents.sections.result_listings import Row, exact_mark, listing_of
from relgui.reports.documents.study import Study
from relgui.reports.figures.plot_figure import plot_figure
from relgui.reports.listings import Listing
from relgui.reports.tables import printed
from relgui.solvers.process import Log
from relgui.study.blocks.api import IMPORTANCES, cutsets
from relgui.study.measures.showing import margin_text
from relgui.study.views.plot_data import Axis, BarChart, Table

MAX_BLOCKS = 40
MAX_CUT_SETS = 25

_BARS = 12
_MEANINGS = (
    "Criticality is the share of the system's downtime that depends on the block. Birnbaum's measure is the "
    "chance that the block decides whether the system works. The risk achievement worth is the factor by "
    "which the unavailability rises with the block failed, and the risk reduction worth that by which it "
    "falls with the block working."
)
_SAVINGS = (
    "Each block is listed with the downtime that would go if it never failed. Blocks that fail together each "
    "count, so the shares can add up to more than 100%."
)
_LAST_COLUMN = " The last column is the share of the system's failures that it sets off."


def importance(study: Study) -> Iterator[Part]:
    if isinstance(found := study.importance, RelguiError):
        study.log.warn(f"the importance of the blocks is left out: {found}")
        return
    study.log.include(found.log)
    ranked = sorted(found, key=lambda name: -round(found[name]["criticality"] or 0, 12))
    keys = sorted(IMPORTANCES, key=lambda key: key != "criticality")
    keys = [key for key in keys if key != "failure_share" or any(own[key] for own in found.values())]
    yield from _savings(
        study, {name: found[name]["criticality"] or 0 for name in ranked[:MAX_BLOCKS]}, found.log
    )
    yield Text(_MEANINGS + _LAST_COLUMN * ("failure_share" in keys))
    bars = {name: share for name in ranked[:_BARS] if (share := found[name]["criticality"])}
    if len(bars) > 1:
        chart = BarChart(Axis("Criticality"), tuple(bars), np.array([*bars.values()]))
        caption = "The blocks on which most of the long-run downtime depends" + _marks(study, found.log)
        yield Picture(caption, partial(plot_figure, chart), study.style)
    rows = [(Verbatim(name), *(found[name][key] for key in keys)) for name in ranked[:MAX_BLOCKS]]
    which = (
        "each block"
        if len(rows) == len(ranked)
        else f"the {len(rows)} most critical of {len(ranked):,} blocks"
    )
    caption = f"Long-run importance of {which}" + _marks(study, found.log)
    yield listing_of(Table(("Block", *(IMPORTANCES[key] for key in keys)), rows), caption)


def _savings(study: Study, shares: dict[str, float], log: Log) -> Iterator[Part]:
    """The criticalities in the terms of those who pay for the plant."""
    kind, down = kind_of(study.variant), study.value("steady_unavailability") or 0
    if kind.is_static() or not 0 < down < 1 or len(shares) < 2:
        return
    labels, alone = kind.block_descriptions(), kind.single_points()
    rows = [
        (
            Verbatim(name),
            Verbatim(labels.get(name, "")),
            printed(share * down * HOURS_A_YEAR, 3),
            percent(share, 3),
            "yes" * (name in alone),
        )
        for name, share in shares.items()
    ]
    yield Text(_SAVINGS)
    columns = ("Block", "Description", "Downtime (h a year)", "Share", "Single point of failure")
    listing = Listing("What to improve first" + _marks(study, log), columns, rows, [2, 3])
    yield listing.with_columns([at for at in range(len(columns)) if any(row[at] for row in rows)])


def cut_sets(study: Study) -> Iterator[Part]:
    try:
        found = cutsets(study.variant, MAX_CUT_SETS)
    except RelguiError as error:
        study.log.warn(f"the cut sets are left out: {error}")
        return
    study.log.include(found.log)
    yield Text(
        "A minimal cut set is a smallest set of blocks whose failure stops the system. "
        f"This system has {counted(found.count, 'such set')}."
    )
    rows: list[Row] = [
        (Verbatim(", ".join(each.blocks)), float(len(each.blocks)), each.probability)
        for each in found.cut_sets
    ]
    if rows:
        which = (
            "The minimal cut sets" if len(rows) == found.count else f"The first {len(rows)} minimal cut sets"
        )
        caption = f"{which}, with the long-run probability that all their blocks are failed"
        yield listing_of(Table(("Blocks", "Size", "Probability"), rows), caption + _marks(study, found.log))


def _marks(study: Study, log: Log) -> str:
    margin = log.margin()
    return exact_mark(study) + (
        "" if margin is None else f". These are estimates, within {margin_text(margin)}"
    )
