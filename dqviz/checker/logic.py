"""The checker's own and-inverter graph over a SAT solver, independent of the engines'."""

from collections.abc import Iterable, Mapping

from pysat.solvers import Solver

from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal

ONE = 1


class InvalidCertificateError(ValueError):
    pass


class Logic:
    def __init__(self) -> None:
        self._count = ONE
        self._gate_of: dict[frozenset[int], int] = {}
        self.operands: dict[int, frozenset[int]] = {}
        self.restart()

    def restart(self) -> None:
        """With a solver that knows no gate yet."""
        self.solver = Solver(name="cadical195")
        self.solver.add_clause([ONE])
        self.encoded: set[int] = set()

    def variable(self) -> int:
        self._count += 1
        return self._count

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        operands = frozenset(literals) - {ONE}
        if -ONE in operands or any(-literal in operands for literal in operands):
            return -ONE
        if len(operands) < 2:
            return next(iter(operands), ONE)
        if operands not in self._gate_of:
            self._gate_of[operands] = self.variable()
            self.operands[self._count] = operands
        return self._gate_of[operands]

    def equal(self, left: Literal, right: Literal) -> Literal:
        return self.all_of((-self.all_of((left, -right)), -self.all_of((-left, right))))

    def satisfiable(self, literals: Iterable[Literal]) -> bool:
        """Whether all `literals` can hold. Only the gates below them are given to the solver."""
        assumptions = list(literals)
        self.encode(assumptions)
        return bool(self.solver.solve(assumptions=assumptions))

    def satisfiable_within(self, literal: Literal, conflicts: int) -> bool | None:
        self.encode([literal])
        self.solver.conf_budget(conflicts)
        satisfiable: bool | None = self.solver.solve_limited([literal])
        return satisfiable

    def encode(self, literals: Iterable[Literal]) -> None:
        stack = [abs(literal) for literal in literals]
        while stack:
            gate = stack.pop()
            if gate in self.operands and gate not in self.encoded:
                self.encoded.add(gate)
                self.solver.add_clause([gate, *(-operand for operand in self.operands[gate])])
                for operand in self.operands[gate]:
                    self.solver.add_clause([-gate, operand])
                    stack.append(abs(operand))

    def constraints(self, formula: Cnf | Prenex, value_of: Mapping[int, int]) -> list[int]:
        """The matrix as a list of conjuncts, with `value_of` for the variables."""
        values = dict(value_of)

        def value(literal: Literal) -> int:
            return values[literal] if literal > 0 else -values[-literal]

        if isinstance(formula, Cnf):
            return [-self.all_of(-value(literal) for literal in clause) for clause in formula.clauses]
        for gate, inputs in formula.circuit.inputs.items():
            values[gate] = self.all_of(map(value, inputs))
        return [value(formula.root)]
