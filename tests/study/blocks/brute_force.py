"""A plant's chain, state by state, from the manual's rules. It shares no code with relgui."""

from itertools import combinations, product

import mpmath
import numpy as np
from scipy import linalg

from relgui import Group, SameAs, Subsystem


class BruteForce:
    """A state is each block's count of failed units."""

    def __init__(self, system):
        self.system, self.top = system, Group("", system.subsystems)
        self.defined = {}
        self._define(self.top)
        self.blocks = [each for each in self.defined.values() if isinstance(each, Subsystem)]
        self.at = {block.name: at for at, block in enumerate(self.blocks)}
        self.states = list(product(*(range(block.units + 1) for block in self.blocks)))
        number = {state: at for at, state in enumerate(self.states)}
        self.arrows = [(number[s], number[t], *rest) for s in self.states for t, *rest in self._moves(s)]
        self.up = np.array([self.level(self.top, state) is not None for state in self.states])

    def _define(self, member):
        if not isinstance(member, SameAs):
            self.defined[member.name] = member
            for each in getattr(member, "members", ()):
                self._define(each)

    def level(self, member, state):
        """The capacity, or None if it is failed."""
        member = self.defined[member.name]
        if isinstance(member, Subsystem):
            sound = member.units - state[self.at[member.name]]
            return min(1, sound * member.capacity) if sound >= member.needed else None
        levels = {each.name: self.level(each, state) for each in member.members}
        if member.links:
            reached = {"in"}
            for _ in member.links:
                reached |= {b for a, b in member.links if a in reached and levels.get(b, 1) is not None}
            return 1 if "out" in reached else None
        given = [level for level in levels.values() if level is not None]
        needed = member.needed or len(levels)
        return None if len(given) < needed else min(given) if needed == len(levels) else min(1, sum(given))

    def duties(self, state, member=None, duty=2, found=None):
        """By block: 2 runs, 1 waits warm and 0 cold."""
        member, found = self.defined[member.name if member else ""], {} if found is None else found
        found[member.name] = max(duty, found.get(member.name, 0))
        if isinstance(member, Group):
            working = [each for each in member.members if self.level(each, state) is not None]
            for each in member.members:
                runs = member.standby == "active" or each in working[: member.needed]
                self.duties(state, each, min(duty, 2 if runs else int(member.standby == "warm")), found)
        return found

    def running(self, state):
        duties, counts = self.duties(state), []
        for block, failed in zip(self.blocks, state, strict=True):
            sound = block.units - failed
            counts.append(
                (sound if block.standby == "active" else min(sound, block.needed)) * (duties[block.name] == 2)
            )
        return counts

    def _started(self, state, kept):
        running = self.running(state)
        called = [at for at, count in enumerate(running) for _ in range(count - kept[at])]
        for failing in product((0, 1), repeat=len(called)):
            chance, after, left = 1, list(state), list(running)
            for at, fails in zip(called, failing, strict=True):
                chance *= self.blocks[at].start_failure if fails else 1 - self.blocks[at].start_failure
                after[at] += fails
                left[at] -= fails
            if chance:
                onward = self._started(tuple(after), left) if any(failing) else [(state, 1)]
                yield from ((last, chance * share) for last, share in onward)

    def _moves(self, state):
        """The target, the rate, and the block that fails or else None."""
        running, duties, free = self.running(state), self.duties(state), dict(self.system.teams)
        may_fail = self.system.fails_while_down or self.level(self.top, state) is not None
        for at, block in enumerate(self.blocks):

            def moved(failed, at=at):
                return (*state[:at], failed, *state[at + 1 :])

            sound, duty = block.units - state[at], duties[block.name]
            warm = (sound - running[at]) * (duty == 1 or (duty == 2 and block.standby == "warm"))
            for failed, rate, lost in (
                (state[at] + 1, running[at] * block.failure, 1),
                (state[at] + 1, warm * (block.standby_failure or 0), 0),
                (block.units, (sound and duty == 2) * block.common_cause, running[at]),
            ):
                kept = [count - lost * (other == at) for other, count in enumerate(running)]
                for target, chance in self._started(moved(failed), kept) if rate and may_fail else ():
                    yield target, rate * chance, at
            busy = min(state[at], free[block.team] if block.team else block.crews)
            if block.team:
                free[block.team] -= busy
            if busy:
                yield moved(state[at] - 1), busy * block.repair, None

    def generator(self, repairs=True):
        matrix = np.zeros((len(self.states),) * 2)
        for source, target, rate, culprit in self.arrows:
            matrix[source, target] += rate * (repairs or culprit is not None)
        return matrix - np.diag(matrix.sum(axis=1))

    def at_time(self, time):
        return linalg.expm(self.generator() * time)[0]

    def long_run(self, digits=0):
        """With `digits`, in that many, so that the smallest probabilities are right too."""
        matrix, last = self.generator(), np.eye(len(self.states))[-1]
        if not digits:
            return linalg.solve(np.vstack([matrix.T[:-1], np.ones(len(last))]), last)
        with mpmath.workdps(digits):
            exact = mpmath.matrix((matrix - np.diag(matrix.diagonal())).T.tolist())
            for state in range(len(last)):
                exact[state, state] = -sum(exact[:, state])
            exact[len(last) - 1, :] = mpmath.ones(1, len(last))
            return np.array(list(mpmath.lu_solve(exact, last.tolist())), dtype=float)

    def first_failure(self, time, repairs):
        """The reliability at `time`, and the MTTF."""
        inside = self.generator(repairs)[np.ix_(self.up, self.up)]
        return linalg.expm(inside * time)[0].sum(), linalg.solve(-inside, np.ones(len(inside)))[0]

    def failures(self, chances):
        flows = np.zeros(len(self.blocks))
        for source, target, rate, culprit in self.arrows:
            if self.up[source] and not self.up[target]:
                flows[culprit] += chances[source] * rate
        return flows

    def capacity(self, chances):
        return chances @ [self.level(self.top, state) or 0 for state in self.states]

    def importance(self, chances):
        down, flows, found = chances @ ~self.up, self.failures(chances), {}
        for at, block in enumerate(self.blocks):
            u1, u0 = (
                np.array([self.level(self.top, (*s[:at], failed, *s[at + 1 :])) is None for s in self.states])
                for failed in (block.units, 0)
            )
            found[block.name] = {
                "birnbaum": chances @ (u1 & ~u0),
                "criticality": chances @ (~self.up & ~u0) / down,
                "raw": chances @ u1 / down,
                "rrw": down / (chances @ u0) if chances @ u0 > 1e-14 * down else np.inf,
                "failure_share": flows[at] / flows.sum(),
            }
        return found

    def cut_sets(self, chances):
        found = {}
        for size in range(1, len(self.blocks) + 1):
            for blocks in combinations(self.blocks, size):
                names = tuple(block.name for block in blocks)
                state = tuple(block.units * (block in blocks) for block in self.blocks)
                if self.level(self.top, state) is None and not any(set(each) < set(names) for each in found):
                    found[names] = chances @ [
                        all(self.level(b, s) is None for b in blocks) for s in self.states
                    ]
        return found
