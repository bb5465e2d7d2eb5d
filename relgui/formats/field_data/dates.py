"""Dates and times of day, in any usual spelling, as seconds since 1970."""

import contextlib
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from relgui.base.errors import ModelError
from relgui.formats.field_data.choices import question
from relgui.formats.importer.words import by_word

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DAY = 86_400

_EPOCH = datetime(1970, 1, 1)
_MONTHS = by_word(
    {
        1: "jan, ene, gen", 2: "feb, fev", 3: "mar, mrz, maa, mrt", 4: "apr, avr, abr",
        5: "may, mai, mag, mei", 6: "jun, juin, giu", 7: "jul, juil, lug", 8: "aug, aou, ago", 9: "sep, set",
        10: "oct, okt, ott, out", 11: "nov", 12: "dec, dez, dic",
    }
)  # fmt: skip
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?(?: ?uhr)? ?(?P<zone>z|utc|gmt)? ?(?P<offset>[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_PLAIN_CLOCK = re.compile(r"(?:[01]\d|2[0-3])(?::[0-5]\d){1,2}")
_NUMERIC = re.compile(
    r"(\d{1,4}) ?([-/.年]) ?(\d\d?) ?(?:\2|月) ?(\d{1,4})[.日]?|((?:19|20)\d\d)(\d\d)(\d\d)"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)(?:[a-z]*(?:day|tag))?\.?,? ")


def is_clock(text: str) -> bool:
    return bool(_CLOCK.match(text))


def is_date(text: str) -> bool:
    day, _ = _day_and_clock(text)
    return (
        len(text) < 60 and not day.isdigit() and any(_days(day, order) is not None for order in DATE_ORDERS)
    )


@lru_cache(maxsize=DAY)
def clock_seconds(text: str) -> float:
    """A time of day. A workbook gives one as a count of hours."""
    if _PLAIN_CLOCK.fullmatch(text):  # The usual spelling takes the quick way.
        return int(text[:2]) * 3600 + int(text[3:5]) * 60 + int(text[6:] or 0)
    if text.endswith("hours") and (hours := re.fullmatch(r"([\d.e-]+) hours", text)):
        return round(float(hours[1]) * 3600, 3)
    if not (clock := _CLOCK.match(text)):
        raise ModelError(f"'{text[:40]}' is not a time of day. Write it as 14:30.")
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if hour > (12 if clock["half"] else 24) or minute > 59 or second >= 61:
        raise ModelError(f"there is no time of day {text}. Mend it.")
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "p")
    if offset := (clock["offset"] or "").replace(":", ""):
        minute -= int(offset[:3]) * 60 + int(offset[0] + (offset[3:] or "0"))
    return hour * 3600 + minute * 60 + second


def seconds(text: str, order: str) -> float:
    if text[4:5] == "-" == text[7:8]:  # The usual spelling takes the quick way.
        with contextlib.suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return moment.timestamp() if moment.tzinfo else (moment - _EPOCH).total_seconds()
    day, clock = _day_and_clock(text)
    if (days := _days(day, order)) is None:
        raise ModelError(
            f"'{text[:40]}' is not a date, read {DATE_ORDERS[order]}. Write it as 2024-03-31 14:30."
        )
    return days * DAY + (clock_seconds(clock) if clock else 0)


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text))


def date_text(moment: float) -> str:
    return (_EPOCH + timedelta(seconds=round(moment))).isoformat(" ", "minutes").removesuffix(" 00:00")


def order_of(texts: Iterable[str]) -> tuple[str, bool]:
    """The order of day and month that the dates allow, and whether any of them depends on it."""
    one_an_hour = {text.partition(":")[0]: text for text in texts if not text[:4].isdigit()}
    days = {_day_and_clock(text)[0] for text in one_an_hour.values()}
    days = {_WEEKDAY.sub("", day.lower()) for day in days}
    days = {day for day in days if _NUMERIC.fullmatch(day)}
    if not days:
        return "dmy", False
    sample = min(days)
    # Nobody writes the month first with points, or a short year first with anything but dashes.
    orders = ["dmy", *["mdy"] * ("." not in sample), *["ymd"] * ("-" in sample)]
    faults = {order: sum(_days(day, order) is None for day in days) for order in orders}
    best = [order for order in orders if faults[order] == min(faults.values())]
    for day in sorted(days):
        readings = {order: count for order in best if (count := _days(day, order)) is not None}
        if len(set(readings.values())) > 1:
            spelled = {order: _EPOCH + timedelta(count) for order, count in readings.items()}
            answers = {order: f"{moment.day} {moment:%B %Y}" for order, moment in spelled.items()}
            raise question("date_order", f"Which date is {day}?", answers)
    return best[0], True


def _day_and_clock(text: str) -> tuple[str, str]:
    day, _, rest = text.partition(" ")
    if day[-1:].isdigit() and ":" in rest[1:3]:  # Spares a long log the search.
        return day, rest
    if clock := _CLOCK.search(text):
        return re.sub(r"(?:T|,? at|,| -)$", "", text[: clock.start()].rstrip()), clock[0]
    return text, ""


@lru_cache(maxsize=50_000)
def _days(text: str, order: str) -> int | None:
    """Since 1970, or None if that is no date."""
    text = _WEEKDAY.sub("", text.lower())
    if numeric := _NUMERIC.fullmatch(text):
        numbers = list(numeric.group(1, 3, 4) if numeric[1] else numeric.group(5, 6, 7))
        parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    else:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        words = re.findall("[a-z]+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b", " ", plain))
        numbers = re.findall(r"\d+", plain)
        if len(words) != 1 or len(numbers) != 2:
            return None
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        parts = {"d": day, "m": str(_MONTHS.get(words[0][:4]) or _MONTHS.get(words[0][:3], 0)), "y": year}
    if len(parts["y"]) not in (2, 4) or len(parts["d"]) > 2:
        return None
    century = 0 if len(parts["y"]) == 4 else 1900 if int(parts["y"]) > 68 else 2000
    try:
        return (date(century + int(parts["y"]), int(parts["m"]), int(parts["d"])) - _EPOCH.date()).days
    except ValueError:
        return None
