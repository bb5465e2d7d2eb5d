"""Whether the published method applies to a model, and its solver if so."""

import networkx as nx
import numpy as np

from relgui.assembly.assemble import assemble
from relgui.assembly.chain import Chain
from relgui.base.errors import ModelError, Place
from relgui.model.checks import uses_time
from relgui.model.expressions.scope import Scope
from relgui.model.kinds import kind_of
from relgui.model.model import Model
from relgui.solvers import published
from relgui.solvers.derivatives.chain import DualChain
from relgui.solvers.process import Log, Process

MAX_STATES = 1000


def published_process(model: Model, scope: Scope, log: Log) -> Process:
    chain = published_chain(model, scope)
    log.used(published.NAME)
    return published.PublishedProcess(DualChain.of(chain))


def published_chain(model: Model, scope: Scope) -> Chain:
    """The model's chain. Raises ModelError, naming the cause, if it is outside the method's conditions."""
    _require_constant_rates(model, scope)
    if (size := kind_of(model).count_states()) > MAX_STATES:
        raise _refusal(f"takes at most {MAX_STATES:,} states, and this model has {size:,}")
    chain = assemble(model, scope)
    starts = [chain.names[state] for state in np.flatnonzero(chain.initial).tolist()]
    if len(starts) > 1:
        raise _refusal(
            f"needs one initial state, and this model may start in {' or '.join(starts[:5])}",
            "Give one state the initial probability 1",
        )
    _require_no_cycle(chain)
    return chain


def _require_constant_rates(model: Model, scope: Scope) -> None:
    if model.inspections or model.phases:
        what = "inspections" if model.inspections else "phases"
        raise _refusal(f"needs constant rates, and this model has {what}")
    for arrow in model.transitions:
        if arrow.time is not None or uses_time(arrow, scope):
            what = "has a time law" if arrow.time is not None else "has a rate that uses t"
            raise _refusal(
                f"needs constant rates, and this arrow {what}", "Give it a constant rate", arrow.place
            )


def _require_no_cycle(chain: Chain) -> None:
    onward = ~chain.is_repair & (chain.rate > 0) & (chain.source != chain.target)
    links = nx.DiGraph(zip(chain.source[onward].tolist(), chain.target[onward].tolist(), strict=True))
    if not nx.is_directed_acyclic_graph(links):
        ring = [chain.names[state] for state, _ in nx.find_cycle(links)]
        cycle = " → ".join([*ring, ring[0]])
        raise _refusal(
            f"needs the arrows that are not repairs to form no cycle, and {cycle} is one",
            "Mark the arrow that leads back as a repair",
        )


def _refusal(cause: str, mend: str = "", place: Place | None = None) -> ModelError:
    mend = f"{mend}, or use the exact method" if mend else "Use the exact method"
    return ModelError(f"the published method {cause}. {mend}.", place)
