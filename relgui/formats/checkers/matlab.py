"""The generator as a MATLAB file, with the vectors that go with it."""

import io

import numpy as np

from relgui.assembly.assemble import assemble
from relgui.model.model import Model


def write(model: Model) -> bytes:
    from scipy.io import savemat

    chain = assemble(model, model.scope())
    variables = {
        "Q": chain.generator().tocsc(),
        "states": np.array(list(chain.names), dtype=object),
        "initial": chain.initial,
        "up": chain.working,
        "time_unit": model.time_unit,
    }
    stream = io.BytesIO()
    savemat(stream, variables, do_compression=True)
    return stream.getvalue()
