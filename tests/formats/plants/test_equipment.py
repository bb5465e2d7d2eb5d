import io
from datetime import timedelta

import openpyxl
import pytest

from relgui import ModelError
from relgui.model.blocks.tree import walk
from relgui.model.elements import Group, SameAs
from tests.formats.helpers import draft_of, told

LIST = """Tag,Parent,MTBF (h),MTTR (h),Quantity,Needed
Inlet,,50000,8,1,1
Trains,,,,,1
Train A,Trains,,,,
P-1,Train A,4380,24,3,2
Supply,Train A,8760,2,,
Train B,Trains,,,,
P-2,Train B,4380,24,,
Supply,Train B,,,,
"""
PLANT = [
    (1, "Inlet", 1, 1, 50000, 8),
    (1, "Trains", 1),
    (2, "Train A", None),
    (3, "P-1", 3, 2, 4380, 24),
    (3, "Supply", 1, 1, 8760, 2),
    (2, "Train B", None),
    (3, "P-2", 1, 1, 4380, 24),
    (3, "Supply"),
]


def outline(draft):
    """Each entry's depth and name, and then its counts and its mean times in the model's unit."""
    scope, rows = draft.settings.scope(), []
    for path, member in walk(draft.settings.system):
        if isinstance(member, SameAs | Group):
            rest = (member.needed,) if isinstance(member, Group) else ()
        else:
            means = (round(1 / scope.rate(rate), 8) for rate in (member.failure, member.repair) if rate)
            rest = member.units, member.needed, *means
        rows.append((len(path), member.name, *rest))
    return rows


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        f"```csv\n{LIST}```\n",
        LIST.replace(",", "\t").replace("50000", "50,000").replace("\n", "\r\n"),
        "Plant list, rev. 3\n\n" + LIST.replace(",", ";").replace("50000", "50.000").replace(";8;", ";8,0;"),
        LIST.replace(" (h)", "").replace("Needed\n", "Needed\n,,[h],[hours],,\n") + "Total,,,,5,\n",
        LIST.replace(" (h)", "").replace("4380,24", "0.5 years,1 day").replace(",3,2", ",,2oo3"),
        LIST.replace("Tag,Parent", "Equipment No.,Parent tag").replace("Quantity,Needed", "Qty,No. required"),
        LIST.replace(",3,2", ",3 x 50%,").replace("P-2,Train B", "P-2,TRAIN B").replace("1,1\n", "-,-\n"),
        LIST.replace(",3,2", ",3,N+1").replace("Train B,,,,", "Train B,8760,2,,"),
        LIST.replace("Trains,,,,,1", "Trains,,,,2,1"),
        LIST.replace("MTBF (h)", "Failure rate (1/yr)").replace("50000", "0.1752").replace("4380", "2")
        .replace("8760", "1"),
        LIST.replace("MTBF (h),MTTR (h)", "Failure,Repair").replace("50000,8", "20000 FIT,8 h")
        .replace("4380,24", "2/yr,1 day").replace("8760,2", "1 per year,0.5/h"),
    ],
)  # fmt: skip
def test_a_list_as_people_save_it(text):
    draft = draft_of(text, "pasted")
    assert outline(draft) == PLANT
    assert draft.settings.system.fails_while_down
    assert not draft.gaps()


def test_a_workbook_with_merged_parents_and_formatted_cells():
    book = openpyxl.Workbook()
    for row in (
        ["Group", "Item", "MTBF", "MTTR"],
        ["Line", "A", 2, timedelta(hours=30)],
        [None, "B", 1000, 4],
    ):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active["C2"].number_format = '0" years"'
    book.save(stream := io.BytesIO())
    draft = draft_of(stream.getvalue(), "list.xlsx")
    assert outline(draft) == [(1, "Line", None), (2, "A", 1, 1, 17520, 30), (2, "B", 1, 1, 1000, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "ID;Equipment name;Parent ID;MTBF;No. of units;Required\n"
        "1;Pumps;;;;1\n2;A;1;5 y;1;\n3;B;1;43,800 h;1;",
        "Level;Item;MTBF (years);Failures;Capacity (kW);k\n1;Pumps;;;;1\n2;A;5;3;90;\n2;B;5;1;90;",
    ],
)
def test_a_hierarchy_by_ids_or_by_levels(text):
    assert outline(draft_of(text)) == [(1, "Pumps", 1), (2, "A", 1, 1, 43800), (2, "B", 1, 1, 43800)]


def test_times_without_a_unit_are_in_the_one_that_is_asked_for():
    draft = draft_of("tag,mtbf,mttr (days)\nA,5,73\n", time_unit="year")
    assert outline(draft) == [(1, "A", 1, 1, 5, 0.2)]
    assert "times count in years: mtbf" in told(draft)


def test_a_group_with_a_quantity_is_copied():
    draft = draft_of("tag,parent,mtbf,qty,needed\nTrain,,,2,1\nPump,Train,100,,\n")
    names = [row[1] for row in outline(draft)]
    assert names == ["Train", "Train #1", "Pump", "Train #2", "Pump #2"]


def test_one_name_with_data_in_two_places_is_two_blocks_unless_it_is_a_tag():
    rows = ",parent,mtbf\nPump,A,100\nPump,B,100\n"
    assert len(draft_of("component" + rows).blocks()) == 2
    assert len(draft_of("tag" + rows).blocks()) == 1


def test_gaps_and_guesses_are_told():
    text = told(draft_of("tag,mtbf,mttr,qty,vendor\nA,n/a,8,1,X\nB,100,,2,Y\n"))
    for words in ("no failure data yet: A", "never repaired: B", "units are needed: B", "not read: vendor"):
        assert words in text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LIST.replace(",3,2", ",2,3"), "line 5: 3 units are needed"),
        (LIST.replace(",3,2", ",3,02-Mar"), "line 5: '02-Mar' under 'Needed' is no count"),
        (LIST.replace("P-2,Train B", "P-2,Trian B").replace("Supply,Train B,,,,", ""), "mean 'Train B'"),
        (LIST.replace("Train B,,,,", "Train B,5,2,,"), "line 9: 'Supply' has other data on line 6"),
        (LIST.replace("Trains,,,,,1", "Trains,Train A,,,,1"), "circle"),
        (LIST.replace("MTBF (h)", "MTBF (cycles)"), "'cycles' is no unit"),
        (LIST.replace("50000", "50,000"), "more cells than the header"),
        (LIST.replace("50000,8", "50000,0"), "line 2: 'MTTR .h.' is 0"),
        ("tag,mtbf,failure rate (FIT)\nA,1000,5\n", "disagree"),
        ("tag,failure,repair\nA,0.001,8\n", "8 under 'repair' may be a rate or a mean time"),
        ("tag,parent,mtbf,qty\nTrain,,,2\nPump,Train,1,\nMotor,Train,2,\n", "its members, or copies"),
        ("tag,parent,mtbf,qty\nT,,,999999\nP,T,1,\n", "limit"),
    ],
)
def test_a_refusal_names_the_row(text, cause):
    with pytest.raises(ModelError, match=cause):
        draft_of(text)


@pytest.mark.parametrize("heading", ["Description", "Equipment name", "Service", "Item description"])
def test_a_register_keeps_its_title_and_what_each_tag_is(heading):
    draft = draft_of(
        f"Millbrook works\nRegister, rev. C\nTag No.\t{heading}\tSystem\tMTBF (years)\tMTTR (hrs)\n"
        "P-101\tRaw water pump\tIntake\t1\t24\nFT-101\t-\tIntake\t12\t1\n"
    )
    assert (draft.settings.title, draft.settings.source) == ("Millbrook works", "Register, rev. C")
    assert [(b.name, b.description, b.failure, b.repair) for b in draft.blocks()] == [
        ("P-101", "Raw water pump", "1 year", "24 hours"),
        ("FT-101", None, "12 years", "1 hour"),
    ]
    assert "not read" not in " ".join(draft.notices)


def test_a_description_is_the_name_where_there_is_no_tag():
    draft = draft_of("Here is the list:\nDescription,MTBF (h),MTTR (h)\nPump,100,2\n")
    assert (draft.settings.title, [(b.name, b.description) for b in draft.blocks()]) == ("", [("Pump", None)])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Duty,Standby", "2,1"),
        ("No. installed,No. duty", "3,2"),
        ("Installed,Required to run", "3,2"),
        ("Total qty,Min. required", "3,2"),
        ("Qty,Running,Standby", "3,2,1"),
        ("Qty,Duty,Needed", "3,50,2"),
    ],
)
def test_two_out_of_three_in_a_plant_engineers_words(headings, cells):
    draft = draft_of(f"Tag,{headings},MTBF (h),MTTR (h)\nP-1,{cells},8000,24\n")
    assert outline(draft) == [(1, "P-1", 3, 2, 8000, 24)]


def test_a_duty_that_is_no_count_is_not_read_and_counts_must_add_up():
    draft = draft_of("Tag,Duty,MTBF (h),MTTR (h)\nP-1,450,8000,24\n")
    assert "These columns were not read: Duty." in draft.notices
    with pytest.raises(ModelError, match="line 4: 'tbc' under 'Duty' is no count"):
        draft_of("Tag,Duty,Standby,MTBF (h)\nP-1,2,1,80\nP-2,1,1,80\nP-3,tbc,1,80\n")
    with pytest.raises(ModelError, match="add up to 3, but the quantity is 4"):
        draft_of("Tag,Qty,Duty,Standby,MTBF (h),MTTR (h)\nP-1,4,2,1,8000,24\n")


def test_headings_between_the_rows_become_groups():
    draft = draft_of(
        "Tag,Description,MTBF (h),MTTR (h)\nINTAKE\nP-1,Pump,80,2\nP-2\nP-3,Pump,80,2\n"
        "Filters\nF-1,Filter,90,3\n"
    )
    assert [row[:2] for row in outline(draft)] == [
        (1, "INTAKE"), (2, "P-1"), (2, "P-2"), (2, "P-3"), (1, "Filters"), (2, "F-1"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("cells", "counts"), [(",1+1", (2, 1)), ("3,2 + 1", (3, 2)), ("2,2N", (2, 1)), ("4,2N", (4, 2))]
)
def test_redundancy_as_data_centres_write_it(cells, counts):
    draft = draft_of(f"Tag,Qty,Redundancy,Failures/yr\nUPS,{cells},2\n")
    assert outline(draft) == [(1, "UPS", *counts, 4380)]


@pytest.mark.parametrize("heading", ["Redundancy", "Quantity"])
def test_lettered_rows_that_repeat_their_redundancy_are_its_units(heading):
    rows = "".join(f"{tag},2x100%,8000\n" for tag in ("P-1A", "P-1B", "P-2", "P-3"))
    draft = draft_of(f"Tag,{heading},MTBF (h)\n{rows}")
    assert outline(draft) == [
        (1, "P-1A / P-1B", 1),
        (2, "P-1A", 1, 1, 8000),
        (2, "P-1B", 1, 1, 8000),
        (1, "P-2", 2, 1, 8000),
        (1, "P-3", 2, 1, 8000),
    ]
    assert "became one group" in told(draft)


@pytest.mark.parametrize("own", ["", "1oo2"])
def test_lettered_groups_keep_their_own_redundancy(own):
    rows = "".join(f"{side}-1{unit},Side {side},{own},80\n" for side in "AB" for unit in "AB")
    assert outline(draft_of(f"Tag,Parent,Voting,MTBF (h)\nSide A,,1oo2,\nSide B,,1oo2,\n{rows}")) == [
        (1, "Side A", 1),
        (2, "A-1A", 1, 1, 80),
        (2, "A-1B", 1, 1, 80),
        (1, "Side B", 1),
        (2, "B-1A", 1, 1, 80),
        (2, "B-1B", 1, 1, 80),
    ]


def test_rows_under_one_merged_redundancy_are_its_units():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Component", "MTBF (h)", "Voting"], ["Electric", 8000, "1oo2"], ["Diesel", 500]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save(stream)
    assert outline(draft_of(stream.getvalue(), "plant.xlsx")) == [
        (1, "Electric / Diesel", 1),
        (2, "Electric", 1, 1, 8000),
        (2, "Diesel", 1, 1, 500),
    ]


@pytest.mark.parametrize(
    "row", [",Subtotal cooling", ",Zwischensumme", "Cooling Total,", "Cooling,Sub-total"]
)
def test_a_subtotal_is_no_block(row):
    draft = draft_of(f"System,Item,FIT\n,Fan,500\n{row},500\n")
    assert outline(draft) == [(1, "Fan", 1, 1, 2e6)]


def test_a_point_in_fit_groups_thousands_beside_decimal_commas():
    text = "Item;FIT;MTTR (h)\nFan;1.250;2,5\n"
    assert outline(draft_of(text)) == [(1, "Fan", 1, 1, 8e5, 2.5)]
    assert outline(draft_of(text.replace(",", "."))) == [(1, "Fan", 1, 1, 8e8, 2.5)]
    with pytest.raises(ModelError, match=r"line 2: the point in '1\.250' could mark"):
        draft_of(text.replace("2,5", "2"))


def test_thousands_are_not_also_called_decimals():
    assert "decimal mark" not in told(draft_of("Item;MTBF (h)\nFan;50.000\n"))
