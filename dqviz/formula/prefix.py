"""The quantifier prefix of a prenex DQBF."""

from dataclasses import dataclass, field
from itertools import pairwise

from dqviz.formula.bits import has, including, is_subset, members, only
from dqviz.formula.types import Variable, VariableSet


@dataclass
class Prefix:
    """Variables are numbered densely from 1; `names` holds what the file called them.

    A variable that has been removed keeps its number and name, but is neither in
    `universals` nor a key of `dependencies`.
    """

    names: list[str] = field(default_factory=lambda: [""])
    universals: VariableSet = 0
    dependencies: dict[Variable, VariableSet] = field(default_factory=dict)
    frozen: VariableSet = 0  # Existentials whose values are to keep their meaning, so that no stage may remove them.

    def add_universal(self, name: str) -> Variable:
        self.names.append(name)
        variable = len(self.names) - 1
        self.universals = including(self.universals, variable)
        return variable

    def add_existential(self, name: str, dependencies: VariableSet) -> Variable:
        self.names.append(name)
        self.dependencies[len(self.names) - 1] = dependencies
        return len(self.names) - 1

    def copy(self) -> "Prefix":
        return Prefix(list(self.names), self.universals, dict(self.dependencies), self.frozen)

    def is_removable(self, variable: Variable) -> bool:
        return variable in self.dependencies and not (self.frozen and has(self.frozen, variable))

    def variables(self) -> list[Variable]:
        return members(self.universals) + list(self.dependencies)

    def reach(self, variable: Variable) -> VariableSet:
        """The universals that the value of `variable` can vary with."""
        found = self.dependencies.get(variable)
        return only(variable) if found is None else found

    def sees(self, existential: Variable, variable: Variable) -> bool:
        """Whether the Skolem function of `existential` may be built from `variable`."""
        return is_subset(self.reach(variable), self.dependencies[existential])

    def classes(self) -> dict[VariableSet, list[Variable]]:
        """The existentials by dependency set, smallest set first."""
        grouped: dict[int, list[int]] = {}
        for variable, dependencies in self.dependencies.items():
            grouped.setdefault(dependencies, []).append(variable)
        return dict(sorted(grouped.items(), key=lambda item: item[0].bit_count()))

    def is_linear(self) -> bool:
        """Whether the dependency sets form a chain, which makes the formula a QBF."""
        return all(is_subset(small, large) for small, large in pairwise(self.classes()))

    def shape(self) -> str:
        if not self.universals:
            return "propositional"
        return "QBF" if self.is_linear() else "DQBF"

    def total_dependencies(self) -> int:
        return sum(mask.bit_count() for mask in self.dependencies.values())
