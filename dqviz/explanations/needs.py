"""The fewest signals that a design's boxes lack, or the news that none would help.

Signals are guessed from the conflicts so far, and a solve checks each guess. A wrong guess gives
the next conflict. Where that leads nowhere, the boxes get all inputs, which are then taken away again.
"""

from collections.abc import Callable
from itertools import groupby

from dqviz.explanations.asking import Ask
from dqviz.explanations.blame import MOST_TRIED_ROWS, Conflict, blame_for, hopeless_input, inputs_of
from dqviz.explanations.findings import Blame, Guess, Needs
from dqviz.explanations.guessing import TooHardError, fewest_pins
from dqviz.explanations.naming import Naming
from dqviz.explanations.repair import repairs
from dqviz.explanations.shrinking import PATIENCE, shrink
from dqviz.explanations.variants import Pin, all_seeing, modules, with_pins
from dqviz.formula.types import VariableSet
from dqviz.problems.design import Design
from dqviz.problems.encoding import encode

_MOST_GUESSES = 25  # A guess.
_LARGE = 3000  # Gates. From here on, a solve that ends in "true" takes seconds, and is not spent on a side question.


class NeedsSearch:
    def __init__(
        self, design: Design, naming: Naming, ask: Ask, found: Callable[[Needs | Guess | Blame], object]
    ) -> None:
        self._design, self._naming, self._ask, self._found = design, naming, ask, found
        self._rows: list[VariableSet] = []
        self._could_help: bool | None = None  # Whether boxes that see everything would do.
        self._is_large = len(design.circuit.inputs) > _LARGE
        self._hopeless: tuple[Conflict, Blame] | None = None
        self.pins: list[Pin] = []  # The best that are known to do.

    def run(self, certificate: str | None) -> None:
        self._learn(certificate)
        if self._could_help is None and not self._is_large:
            self._try_all_seeing(PATIENCE[0])
        if self._guess_and_check():
            return
        if self._could_help is None:
            self._try_all_seeing(0)
        if self._could_help:
            self._take_away()
        elif self._hopeless:
            conflict, blame = self._hopeless
            for repair in repairs(self._design, self._naming, conflict, blame.table, self._ask):
                self._found(Needs(None, minimal=True, hopeless=blame, repair=repair))

    def _learn(self, certificate: str | None) -> bool:
        """Whether the certificate had anything new."""
        design, rows = self._design, inputs_of(self._design, certificate)
        hopeless = hopeless_input(design, rows) if rows else None
        if hopeless:
            blame = blame_for(design, self._naming, hopeless)
            self._could_help = False
            self._found(blame)
            self._found(Needs(None, minimal=True, hopeless=blame))
            self._hopeless = hopeless, blame
        new = [row for row in rows if row not in self._rows]
        self._rows += new
        return bool(new)

    def _try_all_seeing(self, seconds: float) -> None:
        answer = self._ask(encode(all_seeing(self._design)), seconds, "conflict")
        self._learn(answer.certificate)
        if answer.verdict is False and self._could_help is None:
            self._found(Needs(None, minimal=True))
        self._could_help = answer.verdict
        if answer.verdict and len(modules(self._design)) == len(self._design.boxes):
            self._tell(self._all_inputs(), minimal=False)

    def _guess_and_check(self) -> bool:
        """Whether it found the signals."""
        for _ in range(_MOST_GUESSES):
            if self._could_help is False or not 0 < len(self._rows) <= MOST_TRIED_ROWS:
                return False
            try:
                pins = fewest_pins(self._design, self._rows)
            except TooHardError:
                return False
            self._found(Guess(self._naming.needs(pins)))
            answer = self._ask(encode(with_pins(self._design, pins)), 0 if self._is_large else PATIENCE[1], "conflict")
            if answer.verdict:
                self._tell(pins, minimal=True)
                return True
            if answer.verdict is False:
                self._found(Guess(()))
            if not self._learn(answer.certificate):
                return False
        return False

    def _all_inputs(self) -> list[Pin]:
        design = self._design
        name_of = {literal: name for name, literal in reversed(design.signals.items())}
        return [
            Pin(boxes, (name_of[x],) * len(boxes))
            for boxes in modules(design)
            for x in design.inputs
            if x in name_of and (len(boxes) > 1 or x not in design.signals_seen(design.boxes[boxes[0]]))
        ]

    def _take_away(self) -> None:
        design, pins = self._design, self._all_inputs()

        def suffice(kept: set[Pin], seconds: float) -> bool | None:
            return self._ask(encode(with_pins(design, sorted(kept))), seconds).verdict

        # Instances of one module may need to be told apart, and the same inputs on all cannot do that.
        if len(modules(design)) == len(design.boxes) or suffice(set(pins), 0):
            groups = [list(group) for _, group in groupby(pins, key=lambda pin: pin.boxes)]
            shrink(groups, suffice, lambda kept, minimal: self._tell(sorted(kept), minimal=minimal))

    def _tell(self, pins: list[Pin], *, minimal: bool) -> None:
        self.pins = pins
        self._found(Needs(self._naming.needs(pins), minimal))
