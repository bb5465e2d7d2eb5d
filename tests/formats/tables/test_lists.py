import pytest

from relgui import ModelError
from tests.formats.helpers import PUMPS, assert_is_pumps, draft_of, rates, told

ROWS = "Both,One,0.002\nOne,Failed,0.001\nOne,Both,0.1\nFailed,One,0.1\n"
LIST = "from,to,rate\n" + ROWS


def rewritten(header, row):
    return header + "\n" + "".join(row.format(*ends, rate) + "\n" for ends, rate in PUMPS.items())


@pytest.mark.parametrize(
    "text",
    [
        LIST,
        ROWS,
        LIST.replace(",", "\t"),
        LIST.replace(",", "   "),
        LIST.replace(",", " | "),
        LIST.replace(",", ";").replace(".", ","),
        "sep=;\n" + LIST.replace(",", ";"),
        "Pumps, south\nDrawn up in May, 2020\n\n" + LIST.replace(",", ";").replace(".", ","),
        LIST.replace("\n", "\n,,\n\n"),
        LIST.replace("One,Both,0.1", " ONE ,both\xa0,1/10"),
        LIST.replace("One,Both", "from,to,rate\nOne,Both"),
        LIST + "Total,,0.203\nChecked in May\n",
        LIST + "Both,Both,-0.002\n",
        "Откуда,Куда,Интенсивность\n" + ROWS,
        "Von Zustand,Nach Zustand,Übergangsrate\n" + ROWS,
        "State,Next state,Transition rate\n" + ROWS,
        "fromState,toState,value\n" + ROWS,
        rewritten("ID,RATE [per hour],Comment,Destination,Origin", '7,{2},"a; b, c",{1},{0}'),
        rewritten(",Source,From,To,Rate", ",OREDA,{0},{1},{2}"),
        rewritten('"from" , "to" , "rate"', '"{0}" , "{1}" , "{2}"'),
        "from,to,rate (FIT)\nBoth,One,2e6\nOne,Failed,1e6\nOne,Both,1e8\nFailed,One,1e8\n",
        "from,to,rate per 10^6 h\nBoth,One,2000\nOne,Failed,1000\nOne,Both,1e5\nFailed,One,1e5\n",
        "from,to,rate\n,,[FIT]\nBoth,One,2e6\nOne,Failed,1e6\nOne,Both,1e8\nFailed,One,1e8\n",
        "from,to,rate x 1e-6/h\nBoth,One,2000\nOne,Failed,1000\nOne,Both,1e5\nFailed,One,1e5\n",
        "from,to,symbol,value\nBoth,One,a,0.002\nOne,Failed,b,0.001\nOne,Both,mu,0.1\nFailed,One,mu,0.1\n",
        "from,to,rate (FIT),,symbol,value,unit\nBoth,One,2a,,a,1e6,FIT\nOne,Failed,b/2,,b,2a,FIT\n"
        "One,Both,0.1/h,,k,1e8\nFailed,One,k\n",
        "from,to,mean time (days)\nBoth,One,500 h\nOne,Failed,1000 hours\nOne,Both,10 h\nFailed,One,10/24\n"
        "setting,value\ntime unit,h\n",
        "from,to,mean time (h)\nBoth,One,500\nOne,Failed,1000\nOne,Both,10\nFailed,One,10\n",
        "from,to,rate,unit\nBoth,One,0.002,1/h\nOne,Failed,8.76,per year\nOne,Both,2.4,/d\nFailed,One,0.1,\n",
        "Parameter,Value\nlam,0.001\nmu,0.1\n\nFrom,To,Rate\nBoth,One,2lam\nOne,Failed,lam\nOne,Both,mu\nFailed,One,mu",
        "from,to,rate\nBoth,One,2lam,,symbol,value\nOne,Failed,lam,,lam,0.001\nOne,Both,mu,,mu,0.1\nFailed,One,mu\n",
    ],
)
def test_a_list_as_people_write_it(text):
    draft = draft_of(text)
    assert rates(draft) == PUMPS
    assert draft.form == "a transition list"
    assert_is_pumps(draft.model())


@pytest.mark.parametrize(
    "header", ["Rate (1/year)", "rate_per_year", "Annual rate", "Rate [1/Jahr]", "λ 1/a"]
)
def test_the_unit_in_the_header_becomes_the_models(header):
    draft = draft_of(f"from,to,{header}\n{ROWS}")
    assert draft.settings.time_unit == "yr"
    assert rates(draft) == PUMPS


def test_statuses_and_kinds_are_taken_from_the_file_where_it_has_them():
    draft = draft_of("from,to,rate,Type\nA,B,1,Repair\nB,A,2,\n\nState,Down?,Initial\nA,x,\nB,,yes\n")
    assert [(s.status, s.initial) for s in draft.states] == [("down", None), ("up", 1)]
    assert [arrow.kind for arrow in draft.model().transitions] == ["repair", "failure"]
    assert "guessed for 1 of 2 arrows" in told(draft)


def test_letter_case_that_has_a_meaning_is_kept():
    draft = draft_of("from,to,rate\nAB,aB,1\nAB,Ab,2\naB,ab,2\nAb,ab,1\n")
    assert [state.id for state in draft.states] == ["AB", "aB", "Ab", "ab"]


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (LIST + "One,Both,0.2\n", "more than once, and their rates add: One → Both"),
        (rewritten("from,to,rate,owner", "{0},{1},{2},me"), "not read: owner"),
        (LIST.replace("0.002", "about weekly"), "'about weekly' on Both → One"),
        (LIST.replace("0.002", ""), "no rate yet: Both → One"),
        ("from,to,rate\nA,B,0.3\nA,C,0.7\nB,A,1\nC,A,1\n", "as probabilities would"),
        (ROWS, "No header"),
        ("All rates in FIT\n" + LIST, "not applied to the numbers: 'All rates in FIT'"),
        ("from,to,rate\n1,2.0,3\n2,1.0,4\n", "one state: 1 = 1.0, 2.0 = 2"),
        (LIST.replace("One,Both", "One.,Both"), "nearly alike, but were kept as separate states: One / One."),
        ("name;value\nMTTF;1.000\nMTTR;8\n", "not for thousands, in 1.000"),
        ("from,to,rate,cost\nA,B,2,n/a\n", "not given: cost 'n/a'"),
    ],
)
def test_the_user_is_told(text, remark):
    assert remark in told(draft_of(text))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (LIST.replace("rate", "probability"), "probabilities, not rates"),
        ("A,A,0.9\nA,B,0.1\nB,A,0.5\nB,B,0.5\n", "probabilities"),
        (LIST.replace("0.001", "0,001"), "line 3: 0,001 looks like one number"),
        (rewritten("from,to,rate,comment", "{0},{1},{2},").replace("0.001,", "0,001,"), "line 3: 0,001"),
        (LIST.replace("0.001", "-0.001"), "line 3, One → Failed: .*negative"),
        (LIST.replace("One,Both", ",Both"), "line 4: the cell under 'from' is empty"),
        (LIST.replace("One,Failed", '"One,Failed'), "line 3: a quote is not closed"),
        (
            rewritten("from,to,failure rate,repair rate", "{0},{1},{2},1"),
            "both 'failure rate' and 'repair rate'",
        ),
        (LIST.replace("rate", "rate (x1000)"), "no unit for this column"),
        (LIST.replace("rate", "rate x 1e-6"), "no unit for this column"),
        ("parameter,value,unit\nlambda,2,10^-6\n", "line 2: the unit"),
        (LIST.replace("rate", "rate (h)"), "no unit for this column"),
        (LIST.replace("rate", "time"), "'rate' or 'mean time'"),
        (LIST.replace("rate", "speed"), "'speed'"),
        ("Start,End,lambda\nEnd,Start,mu\n", "a header or an arrow"),
        ("from;to;rate\nA;B;1,000\nB;A;2\n", "line 2.*decimals or thousands"),
        ("Dear all,\nthe pumps are fine.\n", "no table was recognised"),
        ("\n\n", "empty"),
    ],
)
def test_what_is_ambiguous_is_refused(text, reason):
    with pytest.raises(ModelError, match=reason):
        draft_of(text)


@pytest.mark.parametrize(
    "text",
    [
        "parameter,value\nlambda,0.001\nMTTR,48\n",
        "λ\t0,001\nMTTR\t48\n",
        "lambda,MTTR\n0.001,48\n",
        "Data sheet\nParameter;Symbol;Value;Unit\nFailure rate;λ;1e6;FIT\nRepair time;MTTR;2;days\n",
        "Name,Value,Source\nlambda,8.76/year,OREDA\nMTTR (d),2,\n",
        "lambda,0.001,1/h\nMTTR,48,h\n",
    ],
)
def test_a_table_of_parameter_values(text):
    draft = draft_of(text)
    assert draft.only_values
    assert list(map(draft.settings.scope().number, ["lambda", "MTTR"])) == pytest.approx([0.001, 48])


def test_a_parameter_with_two_values_is_refused():
    with pytest.raises(ModelError, match="line 3: lambda is given two values"):
        draft_of("parameter,value\nlambda,1\nλ,2\n")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,Rate (per year),MTTR (h)\nUp,Down,2,\nDown,Up,,8\n",
        "from,to,Rate (per year),Repair time\nUp,Down,2,\nDown,Up,,8 h\n",
        "from,to,rate,mean time,unit\nUp,Down,2,,1/yr\nDown,Up,,8,h\n",
        "from,to,value,unit\nUp,Down,2,1/yr\nDown,Up,8,hours\n",
    ],
)
def test_yearly_rates_beside_repair_hours(text):
    draft = draft_of(text)
    assert draft.settings.time_unit == "yr"
    assert rates(draft) == {("Up", "Down"): 2, ("Down", "Up"): 1095}


def test_a_mean_time_does_not_borrow_the_unit_of_the_rates():
    draft = draft_of("from,to,Rate (per year),MTTR\nUp,Down,2,\nDown,Up,,8\n")
    assert draft.arrows[1].rate is None
    assert "under 'MTTR' were not read: line 3" in told(draft)
