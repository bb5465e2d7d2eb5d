import json
import subprocess
import sys

import pytest

import relgui
from tests import reference_values
from tests.models import DATA, example

ROWS = [
    row
    for row in json.loads((DATA / "reference-values.json").read_text())["values"]
    if row["method"] == "exact"
]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}-{row['scenario']}-{row['measure']}")
def test_exact_method_matches_sixty_digit_arithmetic(row):
    result = relgui.solve(example(row["model"]), row["measure"], row.get("times"), scenario=row["scenario"])
    assert result[row["measure"]] == pytest.approx(row["value"], rel=1e-11, abs=0)


def test_the_mpmath_program_writes_these_values_without_relgui():
    # A name that is None in sys.modules cannot be imported.
    program = (
        "import sys; sys.modules['relgui'] = None; import tests.reference_values as r; print(r.file_text())"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=reference_values.ROOT)
    assert json.loads(printed) == json.loads(reference_values.FILE.read_text("utf-8"))
