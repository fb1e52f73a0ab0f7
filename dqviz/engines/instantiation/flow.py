"""The matrix as the circuit that it came from: each wire is its definition, and each existential a box with arguments.

Wherever a wire differs from its definition, the matrix holds by that premise. So functions for the boxes are Skolem
functions as soon as they make this circuit true for all of its inputs.
"""

from collections.abc import Iterable, Mapping

from dqviz.engines.instantiation.decision_list import DecisionList, apply_rules
from dqviz.engines.instantiation.wires import wire_definitions
from dqviz.engines.twins import find_twins, signed
from dqviz.formula.bits import has, including, mask_of, members, only, union
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.walks import children_first
from dqviz.preprocess.patterns import Patterns

Candidates = dict[Variable, DecisionList]
Signatures = dict[Literal, int]  # For both signs of each node.

WIDEST_BOX = 24  # Dependencies. With more, simulation covers too few rows to say much about the others. A guess.
# With fewer gates one SAT call does as well on the benchmarks, and with wide boxes it does so for longer.
_LEAST_GATES, _LEAST_GATES_WITH_WIDE_BOXES = 1_000, 5_000
_GATES_FOR_EACH_BOX = 40  # With fewer, most existentials are gates that were not recovered. A guess.


def is_large_design(formula: Prenex) -> bool:
    sets, gates = formula.prefix.dependencies.values(), len(formula.circuit.inputs)
    least = _LEAST_GATES if all(mask.bit_count() <= WIDEST_BOX for mask in sets) else _LEAST_GATES_WITH_WIDE_BOXES
    return gates >= max(least, _GATES_FOR_EACH_BOX * len(sets)) and not find_twins(formula)


class Flow:
    def __init__(self, formula: Prenex) -> None:
        self.circuit = Circuit()
        self.term = {x: x for x in members(formula.prefix.universals)}  # What stands for each universal.
        image: dict[Literal, Literal] = {}
        for z, (definition, _) in wire_definitions(formula).items():
            self.term[z] = image[z] = self.circuit.transfer(formula.circuit, [definition], image)[0]
        self.root = self.circuit.transfer(formula.circuit, [formula.root], image)[0]
        self.dependencies = {y: members(mask) for y, mask in formula.prefix.dependencies.items()}
        self._operands = {y: tuple(self.term[x] for x in xs) for y, xs in self.dependencies.items()}
        self._operands |= self.circuit.inputs
        tops = [abs(literal) for literal in (self.root, *self.term.values(), *self.dependencies)]
        order = children_first(tops, lambda node: [abs(x) for x in self._operands.get(node, ())])
        self._inputs = [node for node in order if node not in self._operands]
        level = dict.fromkeys(self._inputs, 0)
        for node in order:
            if node in self._operands:
                level[node] = 1 + max([level[abs(x)] for x in self._operands[node]], default=0)
        self._order = sorted((node for node in order if node in self._operands), key=level.__getitem__)
        self.boxes = [node for node in self._order if not is_gate(node)]  # Each after those that feed it.
        self.downstream: dict[Variable, list[Literal]] = {y: [] for y in self.boxes}  # The nearest come first.
        feeding = dict.fromkeys(self._inputs, 0)
        for node in self._order:
            feeding[node] = union([feeding[abs(x)] for x in self._operands[node]])
            for y in members(feeding[node]):
                self.downstream[y].append(node)
            if not is_gate(node):
                feeding[node] = including(feeding[node], node)
        self.fixed = {node: node for node in order if not feeding[node]}  # What no box feeds stands for itself.

    def supports(self) -> dict[Literal, VariableSet]:
        """The inputs below each node."""
        support = {x: only(x) for x in self._inputs}
        for node in self._order:
            support[node] = union([support[abs(x)] for x in self._operands[node]])
        return support

    def simulated(self, candidates: Candidates, patterns: Patterns) -> Signatures:
        signatures = {TRUE: patterns.all_lanes, FALSE: 0}
        for x in self._inputs:
            signatures[x], signatures[-x] = patterns.signature(x), patterns.signature(x) ^ patterns.all_lanes
        self.simulate(self._order, candidates, signatures)
        return signatures

    def simulate(self, nodes: Iterable[Literal], candidates: Candidates, signatures: Signatures) -> None:
        all_lanes, operands = signatures[TRUE], self._operands
        for node in nodes:
            if node in candidates:
                lanes = candidates[node].lanes(self.arguments(node, signatures), all_lanes)
            else:
                lanes = all_lanes
                for literal in operands[node]:
                    lanes &= signatures[literal]
            signatures[node], signatures[-node] = lanes, lanes ^ all_lanes

    def arguments(self, y: Variable, signatures: Mapping[Literal, int]) -> dict[Variable, int]:
        return {x: signatures[self.term[x]] for x in self.dependencies[y]}

    def assignment(self, signatures: Signatures, lane: int) -> VariableSet:
        """Of all universals, wires included."""
        return mask_of(x for x, term in self.term.items() if has(signatures[term], lane))

    def filled(self, candidates: Candidates, roots: list[Literal]) -> list[Literal]:
        """`roots`, with the candidates in the place of the boxes."""
        circuit, image = self.circuit, dict(self.fixed)

        def operands(node: Literal) -> list[Literal]:
            return [] if node in image else [abs(x) for x in self._operands[node]]

        for node in children_first(list(map(abs, roots)), operands):
            if node in image:
                continue
            literals = [signed(x, image[abs(x)]) for x in self._operands[node]]
            if is_gate(node):
                image[node] = circuit.conjoin(literals)
            else:
                arguments = dict(zip(self.dependencies[node], literals, strict=True))
                image[node] = circuit.transfer(circuit, [apply_rules(circuit, candidates[node].rules)], arguments)[0]
        return [signed(root, image[abs(root)]) for root in roots]
