"""A refutation under construction, as one circuit over the universals and applications of existentials."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dqviz.formats.certificates import Instance, Lemma, Node, Refutation
from dqviz.formula.bits import members
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Literal, Variable

MATRIX = 0


class Premise(NamedTuple):
    lemma: int  # As `claim` returned it, or MATRIX.
    substitution: Mapping[Variable, Literal] = {}


class Derivation:
    def __init__(self, prefix: Prefix) -> None:
        self.circuit = Circuit()
        self._prefix = prefix
        self._variable_of: dict[tuple[Variable, tuple[Literal, ...]], Variable] = {}
        self._lemmas: list[tuple[Literal, list[Premise]]] = []

    def applied(self, y: Variable, substitution: Mapping[Variable, Literal]) -> Variable:
        """The variable for the value that `y` has in an instance with `substitution`."""
        arguments = tuple(substitution.get(x, x) for x in members(self._prefix.dependencies[y]))
        return self._variable_of.setdefault((y, arguments), len(self._prefix.names) + len(self._variable_of))

    def claim(self, literal: Literal, premises: Iterable[Premise]) -> int:
        self._lemmas.append((literal, list(premises)))
        return len(self._lemmas)

    def refutation(self) -> Refutation:
        universals, names = members(self._prefix.universals), self._prefix.names
        number = {TRUE: 1, **{x: index for index, x in enumerate(universals, 2)}}
        application = {variable: key for key, variable in self._variable_of.items()}
        existentials = {y: index for index, y in enumerate(dict.fromkeys(y for y, _ in self._variable_of), 1)}
        refutation = Refutation([names[x] for x in universals], [names[y] for y in existentials])

        def numbered(literal: Literal) -> int:
            stack = [abs(literal)]
            while stack:
                if (node := stack.pop()) not in number:
                    y, operands = application.get(node) or (0, self.circuit.inputs[node])
                    if missing := [abs(x) for x in operands if abs(x) not in number]:
                        stack += [node, *missing]
                    else:
                        signed = tuple(number[x] if x > 0 else -number[-x] for x in operands)
                        refutation.nodes.append(Node(existentials.get(y, 0), signed))
                        number[node] = len(number) + 1
            return number[literal] if literal > 0 else -number[-literal]

        for literal, premises in self._lemmas:
            instances = (
                Instance(lemma, tuple((number[x], numbered(value)) for x, value in substitution.items() if x != value))
                for lemma, substitution in premises
            )
            refutation.lemmas.append(Lemma(numbered(literal), tuple(instances)))
        return refutation
