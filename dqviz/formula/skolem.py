"""Carrying Skolem functions back through transformations."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from dqviz.formula.bits import has
from dqviz.formula.circuit import FALSE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet


@dataclass
class Reconstruction:
    """How the existentials before each transformation follow from those after it.

    An entry maps existentials to literals of its circuit, over the universals and the
    existentials that the transformation left. An entry may mention the variable that it
    defines, and then means its later value.
    """

    entries: list[tuple[Circuit, dict[int, int]]] = field(default_factory=list)

    def record(self, circuit: Circuit, definitions: dict[Variable, Literal]) -> None:
        self.entries.append((circuit, definitions))

    def followed_by(self, later: "Reconstruction") -> "Reconstruction":
        return Reconstruction(self.entries + later.entries)

    def functions(self, existentials: Iterable[Variable], universals: VariableSet) -> tuple[Circuit, dict[int, int]]:
        """Functions of the universals, once the last transformation has left a tautology."""
        target = Circuit()
        function_of: dict[int, int] = {}
        for circuit, definitions in reversed(self.entries):
            image = {
                variable: function_of.get(variable, FALSE)
                for variable in circuit.support(definitions.values())
                if not has(universals, variable)
            }
            function_of.update(zip(definitions, target.transfer(circuit, definitions.values(), image), strict=True))
        return target, {y: function_of.get(y, FALSE) for y in existentials}

    def renumbered(self, number: Callable[[int], int]) -> "Reconstruction":
        """The same entries with every variable v called `number(v)`."""
        target = Circuit()
        result = Reconstruction()
        for circuit, definitions in self.entries:
            image = {variable: number(variable) for variable in circuit.support(definitions.values())}
            literals = target.transfer(circuit, definitions.values(), image)
            result.record(target, {number(y): literal for y, literal in zip(definitions, literals, strict=True)})
        return result
