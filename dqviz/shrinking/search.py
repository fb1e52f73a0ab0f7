"""The order in which candidates are tried: delta debugging (Zeller and Hildebrandt), over several kinds of step.

Every step takes its large bites before any takes small ones.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dqviz.callbacks import ignore
from dqviz.shrinking.specimen import Specimen, Step


class Candidate(NamedTuple):
    specimen: Specimen
    data: bytes
    step: str
    start: int  # Of its bite, among the step's targets.


# Gives the first of the candidates on which the program still fails, if any.
FirstFailing = Callable[[Iterator[Candidate]], Candidate | None]


class Search:
    def __init__(self, start: Specimen, first_failing: FirstFailing, tick: Callable[[], None] = ignore) -> None:
        """`tick` is called before each bite, even one that gives no candidate, and may raise to end the search."""
        self.best, self._first_failing, self._tick = start, first_failing, tick

    def run(self) -> None:
        """Until no step succeeds on any single target."""
        bites = 1
        while True:
            before = self.best.size()
            are_single = [self._sweep(step, bites) for step in self.best.steps()]
            after = self.best.size()
            if after == before and all(are_single):
                return
            if after.parts <= before.parts / 2:  # In so different a formula, large bites have a new chance.
                bites = 1
            else:
                bites *= 2

    def _sweep(self, step: Step, bites: int) -> bool:
        """Goes through the step's targets in so many bites. Says whether each was a single target."""
        width = max(math.ceil(len(step.targets(self.best)) / bites), 1)
        start = 0
        while True:
            found = self._first_failing(self._candidates(step, width, start))
            if found is None:
                return width == 1
            self.best, start = found.specimen, found.start  # Other targets have moved up to this place.

    def _candidates(self, step: Step, width: int, first: int) -> Iterator[Candidate]:
        targets, size = step.targets(self.best), self.best.size()
        for start in range(first, len(targets), width):
            self._tick()
            specimen = step.apply(self.best, targets[start : start + width])
            if specimen is not None and specimen.size() < size:
                yield Candidate(specimen, specimen.data(), step.name, start)
