import pytest

from relgui import ModelError
from relgui.base.units import time_unit
from tests.formats.helpers import PUMPS, draft_of, rates, told

MATRIX = ",Both,One,Failed\nBoth,-0.002,0.002,0\nOne,0.1,-0.101,0.001\nFailed,0,0.1,-0.1\n"
BARE = "-0.002,0.002,0\n0.1,-0.101,0.001\n0,0.1,-0.1\n"


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "Generator of the pumps\n\nfrom\\to" + MATRIX,
        "State" + MATRIX.replace(",", ";").replace(".", ","),
        MATRIX[1:].replace(",", " "),
        MATRIX.replace("\n", "\n\n").replace(",Both,One", ",BOTH,one"),
        MATRIX.split("\n", 1)[1],
        "Both,One,Failed\n" + BARE,
        ",,To\n," + MATRIX.replace("\n", "\n,").replace(",Both,-", "From,Both,-"),
        ",Failed,Both,One\nOne,0.001,0.1,\nBoth,,,0.002\nFailed,-,,0.1\n",
        ",Both,One,Failed,Sum\nBoth,-0.002,0.002,0,0\nOne,0.1,-0.101,0.001,0\nFailed,0,0.1,-0.1,0\nSum,0.098,0.001,-0.099\n",
        ",Both,One,Failed\nBoth,-2λ,2λ,\nOne,μ,-(λ+μ),λ\nFailed,,μ,-μ\n\nparameter,value\nλ,0.001\nμ,0.1\n",
    ],
)
def test_a_matrix_as_people_write_it(text):
    draft = draft_of(text)
    assert rates(draft) == PUMPS
    assert draft.form == "a rate matrix"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (BARE, "S0 S1 S2"),
        ("0,1,2\n" + BARE, "0 1 2"),
        (MATRIX.replace("Both", "0").replace("One", "1").replace("Failed", "2"), "0 1 2"),
    ],
)
def test_a_matrix_without_words(text, names):
    first, second, third = names.split()
    expected = {(first, second): 0.002, (second, first): 0.1, (second, third): 0.001, (third, second): 0.1}
    assert rates(draft_of(text)) == expected


def test_a_rounded_diagonal_is_worked_out_anew_and_the_user_is_told():
    draft = draft_of(",A,B\nA,-0.333,0.33333\nB,1,-1\n")
    assert rates(draft) == {("A", "B"): 0.33333, ("B", "A"): 1}
    assert "rounding" in told(draft)


def test_a_second_matrix_is_not_passed_over_in_silence():
    assert "not read: line 6" in told(draft_of(f"{MATRIX}\n{MATRIX}"))


def test_a_missing_entry_is_not_taken_for_zero():
    assert "'NA' on Both → One" in told(draft_of(MATRIX.replace(",0.002", ",NA")))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (",Dry,Wet\nDry,0.8,0.2\nWet,0.4,0.6\n", "probabilities"),
        (",Dry,Wet\nDry,80%,20%\nWet,40%,60%\n", "probabilities"),
        ("0.8,0.2\n0.4,0.6\n", "probabilities"),
        (",A,B\nA,1-λ,λ\nB,μ,1-μ\n", "probabilities"),
        (MATRIX.replace("-0.101", "-0.2"), "line 3: the row of One does not sum to zero but to -0.099"),
        (",A,B\nA,-λ,2λ\nB,μ,-μ\n", "row of A does not sum to zero"),
        (",A,B\nA,-1,9\nB,1,-9\n", "Transpose"),
        ("to/from,A,B\nA,,9\nB,1,\n", "Transpose"),
        (",A,B\nA,1,-1\nB,9,-9\n", "negative"),
        (MATRIX.replace("\nFailed", "\nFialed"), "line 4: the row 'Fialed' has no column"),
        (MATRIX.replace("\nBoth", "\nBoht"), "line 2: the row 'Boht' has no column"),
        (",A,B\nX,-1,1\nY,9,-9\n", "no table was recognised"),
        (MATRIX.rsplit("Failed", 1)[0], "'Failed' has no row"),
        (MATRIX + "Spare,1,0,0\n", "'Spare' has no column"),
        (",A,B\nA,,0,5\nB,2,\n", "line 2.*more cells"),
        ("0,1,2\n1,0,3\n2,1,0\n", "a matrix or a list"),
    ],
)
def test_what_is_ambiguous_is_refused(text, reason):
    with pytest.raises(ModelError, match=reason):
        draft_of(text)


@pytest.mark.parametrize("marks", [",.", ";,"])
@pytest.mark.parametrize(
    ("units", "hours"), [(",1/h,1/h,1/h", 1), ("Unit,[1/day],[1/day],[1/day]", 24), (",FIT,FIT,FIT", 1e9),
                         (",per year,per year,per year", 8760)],
)  # fmt: skip
def test_a_row_of_units_applies_to_the_numbers_under_it(units, hours, marks):
    text = MATRIX.replace("\n", f"\n{units}\n", 1).translate(str.maketrans(",.", marks))
    draft = draft_of(text)
    per_model_unit = time_unit(draft.settings.time_unit).seconds / 3600 / hours
    assert rates(draft) == {ends: rate * per_model_unit for ends, rate in PUMPS.items()}
    assert "not applied" not in told(draft) and "not checked" not in told(draft)


@pytest.mark.parametrize("units", [",1/h,1/h,FIT", ",h,h,h", ",1/h,1/h,%"])
def test_a_row_of_units_must_give_one_unit_of_a_rate(units):
    with pytest.raises(ModelError, match="2: this row gives units, but a matrix holds rates"):
        draft_of(MATRIX.replace("\n", f"\n{units}\n", 1))


@pytest.mark.parametrize(
    ("corner", "unit", "factor"),
    [("Q [1/yr]", "yr", 1), ("Rates per day", "d", 1), ("λ (FIT)", "h", 1e-9), ("De/A", "h", 1)],
)
def test_the_corner_may_give_the_unit(corner, unit, factor):
    draft = draft_of(corner + MATRIX)
    assert draft.settings.time_unit == unit
    assert rates(draft) == {ends: rate * factor for ends, rate in PUMPS.items()}
    assert "not applied" not in told(draft)


def test_a_number_with_grouped_digits_takes_the_unit_too():
    draft = draft_of(";Up;Down\n;FIT;\nUp;;1 500\nDown;0,5;\n")
    assert rates(draft) == {("Up", "Down"): 1.5e-6, ("Down", "Up"): 5e-10}
