"""Circuits as clauses for python-sat."""

from collections.abc import Callable, Iterable, Sequence

from pysat.solvers import Solver

from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import FALSE, FIRST_GATE, Circuit
from dqviz.formula.types import Literal, VariableSet

_MOST_CONFLICTS = 2_000  # The questions that are worth asking take far fewer. A guess.


class Encoder:
    """Tseitin's encoding on demand. Circuit nodes are numbered densely as they are met."""

    def __init__(self, circuit: Circuit, add_clause: Callable[[Sequence[int]], object]) -> None:
        self.circuit, self.add_clause = circuit, add_clause
        self.number: dict[int, int] = {}
        self.count = 0
        self._required: set[int] = set()

    def fresh(self) -> int:
        self.count += 1
        return self.count

    def literals(self, literals: Iterable[Literal]) -> list[int]:
        number = self.number
        literals = list(literals)
        for literal in literals:
            if abs(literal) not in number:
                self._define(abs(literal))
        return [number[x] if x > 0 else -number[-x] for x in literals]

    def _define(self, node: int) -> None:
        if node < FIRST_GATE:
            self.number[node] = self.fresh()
            return
        for gate in self.circuit.cone([node], self.number):
            inputs = self.literals(self.circuit.inputs[gate])
            output = self.number[gate] = self.fresh()
            for literal in inputs:
                self.add_clause((-output, literal))
            self.add_clause([output, *[-literal for literal in inputs]])

    def require(self, root: Literal, guard: Sequence[int] = ()) -> None:
        """Make `root` true, unless one of the solver's literals `guard` is."""
        for conjunct in self.circuit.conjuncts(root):
            if guard or conjunct not in self._required:
                if not guard:
                    self._required.add(conjunct)
                disjuncts = [-x for x in self.circuit.inputs[-conjunct]] if conjunct < FALSE else [conjunct]
                self.add_clause([*guard, *self.literals(disjuncts)])

    def is_true(self, model: Sequence[int], node: int) -> bool:
        """A variable that no clause mentions counts as false."""
        index = self.number.get(node, 0)
        return 0 < index <= len(model) and model[index - 1] > 0


def new_solver(name: str = "cadical195") -> Solver:
    return Solver(name=name)


class Prover:
    """Small questions about one circuit, each given up after a fixed number of conflicts."""

    def __init__(self, circuit: Circuit) -> None:
        self._solver = new_solver("glucose4")
        self._encoder = Encoder(circuit, self._solver.add_clause)

    def _solve(self, literals: Iterable[Literal]) -> bool | None:
        assumptions = self._encoder.literals(literals)
        self._solver.conf_budget(_MOST_CONFLICTS)
        satisfiable: bool | None = self._solver.solve_limited(assumptions)
        return satisfiable

    def refutes(self, *literals: Literal) -> bool:
        """Whether the `literals` were shown not to hold together."""
        return FALSE in literals or self._solve(literals) is False

    def implied(self, premise: Literal, literals: Iterable[Literal]) -> set[Literal]:
        """Those of `literals` that were shown to follow from `premise`. Each model rules out many at once."""
        found, undecided = set[Literal](), sorted(set(literals))
        self._encoder.literals(undecided)
        while undecided:
            literal = undecided.pop()
            satisfiable = self._solve([premise, -literal])
            if satisfiable:
                model = self._solver.get_model()
                undecided = [x for x in undecided if self._encoder.is_true(model, abs(x)) == (x > 0)]
            elif satisfiable is False:
                found.add(literal)
        return found

    def example(self, literals: Iterable[Literal], variables: VariableSet) -> VariableSet | None:
        """An assignment of `variables` under which all `literals` can hold, if one was found."""
        if not self._solve(literals):
            return None
        model = self._solver.get_model()
        return mask_of(x for x in members(variables) if self._encoder.is_true(model, x))
