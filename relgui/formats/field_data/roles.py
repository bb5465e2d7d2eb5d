"""What a column of field data can hold, and the words that people head it with."""

import re
import unicodedata
from typing import NamedTuple

from relgui.base.units import TimeUnit
from relgui.formats.importer.values import known_time_unit


class Role(NamedTuple):
    title: str
    words: str = ""


# A heading takes the first role here of which it holds a word, so "repair start time" is a start.
ROLES = {
    "time_unit": Role("Unit of time", "time unit, unit of time, uom, unit of measure, zeiteinheit"),
    "lower": Role("Ended after", "lower, left, low, lo, last inspected, last inspection, last good, lb"),
    "upper": Role("Ended before", "upper, right, high, hi, ub"),
    "installed": Role("Put in service", "installed, install, installation, commissioned, einbau"),
    "end": Role(
        "End",
        "end, ended, to, until, finish, finished, restored, restoration, repaired, resolved, closed, fixed, "
        "completed, completion, returned, return, back, up, restart, restarted, recovered, removed, removal, "
        "ende, bis, storungsende, ausfallende, ausbau, fin, hasta, fine",
    ),
    "start": Role(
        "Start of outage",
        "start, started, begin, began, from, down, opened, reported, occurred, tripped, trip, stopped, "
        "beginn, von, anfang, storungsbeginn, ausfallbeginn, debut, inicio, desde, inizio",
    ),
    "start_clock": Role("Start, time of day"),
    "end_clock": Role("End, time of day"),
    "repair": Role(
        "Repair time",
        "repair, repairs, ttr, mttr, downtime, outage, reparaturzeit, reparaturdauer, ausfalldauer, "
        "stillstand, reparation, reparacion",
    ),
    "time": Role(
        "Life",
        "time, times, life, lives, lifetime, ttf, tbf, uptime, runtime, age, duration, t, cycles, "
        "kilocycles, megacycles, miles, mileage, km, distance, date, timestamp, datetime, zeit, dauer, "
        "lebensdauer, laufzeit, betriebsstunden, datum, temps, duree, tiempo, duracion, fecha",
    ),
    "survived": Role(
        "Survivors", "censored, suspended, suspension, suspensions, survived, survivors, running, zensiert"
    ),
    "failed": Role(
        "Failures", "failed, failure, failures, fail, ausfall, ausgefallen, ausfalle, panne, fallo"
    ),
    "count": Role(
        "Count",
        "count, counts, quantity, qty, n, freq, frequency, weight, number, anzahl, menge, nombre, cantidad",
    ),
    "flag": Role(
        "Failed or censored",
        "status, state, event, flag, censor, censoring, cens, f s, f or s, outcome, result, observed, delta, "
        "indicator, zustand, ereignis, etat, statut, estado",
    ),
    "unit": Role(
        "Unit",
        "unit, equipment, asset, tag, functional location, machine, node, server, device, serial, system, "
        "component, item, pump, turbine, vehicle, name, anlage, aggregat, maschine, einheit, pumpe, "
        "equipement, equipo, location, id",
    ),
    "ignore": Role("Not used"),
}  # fmt: skip
# Phrases whose single words would mislead.
_PHRASES = {
    r"\b(time|hours|days|cycles|miles) (to|until|between) (failures?|fail|event)\b": r"\1 life",
    r"\b(time|hours|days) to (repair|restore)\b|\bdown (time|hours|days|duration)\b": "repair",
    r"\bup time\b|\bstate end time\b": "life",
    r"\bnumber (in state|of (units|items))\b": "count",
    r"\bright censor": "censor",
    r"\b(unit|equipment|asset|serial|tag|machine|item|pump) (number|no)\b": r"\1",
    r"\b(order|wo|ticket|notification|event|outage|failure|fault|record|row) (number|no|id|mode|code|cause)\b"
    r"|.*\b(cost|costs|price|description|comment|remarks?)\b.*": "",
}
_WORDS = {name: [f" {word} " for word in role.words.split(", ") if word] for name, role in ROLES.items()}


def plain_words(heading: str) -> str:
    """In lower case, without accents or signs, and with `startTime` as two words."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])).lower()
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c))))


def roles_named(heading: str) -> list[str]:
    """The roles that a heading could mean, the likeliest first."""
    words = plain_words(heading)
    for phrase, meaning in _PHRASES.items():
        words = re.sub(phrase, meaning, words)
    found = [name for name, known in _WORDS.items() if any(word in f" {words} " for word in known)]
    if words and unit_in(heading) and not {"time", "repair"} & set(found):
        found.insert(sum(list(ROLES).index(name) < list(ROLES).index("time") for name in found), "time")
    return found


def unit_rank(heading: str) -> int:
    """Of several columns that could name the unit, "equipment" is taken before "id"."""
    words = f" {plain_words(heading)} "
    return next((rank for rank, word in enumerate(_WORDS["unit"]) if word in words), len(_WORDS["unit"]))


def unit_in(heading: str) -> TimeUnit | None:
    """As in "Life (h)", "hours" or "ttf_days". A lone letter counts only as the last word, after others."""
    words = plain_words(heading).replace("betriebsstunden", "stunden").split()
    if re.search(r"\b(f s|f or s|s f|s n|ms)\b|\bd+ m+ y+\b|\bm+ d+ y+\b", " ".join(words)):
        return None
    last = [word for word in words[1:][-1:] if word in "shd" or re.search(rf"[(\[]{word}[)\]]", heading)]
    named = [word for word in words if len(word) > 1 and word not in ("as", "an", "ss", "tag")]
    return next(filter(None, map(known_time_unit, [*last, *named, *(["h"] if words == ["h"] else [])])), None)


def multiplier_in(heading: str) -> float:
    """As in "Life (1000 h)" or "thousands of hours"."""
    match = re.search(r"(?<![\d.,])1[ ,.]?0{2,}(?![\d.,])|thousand|hundred", heading.lower())
    if not match or not unit_in(heading):
        return 1
    return {"thousand": 1000, "hundred": 100}.get(match[0]) or float(re.sub(r"\D", "", match[0]))
