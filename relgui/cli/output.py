"""Results as a readable table, as CSV or as JSON; warnings and progress on standard error."""

import csv
import io
import json
import math
import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from relgui.base.errors import ModelError
from relgui.base.numbers import format_number
from relgui.cli.options import output_format
from relgui.formats.text import write_atomically
from relgui.study.measures.catalog import MEASURES
from relgui.study.measures.showing import margin_text
from relgui.study.views.plot_data import Cell, Table

if TYPE_CHECKING:
    from relgui.study.solving import Result

DIGITS = 10


def emit(arguments: Namespace, tables: Sequence[Table], content: Mapping[str, Any], footer: str = "") -> None:
    """Print or write `tables`, or `content` if JSON was asked for. `footer` goes under readable tables."""
    chosen = output_format(arguments)
    if chosen in ("xlsx", "tex"):
        from relgui.reports.tables import table_bytes

        if len(tables) != 1:
            raise ModelError(f"a .{chosen} file takes one table, and this makes {len(tables)}. Ask for less.")
        write_atomically(arguments.output, table_bytes(tables[0], chosen, "Results"))
        return
    if chosen == "json":
        text = json.dumps(json_ready(content), ensure_ascii=False, allow_nan=False) + "\n"
    elif chosen == "csv":
        text = "\n".join(map(_csv, tables))
    else:
        text = "\n".join([*map(aligned, tables), *([footer + "\n"] if footer else [])])
    write(arguments, text)


def emit_result(
    arguments: Namespace, result: "Result", tables: Sequence[Table], more: Mapping[str, Any], footer: str
) -> None:
    """As `emit`, with the result's warnings. Scripts rely on these JSON keys, and on those in `more`."""
    log = result.log
    warn(log.cautions())
    if getattr(arguments, "times", None) and not any(map(_is_curve, result)):
        warn(["--times is not used, since none of these measures changes with time."])
    if output_format(arguments) != "json":
        warn(
            f"{name} is an estimate, within {margin_text(margin)}."
            for name, margin in result.estimates.items()
        )
    content = {
        "measures": result.measures,
        "times": result.times,
        "method": result.method,
        "solvers": log.solvers,
        "warnings": log.warnings,
        "undefined": log.undefined,
        "error_estimates": log.error_estimates,
        "estimates": result.estimates,
    }
    emit(arguments, tables, {**content, **more}, footer)


def _is_curve(name: str) -> bool:
    return name in MEASURES and MEASURES[name].over_time


def write(arguments: Namespace, text: str) -> None:
    if arguments.output:
        # Without a byte-order mark, Excel misreads λ in a CSV file. With one, scripts misread the header.
        needs_mark = arguments.output.suffix.lower() == ".csv" and not text.isascii()
        write_atomically(arguments.output, text.encode("utf-8-sig" if needs_mark else "utf-8"))
    else:
        sys.stdout.write(text)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"relgui: warning: {warning}", file=sys.stderr)


def json_ready(value: Any) -> Any:
    """Infinity as "inf", and an undefined number as null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def aligned(table: Table) -> str:
    lines = [table.columns, *([_readable(cell) for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)


def _readable(cell: Cell) -> str:
    return cell if isinstance(cell, str) else format_number(cell, DIGITS)


def _csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table.columns, *table.rows])
    return text.getvalue()


class ProgressLine:
    """A line on a terminal's standard error, for work that takes more than a second."""

    quiet_seconds = 1.0

    def __init__(self) -> None:
        self.next_update = time.monotonic() + self.quiet_seconds
        self.shown = False

    def __call__(self, fraction: float, activity: str) -> None:
        if time.monotonic() >= self.next_update:
            on_terminal = sys.stderr.isatty()
            self.next_update = time.monotonic() + (0.2 if on_terminal else 5)
            self.shown = on_terminal
            line = f"{activity}: {fraction:.0%}"
            print(line.ljust(50), end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.shown:
            print(" " * 50, end="\r", file=sys.stderr)
