"""One sample and one log, saved as people save them."""

import math
from datetime import datetime, time, timedelta

import openpyxl
import pytest

import relgui
from relgui.formats.field_data.choices import Choices, Question
from relgui.formats.field_data.reading import examine

INF = math.inf
LIVES = [(120.5, 120.5, 1), (340, INF, 2), (1560, 1560, 1)]


def read(text, encoding="utf-8", **choices):
    return examine(text.replace("|", "\n").encode(encoding), "", Choices(**choices), "exponential")


def rows(examined, sample="life"):
    assert examined.error is None
    lives = examined.result[sample].lives
    return list(zip(lives.lower, lives.upper, lives.count, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "hours,status,count|120.5,F,1|340,S,2|1560,F,1",
        "Pump lives|Exported 2024-03-01||Time (h)\tState|"
        "120.5\tFailed|340\tSuspended|340\tsuspended|1560\tFailed",
        "Laufzeit;Ausfall;Anzahl|120,5;ja;1|340;nein;2|1.560;ja;1",
        'life,censored,qty|120.5,0,1|340,1,2|"1,560",0,1|Total,,4',
        "time,failed,n|120.5,1,1|340,0,2|1560,1,1",
        "120.5|340+|>340|1560",
        "Durée|120,5|340+|340+|1 560",
        "120.5 F|340 S|340 S|1560 F",
        "lower,upper,count|120.5,120.5,1|340,,2|1560,1560,1",
        "failures,suspensions|120.5,340|1560,340",
        "hours,failures,suspensions|120.5,1,0|340,0,2|1560,1,0",
        "Life,Status|120:30,F|14 d 4 h,S|340 h,S|65 days,F",
    ],
)
def test_lives_in_any_spelling(text):
    assert rows(read(text)) == LIVES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding(encoding):
    assert (
        rows(read("Durée;État\r|120,5;Défaillance\r|340;Censuré\r|340;Censuré\r|1560;Panne", encoding))
        == LIVES
    )


def test_left_and_interval_flags():
    text = "lower,upper,event|2,2,Left|2,5,Interval|6,6,Right"
    assert rows(read(text)) == [(0, 2, 1), (2, 5, 1), (6, INF, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "unit,start,end|A,2024-03-13 08:00,2024-03-13 14:30|A,2024-03-15 14:30,2024-03-16 00:30",
        "Anlage;Beginn;Ende|A;13.03.2024 08:00;13.03.2024 14:30|a;15.03.24 14:30;16.03.24 00:30",
        "WO number,Asset,Down,Up|71,A,3/13/2024 8:00 AM,3/13/2024 2:30 PM|"
        "72,A,3/15/2024 2:30 PM,3/16/2024 12:30 AM",
        "tag,from,to|A,13 Mar 2024 08:00,13 Mar 2024 14:30|A,15-MAR-24 14:30,16-MAR-24 00:30",
        "unit,start,end|A,2024-03-13T08:00Z,2024-03-13T15:30+01:00|A,2024-03-15T14:30Z,2024-03-16T00:30Z",
        "unit,start,downtime (min)|A,2024-03-13 08:00,390|A,2024-03-15 14:30,600",
        "unit,start date,start time,end date,end time|A,2024-03-13,08:00,2024-03-13,14:30|"
        "A,2024-03-15,14:30,2024-03-16,00:30",
        "unit,date,start,end|Count room,2024-03-13,08:00,14:30|Count room,2024-03-15,14:30,00:30",
        "unit,start,end,status|A,2024-03-13 08:00,2024-03-13 14:30,Completed|"
        "A,2024-03-15 14:30,2024-03-16 00:30,Completed|A,2024-04-01 08:00,,Ongoing",
        "node,time,event|A,2024-03-13 08:00,fault_start|A,2024-03-13 14:30,fault_end|"
        "A,2024-03-15 14:30,fault_start|A,2024-03-16 00:30,fault_end",
    ],
)
def test_a_log_in_any_spelling(text):
    examined = read(text, start="2024-03-13", end="2024-03-16")
    assert rows(examined) == [(8, 8, 1), (23.5, INF, 1), (48, 48, 1)]
    assert rows(examined, "repair") == [(6.5, 6.5, 1), (10, 10, 1)]


@pytest.mark.parametrize(
    ("text", "name", "means"),
    [
        ("hours,status|10,1|20,0|60,1", "failed", {"1": 45, "0": 90}),
        ("hours,censor|10,1|20,0|60,1", "failed", {"1": 45, "0": 90}),
        ("hours;status|1,200;F|2,400;F", "decimal", {".": 1800, ",": 1.8}),
        ("installed,removed|01/02/2023,01/03/2023", "date_order", {"dmy": 28 * 24, "mdy": 24}),
        ("installed,removed|Mon 01/02/2023,Tue 01/03/2023", "date_order", {"dmy": 28 * 24, "mdy": 24}),
        ("start,end|45000,45001|45011,45012", "time_unit", {"d": 10, "h": 10}),
    ],
)
def test_what_can_be_read_in_two_ways_is_asked(text, name, means):
    asked = read(text)
    assert isinstance(asked.error, Question) and asked.error.name == name and asked.columns
    found = {
        answer: read(text, **{name: answer}).result.fits["exponential"].mean for answer in asked.error.answers
    }
    assert found == pytest.approx(means)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "no times"),
        ("hours|10|abc|30", "3, 'hours'.*not a time"),
        ("hours|10|-5|30", "3, 'hours'.*negative"),
        ("hours,count|10,1.5|20,1", "2, 'count'.*no count"),
        ("lower,upper|5,3|1,2", "2, 'upper'.*below"),
        ("a,b|10,21|30,45", "several columns"),
        ("unit,start,end|A,2024-03-13,2024-03-12", "2, 'end'.*ends before"),
        ("unit,start,end|A,2024-02-01,2024-02-02|A,2024-02-30,2024-03-12", "3, 'start'.*not a date"),
        ("start,end,failed|0,100,1|0,200,0", "a life or an outage"),
        ('[{"hours": 1}]', "JSON"),
    ],
)
def test_a_fault_is_named_with_its_place(text, fault):
    with pytest.raises(relgui.ModelError, match=fault):
        relgui.fit(text.replace("|", "\n") + "\n")


def test_a_date_that_stands_for_never_leaves_the_outage_open():
    examined = read("unit,start,end|A,2024-03-13,9999-12-31|B,2024-03-14,2024-03-15")
    assert rows(examined, "repair") == [(24, 24, 1), (48, INF, 1)]


def test_dates_of_failure_alone_give_lives_and_no_repair():
    examined = read("Failure date|2024-03-13|2024-03-14|2024-03-17")
    assert rows(examined) == [(24, 24, 1), (72, 72, 1)] and list(examined.result.rankings) == ["life"]
    assert "from failure to failure" in examined.result.warnings[1]


def test_planned_stops_in_a_log_are_pointed_out():
    text = "unit,start,end,type|A,1,2,Planned|A,5,6,Breakdown|A,9,10,Breakdown"
    assert "'Planned' in 'type'" in read(text).result.warnings[-1]
    assert "Planned" not in str(read(text, only={"type": "Breakdown"}).result.warnings)


def test_columns_and_rows_can_be_chosen():
    text = "a,b,Type|10,21,Breakdown|30,45,Planned|50,60,breakdown"
    examined = read(text, columns={"b": "repair", "1": "ignore"}, only={"type": "Breakdown"})
    assert rows(examined, "repair") == [(21, 21, 1), (60, 60, 1)]
    assert "Only the 2 of 3 rows" in examined.result.notes[0]


def test_a_workbook_with_real_dates_and_a_sheet_of_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["See the next sheet"])
    sheet = book.create_sheet("Log")
    sheet.append(["Unit", "Start", "Downtime"])
    sheet.append(["A", datetime(2024, 3, 1, 8), time(6, 30)])
    sheet.append(["A", datetime(2024, 3, 3, 14, 30), timedelta(hours=30)])
    book.save(tmp_path / "log.xlsx")
    result = relgui.fit(tmp_path / "log.xlsx", "exponential")
    assert list(result["life"].lives.lower) == pytest.approx([48])
    assert list(result["repair"].lives.lower) == pytest.approx([6.5, 30])
