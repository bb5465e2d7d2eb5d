"""Gives each column its role, from its heading and from what it holds."""

from relgui.base.errors import ModelError, choose_from
from relgui.formats.field_data import flags
from relgui.formats.field_data.choices import Choices
from relgui.formats.field_data.dates import is_clock, is_date
from relgui.formats.field_data.grid import Column, Grid, is_quantity
from relgui.formats.field_data.roles import ROLES, plain_words, roles_named, unit_rank
from relgui.formats.importer.values import known_time_unit

_TIMES = ("time", "repair", "lower", "upper", "start", "installed")
_MEND = "Say what each column holds: above the preview, or as in --column {}=time."


def assign_roles(grid: Grid, choices: Choices) -> None:
    """The user's choices come first, then the headings, and last what the remaining columns hold."""
    told = {grid.named(name): role.strip().lower() for name, role in choices.columns.items()}
    role: str | None
    for column, role in told.items():
        if role not in ROLES:
            raise ModelError(f"a column cannot hold '{role}'. {choose_from(role, ROLES)}")
        if role != "ignore" and (other := grid.of(role)):
            raise ModelError(f"{other.title} and {column.title} are both given as '{role}'. Keep one.")
        column.role = role
    free = [column for column in grid.columns if column not in told]
    rivals = []
    for column in sorted(free, key=lambda column: unit_rank(column.heading)):
        if not (role := _by_heading(column)):
            continue
        if not (other := grid.of(role)):
            column.role = role
        elif other not in told and role == "flag" and _flag_merit(column) > _flag_merit(other):
            other.role, column.role = "ignore", role
        elif other not in told and role in (*_TIMES, "end"):
            rivals.append((other, column))
    _by_content(grid, [c for c in free if c.role == "ignore" and all(c is not rival for _, rival in rivals)])
    _settle(grid, told)
    for first, second in rivals:
        if first.role != "ignore":
            mend = _MEND.replace("time", first.role).format(second.number)
            raise ModelError(f"both {first.title} and {second.title} could be the times to use. {mend}")


def _flag_merit(column: Column) -> tuple[bool, bool]:
    return flags.is_events(column), flags.is_flag(column)


def _by_heading(column: Column) -> str | None:
    named = roles_named(column.heading)
    if column.mostly(is_date):
        # "Down time" and "failure time" are moments here, and "repair date" is the end.
        moments = {"repair": "end", "failed": "start", "lower": "start", "upper": "end"}
        words = plain_words(column.heading).split()
        named = ["start"] if {"down", "downtime", "outage"} & set(words) and "end" not in named else named
        named = ["end"] if "up" in words else named
        return next((r for n in named if (r := moments.get(n, n)) in ("start", "end", "installed")), None)
    if not column.distinct:
        return next((role for role in named if role in ("end", "upper")), None)
    if column.mostly(known_time_unit) and not flags.is_flag(column) and max(map(len, column.distinct)) > 1:
        return "time_unit"
    if named[:1] in (["start"], ["end"]) and column.mostly(lambda c: is_clock(c) or c.endswith(" hours")):
        return f"{named[0]}_clock"
    if column.mostly(is_quantity):
        if flags.is_flag(column) and {"flag", "failed", "survived"} & set(named) and "count" not in named:
            is_counts = column.heading.lower().endswith(("failures", "suspensions", "survivors"))
            return named[0] if is_counts else "flag"
        return next((role for role in named if role != "time_unit"), None)
    if {"flag", "failed", "survived"} & set(named) and ("flag" in named or any(_flag_merit(column))):
        return "flag"
    if named[:1] in (["time"], ["repair"]) and column.mostly(lambda cell: cell[0].isdigit()):
        return named[0]
    return next((role for role in named if role in ("unit", "time_unit")), None)


def _by_content(grid: Grid, free: list[Column]) -> None:
    def take(role: str, columns: list[Column]) -> None:
        if columns and not grid.of(role):
            columns[0].role = role
            free.remove(columns[0])

    take("flag", [column for column in free if flags.is_events(column)])
    take("start", [column for column in free if column.mostly(is_date)])
    if not (grid.of("repair") or grid.of("time")):
        take("end", [column for column in free if column.mostly(is_date)])
    if not ((start := grid.of("start")) and start.mostly(is_date)) or grid.of("installed"):
        marks = [c for c in free if flags.is_flag(c) and len(set(c.cells)) > 1]
        take("flag", marks or [column for column in free if flags.mentions_censoring(column)])
    numeric = [column for column in free if column.mostly(is_quantity) and not _numbers_the_rows(column)]
    if not any(map(grid.of, (*_TIMES, "failed", "survived"))):
        if len(numeric) > 1:
            raise ModelError(f"several columns hold numbers. {_MEND.format(numeric[0].number)}")
        lone = grid.columns if len(grid.columns) == 1 and grid.columns[0] in free else []
        take("time", numeric or lone)
    if grid.of("start") and not grid.of("unit"):
        # A unit fails more than once, and a work order does not. Its number says nothing.
        texts = [
            c for c in free if c.distinct and not c.mostly(is_date) and c.number == grid.columns[0].number
        ]
        take("unit", [column for column in texts if len(column.distinct) < len(column.cells)])


def _numbers_the_rows(column: Column) -> bool:
    first = column.cells[:50]
    return any(first == [str(start + n) for n in range(len(first))] for start in (0, 1)) and len(first) > 2


def _settle(grid: Grid, told: dict[Column, str]) -> None:
    """Some words mean one thing in a log, and another in a list of lives."""

    def turn(changes: dict[str, str]) -> None:
        for column in grid.columns:
            new = changes.get(column.role)
            if new and column not in told and (new == "ignore" or not grid.of(new)):
                column.role = new

    flag, start, time = grid.of("flag"), grid.of("start"), grid.of("time")
    if flag and flags.is_events(flag) and not grid.of("end"):
        turn({"time": "start"})
    elif grid.of("installed") and (time or grid.of("repair")):
        turn({"installed": "ignore", "start": "ignore", "end": "ignore"})
    elif grid.of("installed") and not (start and grid.of("end")):
        turn({"start": "end"})
    elif start and grid.of("end"):
        if grid.of("count") and not grid.of("unit") and not start.mostly(is_date):
            turn({"start": "lower", "end": "upper"})
        elif flag and flag not in told and flags.marks_lives(flag):
            turn({"start": "installed"})
        elif flag and start not in told and {"failed", "survived"} & set(roles_named(flag.heading)):
            mend = _MEND.replace("time", "installed").format(start.number)
            raise ModelError(
                f"with {flag.title} beside it, {start.title} may start a life or an outage. {mend}"
            )
        else:
            turn(dict.fromkeys(("installed", "time", "repair", "flag", "count", "failed"), "ignore"))
    elif start and time and not grid.of("repair"):
        is_life = flag or not {"duration", "dauer", "duree", "duracion"} & set(
            plain_words(time.heading).split()
        )
        turn({"start": "ignore"} if is_life else {"time": "repair"})
    elif start and time:
        turn({"start": "ignore"})
    if not any(map(grid.of, ("start", "installed"))):
        turn({"unit": "ignore", "end": "ignore"} if any(map(grid.of, _TIMES)) else {"end": "time"})
        if not grid.of("survived") and (failed := grid.of("failed")):
            turn({"failed": "flag" if any(map(grid.of, _TIMES)) and flags.is_flag(failed) else "time"})
    elif grid.of("start") and grid.of("repair"):
        turn({"flag": "ignore", "count": "ignore"})
