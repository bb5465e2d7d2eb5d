"""Any bytes give a model or a clear error. RELGUI_FUZZ_ROUNDS makes the run longer."""

import io
import os
import random
import re
import zipfile

import pytest

import relgui
from relgui.formats.native.model_file import model_bytes, read_model
from relgui.formats.text import Source
from tests.formats.checkers.test_explicit import DRN, ENTRIES, LABELS
from tests.formats.graphs.test_dot import GRAMMAR
from tests.formats.graphs.test_drawio import PAGE, compressed
from tests.formats.graphs.test_mermaid import FLOWCHART, STATES
from tests.formats.helpers import IMPORTS, draft_of, every_key, quietly, told
from tests.formats.listings.test_listings import LATEX, MARKDOWN, MATLAB, NUMPY, R
from tests.formats.plants.test_open_psa import TREE
from tests.models import example

ROUNDS = int(os.environ.get("RELGUI_FUZZ_ROUNDS", 120))
PIECES = [
    *(bytes([sign]) for sign in b"\0\n\t \"',;:<>[]{}()=-\\#%/$@!0\xff"),
    *(
        text.encode()
        for text in (
            "λ",
            "²",
            "٣",
            "½",
            "\ufeff",
            "\u2028",
            "1e999",
            "nan",
            "-1",
            "9" * 5000,
            "null",
            "[]",
            "{}",
            "true",
        )
    ),
    *(
        b"from,to",
        b"state",
        b"parameter",
        b"value",
        b"\\ud800",
        b"&#0;",
        b"weibull(",
        b"->",
        b"t",
        b"1/0",
        b"1,000",
    ),
]
FIXED = {
    **{path.name: path.read_bytes() for path in IMPORTS.iterdir()},
    "grammar.dot": GRAMMAR.encode(),
    "packed.drawio": compressed(A=PAGE, B=PAGE).encode(),
    "storm.drn": DRN.encode(),
    "storm.tra": f"ctmc\n{ENTRIES}".encode(),
    "all.pexp": f"3 4\n{ENTRIES}# States\n(n)\n0:(0)\n# Labels\n{LABELS}".encode(),
    "script.m": MATLAB.encode(),
    "script.py": NUMPY.encode(),
    "script.r": R.encode(),
    "paper.tex": LATEX.encode(),
    "table.md": MARKDOWN.encode(),
    "states.mmd": STATES.encode(),
    "flowchart.mmd": FLOWCHART.encode(),
    "tree.xml": TREE.encode(),
    "cells.txt": b"lambda\t0,001\t1/h\nMTTR\t48\th\n",
}
WRITTEN = ["own.relgui", "own.csv", "own.xlsx", "own.dot", "own.graphml", "own.drn", "matrix.tsv"]


def sample(name, folder):
    if name in FIXED:
        return FIXED[name]
    model = example("two-pumps") if name in ("own.drn", "matrix.tsv") else every_key()
    model.system = model.system if name == "own.relgui" else None
    quietly(relgui.export_model, model, folder / name, table="matrix" if name == "matrix.tsv" else None)
    return (folder / name).read_bytes()


def mutated(content, chance):
    words = re.findall(rb"\w+|\W", content)
    for _ in range(chance.choice([1, 1, 2, 5])):
        at, other = (chance.randrange(len(words) + 1) for _ in range(2))
        new = chance.choice(
            [
                [],
                [chance.choice(PIECES)],
                words[other : other + chance.choice([1, 30])],
                [chance.randbytes(3)],
            ]
        )
        words[at : at + chance.choice([0, 1, 1, 1, 8, 10_000])] = new
    return b"".join(words)


def mutated_inside(content, chance):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        victim = chance.choice([name for name in old.namelist() if "sheet" in name])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), chance) if name == victim else old.read(name))
    return stream.getvalue()


@pytest.mark.parametrize("name", [*sorted(FIXED), *WRITTEN])
def test_damaged_files_give_a_model_or_a_clear_error(tmp_path, name):
    content, chance = sample(name, tmp_path), random.Random(name)
    refusals = 0
    for number in range(ROUNDS // 4 if name == "own.xlsx" else ROUNDS):
        damaged = (mutated_inside if name == "own.xlsx" and number % 4 else mutated)(content, chance)
        try:
            draft = draft_of(damaged if number else chance.randbytes(300), name)
        except relgui.ModelError as error:
            assert str(error)
            refusals += 1
        else:
            told(draft)
            read_model(Source(model_bytes(draft.model())))
    assert refusals
