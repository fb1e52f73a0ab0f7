"""Hash-consed circuits of wide AND gates with complemented edges.

A literal is a signed integer. Variables come before `FIRST_GATE`, so a CNF literal is
a circuit literal as it stands. A gate is numbered after its inputs.
"""

from collections.abc import Container, Iterable, Sequence

from dqviz.formula.bits import only, union
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.formula.walks import reachable

FIRST_GATE = 1 << 28  # Above any variable, and small enough for the integers that CPython is quickest with.
TRUE = FIRST_GATE
FALSE = -TRUE


def is_gate(literal: Literal) -> bool:
    return abs(literal) >= FIRST_GATE


class Circuit:
    def __init__(self) -> None:
        self.inputs: dict[Literal, tuple[Literal, ...]] = {TRUE: ()}
        self._gate_by_inputs: dict[tuple[int, ...], int] = {}

    def conjoin(self, literals: Iterable[Literal]) -> Literal:
        kept = dict.fromkeys(literals)
        kept.pop(TRUE, None)
        if len(kept) < 2:
            return next(iter(kept), TRUE)
        if FALSE in kept:
            return FALSE
        for literal in kept:
            if -literal in kept:
                return FALSE
        key = tuple(sorted(kept))
        gate = self._gate_by_inputs.get(key)
        if gate is None:
            gate = self._gate_by_inputs[key] = FIRST_GATE + len(self.inputs)
            self.inputs[gate] = tuple(kept)  # The written order, for drawing.
        return gate

    def disjoin(self, literals: Iterable[Literal]) -> Literal:
        return -self.conjoin([-literal for literal in literals])

    def ite(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if then == otherwise:
            return then
        if then == TRUE:
            return self.disjoin((condition, otherwise))
        if otherwise == TRUE:
            return self.disjoin((-condition, then))
        return self.disjoin((self.conjoin((condition, then)), self.conjoin((-condition, otherwise))))

    def xor(self, left: Literal, right: Literal) -> Literal:
        # Signs are factored out so that a ⊕ b and ¬a ⊕ b share their gates.
        sign = 1 if (left > 0) == (right > 0) else -1
        return sign * self.ite(abs(left), -abs(right), abs(right))

    def multiplexer(self, gate: Literal) -> tuple[Literal, Literal, Literal] | None:
        """(c, t, e) if `gate` is ¬ITE(c, t, e), which takes one BDD operation, or four clauses, for three gates."""
        inputs = self.inputs.get(gate, ())
        if len(inputs) != 2:
            return None
        first, second = self.inputs.get(-inputs[0], ()), self.inputs.get(-inputs[1], ())
        if len(first) != 2 or len(second) != 2:
            return None
        for condition, then in (first, first[::-1]):
            if second[0] == -condition:
                return condition, then, second[1]
            if second[1] == -condition:
                return condition, then, second[0]
        return None

    def operands(self, node: Literal) -> tuple[Literal, ...]:
        """Its inputs, with a multiplexer read as one gate. A variable has none."""
        return self.multiplexer(node) or self.inputs.get(node, ())

    def signed_inputs(self, gate: Literal) -> Sequence[Literal]:
        """What `gate` is the conjunction of, or if it is negative, the disjunction of."""
        return self.inputs[gate] if gate > 0 else [-x for x in self.inputs[-gate]]

    def cone(self, roots: Iterable[Literal], known: Container[Literal] = ()) -> list[Literal]:
        """The gates below `roots`, inputs first; the search stops at gates in `known`."""
        # This is `reachable`, written out: every engine has it in its innermost loop.
        seen = set()
        stack = [abs(root) for root in roots]
        while stack:
            node = stack.pop()
            if node >= FIRST_GATE and node not in seen and node not in known:
                seen.add(node)
                stack.extend(map(abs, self.inputs[node]))
        return sorted(seen)

    def nodes(self, roots: Iterable[Literal]) -> set[int]:
        """The gates and variables below `roots`. Where no order is needed, level by level is the quickest way."""
        found: set[int] = set()
        level = set(map(abs, roots))
        while level:
            found |= level
            literals = set().union(*[self.inputs[node] for node in level if node >= FIRST_GATE])
            level = set(map(abs, literals)) - found
        return found

    def signed_cone(self, roots: Iterable[Literal], known: Container[Literal] = ()) -> list[Literal]:
        """As `cone`, but with each gate once for each sign that it is reached with."""

        def new_gates(literals: Iterable[Literal]) -> list[Literal]:
            return [x for x in literals if abs(x) >= FIRST_GATE and x not in known]

        found = reachable(new_gates(roots), lambda gate: new_gates(self.signed_inputs(gate)))
        return sorted(found, key=lambda literal: (abs(literal), literal))

    def support(self, roots: Iterable[Literal]) -> list[Variable]:
        """The variables below `roots`, in depth-first order."""
        found = []
        seen = set()
        stack = [abs(root) for root in roots][::-1]
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                if node < FIRST_GATE:
                    found.append(node)
                else:
                    stack.extend(map(abs, reversed(self.inputs[node])))
        return found

    def supports(self, roots: Iterable[Literal]) -> dict[Literal, VariableSet]:
        """The variables below each node of the cone of `roots`. The keys are positive literals."""
        roots = list(roots)
        support = {variable: only(variable) for variable in self.support(roots)}
        for gate in self.cone(roots):
            support[gate] = union(support[abs(x)] for x in self.inputs[gate])
        return support

    def transfer(self, source: "Circuit", roots: Iterable[Literal], image: dict[int, int]) -> list[Literal]:
        """Rebuild `roots` of `source` here, replacing variables as `image` says.

        `image` is extended with the gates visited, so later calls share the work.
        """
        roots = list(roots)
        get = image.get
        for gate in source.cone(roots, image):
            image[gate] = self.conjoin([get(x, x) if x > 0 else -get(-x, -x) for x in source.inputs[gate]])
        return [get(x, x) if x > 0 else -get(-x, -x) for x in roots]

    def conjuncts(self, root: Literal) -> list[Literal]:
        """The literals whose conjunction `root` is, with nested conjunctions opened."""
        found = []
        seen = set()
        stack = [root]
        while stack:
            literal = stack.pop()
            if literal not in seen:
                seen.add(literal)
                if literal >= FIRST_GATE:
                    stack.extend(reversed(self.inputs[literal]))
                else:
                    found.append(literal)
        return found

    def disjuncts(self, root: Literal) -> list[Literal]:
        return [-literal for literal in self.conjuncts(-root)]
