"""Restrict (Coudert and Madre, ICCAD 1990), for the BDD libraries that lack it."""

from collections.abc import Callable

from dqviz.backends.protocol import Bdd

_MOST_PAIRS = 20_000  # A guess at where Python takes longer than a smaller BDD saves.


class Restriction:
    """A class, since a recursive closure would hold its BDDs until a garbage collection."""

    def __init__(self, level_of: Callable[[str], int], branch: Callable[[str, Bdd, Bdd], Bdd]) -> None:
        """`branch(variable, high, low)` makes a node."""
        self._level_of, self._branch = level_of, branch
        self._done: dict[tuple[Bdd, Bdd], Bdd] = {}

    def of(self, function: Bdd, care: Bdd) -> Bdd:
        """The same as `function` wherever `care` holds, and mostly smaller."""
        variable = function.var
        if variable is None or care.var is None or len(self._done) > _MOST_PAIRS:
            return function
        if (function, care) in self._done:
            return self._done[function, care]
        if self._level_of(care.var) < self._level_of(variable):
            care_low, care_high = _cofactors(care, care.var)
            result = self.of(function, care_low | care_high)
        else:
            low, high = _cofactors(function, variable)
            care_low, care_high = _cofactors(care, variable)
            if _is_false(care_low):
                result = self.of(high, care_high)
            elif _is_false(care_high):
                result = self.of(low, care_low)
            else:
                result = self._branch(variable, self.of(high, care_high), self.of(low, care_low))
        self._done[function, care] = result
        return result


def _cofactors(function: Bdd, variable: str) -> tuple[Bdd, Bdd]:
    """For a `variable` that is not below its topmost one."""
    if function.var != variable:
        return function, function
    if function.negated:
        return ~(~function).low, ~(~function).high
    return function.low, function.high


def _is_false(function: Bdd) -> bool:
    return function.var is None and function <= ~function
