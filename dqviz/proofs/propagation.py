"""Unit propagation that remembers its reasons."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from dqviz.formula.prenex import Clause
from dqviz.formula.types import Literal


class Propagated(NamedTuple):
    reasons: dict[Literal, int | None]  # The true literals in order, each with the clause that forced it, if any.
    falsified: int | None  # The clause at which it ended.


class Propagator:
    """With two watched literals. A clause is known by its index, and has no literal twice."""

    def __init__(self, clauses: list[Clause]) -> None:
        self.count = len(clauses)  # Of the leading clauses, which are in use. It may be lowered, and never raised.
        self._clauses = list(map(list, clauses))
        self._short = [index for index, clause in enumerate(clauses) if len(clause) < 2]
        self._watching: defaultdict[Literal, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in clause[:2] if len(clause) > 1 else ():
                self._watching[literal].append(index)

    def under(self, assumptions: Iterable[Literal]) -> Propagated:
        true: dict[Literal, int | None] = dict.fromkeys(assumptions)
        for index in self._short:
            if index >= self.count:
                break
            clause = self._clauses[index]
            if not clause or -clause[0] in true:
                return Propagated(true, index)
            true.setdefault(clause[0], index)
        trail = list(true)
        for literal in trail:  # It grows on the way.
            falsified = self._visit(-literal, true, trail)
            if falsified is not None:
                return Propagated(true, falsified)
        return Propagated(true, None)

    def _visit(self, false: Literal, true: dict[Literal, int | None], trail: list[Literal]) -> int | None:
        watching, falsified = self._watching, None
        visited, watching[false] = watching[false], []
        for index in visited:
            if index >= self.count:
                continue
            clause = self._clauses[index]
            if clause[0] == false:
                clause[0], clause[1] = clause[1], false
            if falsified is None and clause[0] not in true:
                place = next((place for place in range(2, len(clause)) if -clause[place] not in true), 0)
                if place:
                    clause[1], clause[place] = clause[place], false
                elif -clause[0] in true:
                    falsified = index
                else:
                    true[clause[0]] = index
                    trail.append(clause[0])
            watching[clause[1]].append(index)
        return falsified

    def steps_to(self, propagated: Propagated, wanted: Iterable[Literal] = ()) -> dict[Literal, int]:
        """The forced literals that `wanted` and any falsified clause rest on, in order, with their reasons."""
        needed = set(wanted)
        if propagated.falsified is not None:
            needed.update(-literal for literal in self._clauses[propagated.falsified])
        steps = {}
        for literal, reason in reversed(propagated.reasons.items()):
            if literal in needed and reason is not None:
                steps[literal] = reason
                needed.update(-other for other in self._clauses[reason])
        return dict(reversed(steps.items()))
