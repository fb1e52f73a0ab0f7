"""Looks for a universal assignment under which the candidate functions falsify the matrix.

With twins, each assignment is an edge between two rows of one table, and a conflict is a
closed walk along such edges. Edges picked at random from a huge graph never meet. So the
first ones are picked as in a search for reachable rows: between known rows if possible,
and else from a known row.
"""

from collections import defaultdict
from collections.abc import Iterable

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.instantiation.decision_list import DecisionList, apply_rules
from dqviz.engines.twins import Twin, signed
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet

_MOST_WALKED_ROWS = 64  # A guess at the longest cycle that is worth walking for.
_FREE_VARIABLES = 2000  # That outdated candidates may take in the solver, beyond doubling it. A guess.


class Verifier:
    def __init__(self, formula: Prenex, candidates: dict[int, DecisionList], twins: list[Twin]) -> None:
        self._formula, self._candidates = formula, candidates
        self._twins_of: defaultdict[Variable, list[Twin]] = defaultdict(list)
        for twin in twins:
            self._twins_of[abs(twin.original)].append(twin)
        self._walked = max(twins, key=lambda twin: len(twin.arguments), default=None)
        self._known_rows: dict[VariableSet, None] = {}
        self._universals = members(formula.prefix.universals)
        self._restart()

    def _restart(self) -> None:
        self._solver = new_solver("glucose4")
        circuit = Circuit()
        self._encoder = Encoder(circuit, self._solver.add_clause)
        self._encoder.literals(self._universals)
        self._encoder.require(-circuit.transfer(self._formula.circuit, [self._formula.root], {})[0])
        self._encoded: dict[int, tuple[int, int, int]] = {}  # Version, number of rules, function.
        self._links: dict[int, int] = {}  # The assumption that ties an existential to its candidate.
        self._copied: dict[Variable, dict[int, int]] = {}  # For each twin, its gate for each of the original's.
        self._link(self._candidates)
        self._restart_at = 2 * self._encoder.count + _FREE_VARIABLES

    def update(self, changed: Iterable[int]) -> None:
        if self._encoder.count > self._restart_at:  # Most of the solver is outdated candidates.
            self._solver.delete()
            self._restart()
        else:
            self._link(changed)

    def _link(self, existentials: Iterable[Variable]) -> None:
        encoder = self._encoder
        for y in existentials:
            candidate = self._candidates[y]
            version, count, function = self._encoded.get(y, (-1, 0, FALSE))
            if version != candidate.version:
                count, function = 0, FALSE
            function = apply_rules(encoder.circuit, candidate.rules[count:], function)
            self._encoded[y] = (candidate.version, len(candidate.rules), function)
            if y in self._links:
                encoder.add_clause([-self._links[y]])
            link = self._links[y] = encoder.fresh()
            equal = [(y, function)]
            for twin in self._twins_of[y]:
                image = self._copied.setdefault(twin.copy, dict(twin.arguments))
                copied = encoder.circuit.transfer(encoder.circuit, [function], image)[0]
                equal.append((twin.copy, signed(twin.original, copied)))
            for variable, value in map(encoder.literals, equal):
                encoder.add_clause([-link, -variable, value])
                encoder.add_clause([-link, variable, -value])

    def counterexample(self) -> int | None:
        for wish in [*self._wishes(), []]:
            if self._solver.solve(assumptions=[*self._links.values(), *self._encoder.literals(wish)]):
                model = self._solver.get_model()
                assignment = mask_of(x for x in self._universals if self._encoder.is_true(model, x))
                if twin := self._walked:
                    self._known_rows |= dict.fromkeys((assignment & mask_of(twin.arguments), twin.row(assignment)))
                return assignment
        return None

    def _wishes(self) -> list[list[Literal]]:
        twin, circuit = self._walked, self._encoder.circuit
        if not twin or not 0 < len(self._known_rows) <= _MOST_WALKED_ROWS:
            return []
        cubes = [circuit.conjoin(x if has(row, x) else -x for x in twin.arguments) for row in self._known_rows]
        ends = [circuit.disjoin(cubes), circuit.disjoin(circuit.transfer(circuit, cubes, self._copied[twin.copy]))]
        return [ends, [circuit.disjoin(ends)]]
