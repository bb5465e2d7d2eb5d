"""A report's parts, in a form that is easy to ask about."""

from dataclasses import replace

from relgui.reports.documents.contents import report_of
from relgui.reports.documents.parts import Picture, Text
from relgui.reports.listings import Listing


def contents(model, scenario=None, parameters=None, **choices):
    """The report's text, its tables by caption, and its figures' captions."""
    report, _ = report_of(model, scenario, parameters, settings=replace(model.report, **choices))
    tables = {part.caption.rstrip("."): part for part in report.parts if isinstance(part, Listing)}
    assert all(sum(table.widths(report.page.room)) < report.page.room + 0.1 for table in tables.values())
    text = " ".join(part.text for part in report.parts if isinstance(part, Text))
    return text, tables, [part.caption for part in report.parts if isinstance(part, Picture)]


def headline(tables):
    return {row[0]: tuple(row[1:]) for row in tables["Headline figures"].rows}
