"""A prenex DQBF whose matrix is a conjunction of BDDs, with the exact steps on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.formula.bits import has, is_subset, mask_of, members, only, union, without
from dqviz.formula.types import Variable, VariableSet
from dqviz.localization.bdds.history import Chosen, Expanded, History

_FEW_PARTS = 4  # Joining halves keeps small matrices small. The value is a guess.


class Part(NamedTuple):
    function: Bdd
    existentials: VariableSet
    universals: VariableSet
    reach: VariableSet  # The union of its existentials' dependency sets.
    size: int


class Matrix:
    def __init__(
        self,
        manager: Manager,
        universals: VariableSet,
        dependencies: dict[Variable, VariableSet],
        history: History | None,
    ) -> None:
        self.manager, self.universals, self.dependencies, self.history = manager, universals, dependencies, history
        self.parts: dict[Bdd, Part] = {}
        self.refuted = False
        self.size = 0
        self.occurring = 0  # The number of existentials in the parts.
        self._parts_with: defaultdict[int, dict[Bdd, None]] = defaultdict(dict)
        self._touched: set[Variable] = set()
        self._queue: list[tuple[int, Variable]] = []
        self._costs: dict[Variable, int | None] = {}

    def copy(self, dependencies: dict[Variable, VariableSet], history: History | None) -> "Matrix":
        other = self._empty(dependencies, history)
        for part in self.parts.values():  # `dependencies` are never smaller, so there is nothing to reduce.
            other._store(part._replace(reach=union(dependencies[y] for y in members(part.existentials))))
        return other

    def _empty(self, dependencies: dict[Variable, VariableSet], history: History | None) -> "Matrix":
        return Matrix(self.manager, self.universals, dependencies, history)

    def conjunction(self) -> Bdd:
        return self.manager.false if self.refuted else self._resolved(list(self.parts), 0)

    @property
    def verdict(self) -> bool | None:
        if self.refuted:
            return False
        return None if self.parts else True

    def existentials(self) -> list[int]:
        return [y for y in self.dependencies if self._parts_with[y]]

    def add(self, function: Bdd) -> None:
        """Add a conjunct, without the universals that none of its existentials depends on."""
        manager = self.manager
        while True:
            support = manager.support(function)
            existentials = support & ~self.universals
            reach = union(self.dependencies[y] for y in members(existentials))
            unseen = support & self.universals & ~reach
            if not unseen:
                break
            function = self._reduced(unseen, function)
        if function == manager.false:
            self.refuted = True
        elif function != manager.true and function not in self.parts:
            self._store(Part(function, existentials, support & self.universals, reach, len(function)))

    def _store(self, part: Part) -> None:
        self.parts[part.function] = part
        self.size += part.size
        for y in members(part.existentials):
            if not self._parts_with[y]:
                self.occurring += 1
            self._parts_with[y][part.function] = None
            self._touched.add(y)

    def remove(self, functions: Iterable[Bdd]) -> list[Bdd]:
        removed = list(functions)
        for function in removed:
            part = self.parts.pop(function)
            self.size -= part.size
            for y in members(part.existentials):
                del self._parts_with[y][function]
                if not self._parts_with[y]:
                    self.occurring -= 1
                self._touched.add(y)
        return removed

    def simplify(self, kept: VariableSet = 0) -> None:
        for y in self.eliminable(kept):
            self.eliminate(y, kept)

    def eliminable(self, kept: VariableSet = 0) -> Iterator[Variable]:
        """Cheapest first, each existential outside `kept` that sees all in its parts, as the matrix then stands."""
        queue, costs = self._queue, self._costs
        while not self.refuted:
            for y in self._touched:
                cost = costs[y] = None if has(kept, y) else self._cost(y)
                if cost is not None:
                    heappush(queue, (cost, y))
            self._touched.clear()
            while queue and costs[queue[0][1]] != queue[0][0]:
                heappop(queue)
            if queue:
                yield queue[0][1]
            elif kept or not self._forget_absent_universals():  # That keeps only satisfiability.
                return

    def is_eliminable(self, y: Variable) -> bool:
        if self._cost(y) is None:
            self._forget_absent_universals()
        return self._cost(y) is not None

    def parts_with(self, y: Variable) -> list[Bdd]:
        return list(self._parts_with[y])

    def _cost(self, y: Variable) -> int | None:
        parts = [self.parts[function] for function in self._parts_with[y]]
        if not parts or not all(is_subset(part.reach, self.dependencies[y]) for part in parts):
            return None
        return union(part.existentials | part.universals for part in parts).bit_count()

    def eliminate(self, y: Variable, kept: VariableSet = 0) -> VariableSet:
        """Eliminate `y` with those of its class that occur nowhere else, and return them all.

        Returns none, and changes nothing, if that would pass the manager's limit.
        """
        bucket = dict(self._parts_with[y])
        existentials = union(self.parts[function].existentials for function in bucket)
        together = mask_of(
            other
            for other in members(existentials & ~kept)
            if self.dependencies[other] == self.dependencies[y] and self._parts_with[other].keys() <= bucket.keys()
        )
        # Known beforehand, which saves `add` a pass over the larger intermediate result.
        unseen = self.dependencies[y] & ~union(self.dependencies[other] for other in members(existentials & ~together))
        unseen &= union(self.parts[function].universals for function in bucket)
        functions = list(bucket)
        result = self.manager.attempt(lambda: self._reduced(unseen, self._resolved(functions, together)))
        if result is None:
            return 0
        self.remove(functions)
        if self.history is not None:
            self.history.append(Chosen(together, functions))
        self.add(result)
        return together

    def _forget_absent_universals(self) -> bool:
        occurring = union(part.universals for part in self.parts.values())
        if is_subset(union(part.reach for part in self.parts.values()), occurring):
            return False
        self._restrict_dependencies(occurring)
        return True

    def _restrict_dependencies(self, universals: VariableSet) -> None:
        self.dependencies = {y: mask & universals for y, mask in self.dependencies.items()}
        for function in self.remove([f for f, part in self.parts.items() if part.reach & ~universals]):
            self.add(function)

    def expand(self, x: Variable, fresh: Iterable[int]) -> None:
        """∀x: φ becomes φ[0/x] ∧ φ[1/x], with copies named by `fresh` for the existentials that depend on x."""
        manager = self.manager
        dependents = [y for y in self.existentials() if has(self.dependencies[y], x)]
        copy_of = dict(zip(dependents, fresh, strict=False))
        for y, copy in copy_of.items():
            manager.declare_beside(copy, y)
            self.dependencies[copy] = self.dependencies[y] = without(self.dependencies[y], x)
        if self.history is not None:
            self.history.append(Expanded(x, copy_of))
        affected = self.remove([function for function, part in self.parts.items() if has(part.reach, x)])
        for halves in self._halves(affected, x, copy_of):
            # With few parts the halves are joined, or each expansion would double their number.
            for function in [self._resolved(halves, 0)] if len(affected) <= _FEW_PARTS else halves:
                self.add(function)

    # Every new part is made by one of these three, so that a proof can follow along.

    def _reduced(self, universals: VariableSet, function: Bdd) -> Bdd:
        return self.manager.forall(universals, function)

    def _resolved(self, functions: list[Bdd], existentials: VariableSet) -> Bdd:
        return self.manager.conjoin(functions, existentials)

    def _halves(self, functions: list[Bdd], x: Variable, copy_of: dict[Variable, Variable]) -> Iterable[list[Bdd]]:
        manager = self.manager
        for function in functions:
            image = {y: manager.variable(copy_of[y]) for y in members(manager.support(function)) if y in copy_of}
            low, high = (manager.cofactor(function, x, value=value) for value in (False, True))
            yield [low, manager.substitute(high, image)]

    def assign(self, y: Variable, function: Bdd) -> None:
        """Commit to `function` for y. This is a guess: only "true" is to be trusted afterwards."""
        if self.history is not None:
            self.history.append(Chosen(only(y), [self.manager.variable(y).equiv(function)]))
        for part in self.remove(self._parts_with[y]):
            self.add(self.manager.substitute(part, {y: function}))
