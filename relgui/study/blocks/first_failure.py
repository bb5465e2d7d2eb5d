"""Reliability and MTTF of a plant.

With repair these do not follow from the parts' availabilities. But sections in series that share nothing fail
independently, so R(t) = Π Rᵢ(t) and MTTF = ∫ R dt. Each section needs the joint chain of its working states,
unless nothing in it is ever mended: then its reliability is its availability, which does factorise.
"""

import math
from collections import Counter
from collections.abc import Hashable
from functools import cached_property

import numpy as np

from relgui.assembly.timetable import timetable_of
from relgui.base.progress import report
from relgui.model.blocks.counts import Block
from relgui.model.blocks.parts import calendar_of, has_laws, most_states, sections_in_series
from relgui.model.blocks.structure import Structure
from relgui.model.laws.catalog import parse_law
from relgui.solvers.markov import MarkovProcess
from relgui.solvers.process import Log, Survival
from relgui.solvers.questions import Question
from relgui.study.blocks.factors import (
    Cut,
    Exponential,
    Factor,
    NeverMended,
    Product,
    Solved,
    area,
    from_long_run,
)
from relgui.study.blocks.parts import Context, likeness
from relgui.study.blocks.plant import ROUGHEST, Plant

_SMALL_CHAIN = 64  # States. Such a chain gives the MTTF sooner than an integral does.
_SMALL_SCHEDULE = 300  # States. With tests, one such chain gives exactly what the integral only estimates.
_OF_ESTIMATES = 1e-5  # Of an integral of estimated curves. A finer one would chase their noise.
_FEW_CURVES = 3  # With ages, each takes seconds. More are not followed where their start is...
_BRIEF = 0.3  # ...at most this share of the MTTF.
_WORTH_A_WARNING = 0.01
_SETTLED = 0.9  # The quantile of a life by which its hazard has come near its mean.


class FirstFailure:
    """Without `repairs`, the repairs and tests are left out."""

    def __init__(self, context: Context, structure: Structure, log: Log, repairs: bool) -> None:
        self._context, self._log, self._repairs = context, log, repairs
        # What happens while the system is down has no bearing on its first failure.
        structure = structure.with_settings(fails_while_down=True, restoration=None)
        self._tolerance = 1e-11 if context.is_constant(structure) else 1e-7
        calendar = calendar_of(context.model, [block.subsystem for block in structure.blocks if repairs])
        self._timetable = timetable_of(calendar, context.scope)
        self._factors: Counter[Factor] = Counter()
        self._settling: dict[Factor, float] = {}
        if self._factorises(structure):
            self._factors[NeverMended(Plant(context, structure, log, repairs=False), repairs)] = 1
            return
        alike: dict[Hashable, Factor] = {}
        rate, sections = 0.0, sections_in_series(structure)
        if (
            self._timetable.cycle
            and most_states(structure) <= _SMALL_SCHEDULE
            and not any(has_laws(block.subsystem) for block in structure.blocks)
        ):
            sections = [[structure.root]]
        for done, tops in enumerate(sections):
            if (
                len(tops) == 1
                and not structure.gate(tops[0])
                and self._fails_at_once(structure.blocks[tops[0]])
            ):
                own, units = structure.blocks[tops[0]].subsystem, structure.blocks[tops[0]].units
                rate += units * context.scope.rate(own.failure) + context.scope.rate(own.common_cause)
                continue
            report(done / len(sections), "Building the sections")
            if (key := likeness(section := structure.restricted(tops))) not in alike:
                alike[key] = self._factor(section)
            self._factors[alike[key]] += 1
        if rate or not self._factors:
            self._factors[Exponential(rate)] = 1

    def _fails_at_once(self, block: Block) -> bool:
        own = block.subsystem
        is_constant = own.failure != "" and own.replace_at is None and not self._context.model.phases
        return is_constant and not block.spares

    def _factorises(self, structure: Structure) -> bool:
        if most_states(structure) <= _SMALL_CHAIN and self._context.is_constant(structure):
            return False
        return not any(_may_recover(block, self._repairs) for block in structure.blocks)

    def _factor(self, section: Structure) -> Factor:
        context, log = self._context, self._log
        if self._factorises(section):
            return NeverMended(Plant(context, section, log, repairs=False), self._repairs)
        joint = context.joint_states(section, self._repairs, until_failure=True)
        if not context.is_constant(section):
            factor = Solved(context.process(context.diagram(joint, self._repairs), log, joint))
            if self._repairs and (settling := _settling(section, context)):
                self._settling[factor] = settling
            return factor
        if not joint.is_cut:
            return Solved(MarkovProcess(joint.chain(), log))
        if (cut := Cut(joint, log)).gap <= ROUGHEST:
            return cut
        return from_long_run(Plant(context, section, log))

    def survival(self, times: np.ndarray) -> Survival:
        return Product(self._factors).survival(times)

    @cached_property
    def mean(self) -> float:
        means = {factor: factor.mean for factor in self._factors}
        if self._factors.total() == 1 or min(means.values()) in (0, math.inf):
            return min(means.values())
        rough = 1 / sum(count / means[factor] for factor, count in self._factors.items())
        if len(self._settling) > _FEW_CURVES and (error := max(self._settling.values()) / rough) <= _BRIEF:
            self._log.used("a steady rate of failure for each section that wears")
            self._log.approximate(Question.MEAN_LIFE, error + self._margin)
            if error > _WORTH_A_WARNING:
                self._log.warn(
                    f"The MTTF may be off by {math.ceil(100 * error)}%, since it takes worn sections "
                    "at their steady rates of failure from the start."
                )
            steady = sum(self._factors[factor] / means[factor] for factor in self._settling)
            others = {factor: n for factor, n in self._factors.items() if factor not in self._settling}
            product = Product(Counter({**others, Exponential(steady): 1}))
        else:
            product = Product(self._factors)
        tolerance = max(self._tolerance, _OF_ESTIMATES * bool(self._margin))
        return area(product, rough, self._timetable, tolerance, self._log)

    @property
    def _margin(self) -> float:
        return self._log.error_estimates.get(Question.MEAN_LIFE.key, 0.0)


def _settling(section: Structure, context: Context) -> float | None:
    """A time after which it fails at a steady rate, if its units all run and are renewed by repair alone."""
    blocks = [block.subsystem for block in section.blocks]
    if context.model.phases or not all(block.has_repair for block in section.blocks):
        return None
    if {block.standby for block in blocks} | {gate.standby for gate in section.gates} != {"active"}:
        return None
    if any(b.diagram or b.replace_at is not None or b.test_every is not None for b in blocks):
        return None
    from relgui.assembly.laws.distributions import distribution_of

    laws = [parse_law(law) for block in blocks for law in (block.life, block.repair_time) if law]
    repairs = [1 / context.scope.rate(block.repair) for block in blocks if not block.repair_time]
    return max([*repairs, *(distribution_of(law, context.scope).quantile(_SETTLED) for law in laws)])


def _may_recover(block: Block, repairs: bool) -> bool:
    own = block.subsystem
    if not own.diagram:
        return repairs and (block.has_repair or own.test_every is not None or own.replace_time is not None)
    works = {state.id: state.working for state in own.diagram.states}
    if repairs and (own.diagram.inspections or any(a.kind == "repair" for a in own.diagram.transitions)):
        return True
    return any(works[a.target] > works[a.source] for a in own.diagram.transitions if a.kind != "repair")
