"""The generator in Matrix Market's coordinate format. Comments name the states."""

import io
import json

from relgui.assembly.assemble import assemble
from relgui.base.numbers import value_text
from relgui.model.model import Model


def write(model: Model) -> bytes:
    from scipy.io import mmwrite

    chain = assemble(model, model.scope())
    comments = [
        f" Generator of a Markov chain, per {model.time_unit.strip()}; each row sums to zero.",
        " row, state, status, initial probability",
    ]
    for row, (name, working, initial) in enumerate(
        zip(chain.names, chain.working, chain.initial, strict=True), 1
    ):
        comments.append(f" {row}, {json.dumps(name)}, {'up' if working else 'down'}, {value_text(initial)}")
    stream = io.BytesIO()
    mmwrite(stream, chain.generator(), "\n".join(comments), field="real", symmetry="general")
    return stream.getvalue()
