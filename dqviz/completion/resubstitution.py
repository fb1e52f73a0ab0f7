"""Computes a function from a few of the signals that a circuit has, the *divisors*.

Simulation proposes divisors that tell all patterns on which the function must be true from all on which it must be
false. A SAT solver proves that they always do, or gives two more patterns.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random

from dqviz.completion.covers import OutOfTimeError, TwoCopies
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.simulation import simulate, value_of
from dqviz.formula.types import Literal
from dqviz.preprocess.patterns import Patterns

# Set by trial on the designs of the ICCAD 2017 contest.
_MOST_DIVISORS = 40  # Of one function.
_WEIGHED_CLASSES = 12  # Only the largest count in choosing a divisor.
_FRUITLESS_ATTEMPTS = 12
_EXCHANGED = 3  # Divisors of the best choice that an attempt gives up.

_Class = tuple[int, int]  # Patterns that the chosen divisors do not tell apart: those of the on-set, and the off-set's.


def resubstituted(
    circuit: Circuit,
    on: Literal,
    off: Literal,
    divisors: Sequence[Literal],
    cost: Callable[[Literal], int],
    deadline: float,
) -> Literal | None:
    """The cheapest function that was found in time. `divisors` are positive, and earlier ones are preferred."""
    if time.monotonic() >= deadline:
        return None
    search = _Search(circuit, on, off, divisors, deadline)
    random = Random(0)
    best, best_choice, tried, fruitless = None, list[Literal](), set(), 0
    with suppress(OutOfTimeError):
        while fruitless < _FRUITLESS_ATTEMPTS and (best is None or cost(best) > 0):
            fruitless += 1
            kept = random.sample(best_choice, max(len(best_choice) - _EXCHANGED, 0)) if fruitless % 2 else []
            banned = random.choice(best_choice) if best_choice and fruitless > 2 else TRUE
            choice = search.sufficient(kept, banned)
            if choice is None and best is None:
                break
            if choice is None or frozenset(choice) in tried or (best and len(choice) > cost(best) + 1):
                continue
            tried.add(frozenset(choice))
            function = search.copies.function(choice)
            if function is not None and (best is None or cost(function) < cost(best)):
                best, best_choice, fruitless = function, choice, 0
    return best


class _Search:
    def __init__(
        self, circuit: Circuit, on: Literal, off: Literal, divisors: Sequence[Literal], deadline: float
    ) -> None:
        self._circuit, self._on, self._off, self._deadline = circuit, on, off, deadline
        self._divisors = [divisor for divisor in divisors if divisor != TRUE]
        self._gates = circuit.cone([on, off, *divisors])
        self._variables = circuit.support([on, off, *divisors])
        self._patterns = Patterns()
        self.copies = TwoCopies(circuit, on, off, deadline)
        self._simulate()

    def _simulate(self) -> None:
        everything = self._patterns.all_lanes
        lanes = {variable: self._patterns.signature(variable) for variable in self._variables}
        simulate(self._circuit, self._gates, lanes, everything)
        on, off = value_of(lanes, self._on, everything), value_of(lanes, self._off, everything)
        self._lanes, self._all = lanes, [(on, off)] if on and off else []

    def sufficient(self, chosen: list[Literal], banned: Literal) -> list[Literal] | None:
        """Divisors of which none can be left out, starting from `chosen` and without adding `banned`."""
        if FALSE in (self._on, self._off):
            return []
        while (extended := self._separating(chosen, banned)) is not None:
            chosen = extended
            examples = self.copies.confusion(chosen, self._variables)
            if not examples:
                return chosen
            for example in examples:
                self._patterns.add(example)
            self._simulate()
        return None

    def _separating(self, chosen: list[Literal], banned: Literal) -> list[Literal] | None:
        chosen, classes = list(chosen), self._classes(chosen)
        while classes:
            if time.monotonic() >= self._deadline:
                raise OutOfTimeError
            divisor = self._most_telling(classes, banned)
            if divisor is None or len(chosen) >= _MOST_DIVISORS:
                return None
            chosen.append(divisor)
            classes = self._split(classes, divisor)
        for divisor in list(chosen):
            if not self._classes([other for other in chosen if other != divisor]):
                chosen.remove(divisor)
        return chosen

    def _classes(self, chosen: list[Literal]) -> list[_Class]:
        classes = self._all
        for divisor in chosen:
            classes = self._split(classes, divisor)
        return classes

    def _split(self, classes: list[_Class], divisor: Literal) -> list[_Class]:
        """Only classes with patterns of both sets are kept."""
        lanes = self._lanes[divisor]
        halves = []
        for on, off in classes:
            high_on, high_off = on & lanes, off & lanes
            halves += [(high_on, high_off), (on ^ high_on, off ^ high_off)]
        return [(on, off) for on, off in halves if on and off]

    def _most_telling(self, classes: list[_Class], banned: Literal) -> Literal | None:
        """The divisor that leaves the classes least mixed, by Gini's measure. None if none splits any."""
        counted = [(on, off, on.bit_count(), off.bit_count()) for on, off in classes]
        counted = sorted(counted, key=lambda each: -min(each[2:]))[:_WEIGHED_CLASSES]
        best, least = None, float("inf")
        for divisor in self._divisors:
            lanes, mixture, splits = self._lanes[divisor], 0.0, False
            for on, off, on_count, off_count in counted:
                high_on, high_off = (on & lanes).bit_count(), (off & lanes).bit_count()
                low_on, low_off = on_count - high_on, off_count - high_off
                mixture += high_on * high_off / (high_on + high_off or 1) + low_on * low_off / (low_on + low_off or 1)
                splits = splits or bool(high_on * low_off or low_on * high_off)
                if mixture >= least:
                    break
            if splits and mixture < least and divisor != banned:
                best, least = divisor, mixture
        return best
