"""First candidates for the boxes of a large circuit, mostly from simulation.

A copy of such a matrix costs a tenth of a second, and a table can need hundreds. So each box is inverted under
thousands of patterns at once. Where that mends or breaks the outputs that it reaches, it shows what the box should
answer. Elsewhere the box is free, but sweeping is quick only if the signals behind it equal signals of the
specification. So among the answers that the outputs allow, those are taken that give most such partners.

All this is only a guess, which the engine's loop then checks and corrects.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import and_

from dqviz.engines.instantiation.flow import WIDEST_BOX, Candidates, Flow, Signatures
from dqviz.formula.bits import including
from dqviz.formula.circuit import TRUE
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.preprocess.sweeping import Sweeper

# These are guesses, tried on the EPFL circuits.
_NEAR_GATES = 64  # Behind a box, that are looked at for partners.
_NEAREST_GATES = 8  # For each of these, all possible partners are tried.
_MOST_PROPOSALS = 20  # For one box in one round.
_MOST_DISSENT = 0.1  # Of the lanes that tell. While other boxes are wrong, some mislead.
_MOST_ROUNDS = 12

_Table = dict[VariableSet, bool]


class Guesser:
    def __init__(self, flow: Flow, candidates: Candidates, sweeper: Sweeper) -> None:
        self._flow, self._candidates, self._sweeper = flow, candidates, sweeper
        self._boxes = [y for y in flow.boxes if len(flow.dependencies[y]) <= WIDEST_BOX]
        self._support = flow.supports()
        # A partner must have the same inputs below it, which rules out the trivial ones.
        self._with_support: defaultdict[VariableSet, list[Literal]] = defaultdict(list)
        for node in flow.fixed.keys() - candidates.keys():
            self._with_support[self._support[node]] += [node, -node]
        self._near = {y: [y, *flow.downstream[y][:_NEAR_GATES]] for y in self._boxes}
        outputs = flow.circuit.conjuncts(flow.root)
        self._outputs: dict[Variable, list[Literal]] = {}  # That each box reaches.
        for y in self._boxes:
            reached = {y, *flow.downstream[y]}
            self._outputs[y] = [output for output in outputs if abs(output) in reached]
        self._simulate()

    def _simulate(self) -> None:
        self._signatures = signatures = self._flow.simulated(self._candidates, self._sweeper.patterns)
        supports = {self._support[node] for near in self._near.values() for node in near}
        self._partner = {
            (support, signatures[other]): other
            for support in supports
            for other in reversed(self._with_support[support])
        }

    def run(self) -> None:
        for _ in range(_MOST_ROUNDS):
            if not [y for y in self._boxes if self._improve(y)]:
                break
        if not self._signatures[-self._flow.root]:
            for y in self._boxes:
                self._prove_partners(y)

    def _prove_partners(self, y: Variable) -> None:
        """Rare rows are not among the patterns, until the attempt to prove a pair equal comes upon them."""
        for _ in range(_MOST_ROUNDS):
            pairs = self._partners(y, self._signatures)
            self._sweeper.sweep(self._flow.filled(self._candidates, [*pairs.values(), *pairs]))
            if self._sweeper.complete_patterns().all_lanes == self._signatures[TRUE]:
                return
            self._simulate()
            if not self._improve(y):
                return

    def _improve(self, y: Variable) -> bool:
        """Whether the candidate for `y` has changed."""
        signatures = self._signatures
        inverted = signatures | {y: signatures[-y], -y: signatures[y]}
        self._flow.simulate(self._flow.downstream[y], self._candidates, inverted)
        right, right_inverted = self._right(y, signatures), self._right(y, inverted)
        rows = _lanes_by_row(self._flow.arguments(y, signatures), signatures[TRUE])
        telling, wanted = right ^ right_inverted, signatures[y] ^ right_inverted
        needed = {
            row: 2 * (lanes & telling & wanted).bit_count() > (lanes & telling).bit_count()
            for row, lanes in rows.items()
            if lanes & telling
        }
        tables = [needed]
        for ones, care in self._proposals(y, inverted):
            if ((ones ^ wanted) & telling & care).bit_count() > _MOST_DISSENT * (telling & care).bit_count():
                continue
            table = _as_table(ones, care, rows)
            if table and needed | table not in tables:
                tables.append(needed | table)
            if len(tables) > _MOST_PROPOSALS:
                break

        def lanes_with(table: _Table) -> int:
            lanes = signatures[y]
            for row, value in table.items():
                lanes = lanes | rows[row] if value else lanes & ~rows[row]
            return lanes

        best = max(tables, key=lambda table: self._count_partners(y, lanes_with(table), inverted))
        if lanes_with(best) == signatures[y]:
            return False
        self._candidates[y].learn(best)
        self._flow.simulate([y, *self._flow.downstream[y]], self._candidates, signatures)
        return True

    def _right(self, y: Variable, signatures: Signatures) -> int:
        """The lanes in which all outputs that `y` reaches are right."""
        return reduce(and_, (signatures[output] for output in self._outputs[y]), signatures[TRUE])

    def _proposals(self, y: Variable, inverted: Signatures) -> Iterator[tuple[int, int]]:
        """Each way to give a near gate a partner: the lanes that `y` needs, and those among them that matter."""
        signatures = self._signatures
        for node in self._near[y][:_NEAREST_GATES]:
            steered = signatures[node] ^ inverted[node]
            settled = signatures[TRUE] ^ steered
            given = signatures[node] & settled
            for other in self._with_support[self._support[node]] if steered else ():
                if signatures[other] & settled == given:
                    yield signatures[y] ^ signatures[node] ^ signatures[other], steered

    def _count_partners(self, y: Variable, lanes: int, inverted: Signatures) -> int:
        """If `y` had these lanes. Gates that collapse into one signal count once."""
        signatures = self._signatures
        changed = signatures[y] ^ lanes
        near = {node: signatures[node] & ~changed | inverted[node] & changed for node in self._near[y]}
        return len(set(map(abs, self._partners(y, near).values())))

    def _partners(self, y: Variable, near: Signatures) -> dict[Literal, Literal]:
        keys = {node: (self._support[node], near[node]) for node in self._near[y]}
        return {node: self._partner[key] for node, key in keys.items() if key in self._partner}


def _lanes_by_row(arguments: Mapping[Variable, int], lanes: int) -> dict[VariableSet, int]:
    rows = {0: lanes}
    for x, ones in arguments.items():
        low = {row: lanes & ~ones for row, lanes in rows.items()}
        high = {including(row, x): lanes & ones for row, lanes in rows.items()}
        rows = {row: lanes for row, lanes in (low | high).items() if lanes}
    return rows


def _as_table(ones: int, care: int, rows: Mapping[VariableSet, int]) -> _Table | None:
    """None if, within the lanes `care`, some row has both values."""
    table = {}
    for row, lanes in rows.items():
        lanes &= care
        if lanes & ones not in (0, lanes):
            return None
        if lanes:
            table[row] = bool(lanes & ones)
    return table
