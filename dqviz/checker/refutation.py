"""Verifies a chain of lemmas that ends in false.

Suppose that there were Skolem functions. A lemma is a formula that they make true for all
values of the universals, as they do the matrix, and so any instance of it is one too. Each
must follow from instances of earlier ones in propositional logic, given only that an
existential has equal values at equal arguments.
"""

from dqviz.checker.logic import ONE, InvalidCertificateError, Logic
from dqviz.checker.names import all_universals, variables_named
from dqviz.formats.certificates import Instance, Refutation
from dqviz.formats.errors import quoted
from dqviz.formula.bits import has
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Variable

_FREE_GATES = 20_000  # That earlier lemmas may leave in the solver, before a fresh one is quicker. A guess.


def check_refutation(formula: Cnf | Prenex, refutation: Refutation) -> None:
    _Checker(formula, refutation).check()


class _Checker:
    def __init__(self, formula: Cnf | Prenex, refutation: Refutation) -> None:
        self._formula, self._refutation, self._logic = formula, refutation, Logic()
        self._universals = {x: self._logic.variable() for x in all_universals(formula.prefix, refutation.universals)}
        self._existentials = variables_named(formula.prefix, refutation.existentials)
        self._arguments: dict[Variable, list[Variable]] = {}
        for name, y in zip(refutation.existentials, self._existentials, strict=True):
            if y not in formula.prefix.dependencies:
                raise InvalidCertificateError(f"{quoted(name)} is not an existential variable")
            self._arguments[y] = [x for x in self._universals if has(formula.prefix.dependencies[y], x)]
        self._variable_of: dict[tuple[Variable, tuple[int, ...]], int] = {}
        self._application: dict[int, tuple[Variable, tuple[int, ...]]] = {}
        self._nodes = [0, ONE, *self._universals.values()]
        self._matrices: dict[tuple[tuple[int, int], ...], int] = {}

    def check(self) -> None:
        logic = self._logic
        for existential, operands in self._refutation.nodes:
            literals = tuple(map(self._literal, operands))
            y = self._existentials[existential - 1] if existential else 0
            if y and len(literals) != len(self._arguments[y]):
                raise InvalidCertificateError(f"node {len(self._nodes)} has not one argument for each dependency")
            self._nodes.append(self._applied(y, literals) if y else logic.all_of(literals))
        claims, needed = list[int](), 0
        for number, (claim, premises) in enumerate(self._refutation.lemmas, 1):
            claims.append(self._literal(claim))
            if self._has_model([*(self._instance(premise, claims) for premise in premises), -claims[-1]]):
                raise InvalidCertificateError(f"lemma {number} does not follow from its premises")
            needed = needed or len(logic.encoded)
            if len(logic.encoded) > 2 * needed + _FREE_GATES:
                logic.restart()
                needed = 0
        if claims[-1:] != [-ONE]:
            raise InvalidCertificateError("the last lemma is not false")

    def _has_model(self, literals: list[int]) -> bool:
        """Most lemmas need no more than one variable for each list of arguments, so the rest is added on demand."""
        logic = self._logic
        if not logic.satisfiable(literals):
            return False
        logic.encode(x for _, arguments in self._application.values() for x in arguments)
        while logic.satisfiable(literals):
            true = {literal for literal in logic.solver.get_model() if literal > 0}
            first: dict[tuple[Variable, tuple[bool, ...]], int] = {}
            clashes = []
            for variable, (y, arguments) in self._application.items():
                other = first.setdefault((y, tuple((abs(x) in true) == (x > 0) for x in arguments)), variable)
                if (variable in true) != (other in true):
                    same = map(logic.equal, arguments, self._application[other][1])
                    clashes.append(logic.all_of([*same, -logic.equal(variable, other)]))
            if not clashes:
                return True
            logic.encode(clashes)
            logic.solver.append_formula([-clash] for clash in clashes)
        return False

    def _literal(self, literal: int) -> int:
        return self._nodes[literal] if literal > 0 else -self._nodes[-literal]

    def _applied(self, y: Variable, arguments: tuple[int, ...]) -> int:
        if (y, arguments) not in self._variable_of:
            variable = self._variable_of[y, arguments] = self._logic.variable()
            self._application[variable] = (y, arguments)
        return self._variable_of[y, arguments]

    def _instance(self, instance: Instance, claims: list[int]) -> int:
        image = {self._nodes[x]: self._literal(value) for x, value in instance.substitution}
        if instance.lemma:
            return self._substituted(claims[instance.lemma - 1], image) if image else claims[instance.lemma - 1]
        if instance.substitution not in self._matrices:
            value_of = {x: image.get(node, node) for x, node in self._universals.items()}
            for y in self._formula.prefix.dependencies:  # One that the lemmas never name may be anything each time.
                named = y in self._arguments
                value_of[y] = (
                    self._applied(y, tuple(value_of[x] for x in self._arguments[y]))
                    if named
                    else self._logic.variable()
                )
            self._matrices[instance.substitution] = self._logic.all_of(self._logic.constraints(self._formula, value_of))
        return self._matrices[instance.substitution]

    def _substituted(self, root: int, image: dict[int, int]) -> int:
        def mapped(literal: int) -> int:
            return image.get(literal, literal) if literal > 0 else -image.get(-literal, -literal)

        cone, stack = set(), [abs(root)]
        while stack:
            if (node := stack.pop()) not in cone:
                cone.add(node)
                stack += map(abs, self._logic.operands.get(node) or self._application.get(node, (0, ()))[1])
        for node in sorted(cone):  # A node is numbered after its operands.
            if node in self._application:
                y, arguments = self._application[node]
                image[node] = self._applied(y, tuple(map(mapped, arguments)))
            elif node in self._logic.operands:
                image[node] = self._logic.all_of(map(mapped, self._logic.operands[node]))
        return mapped(root)
