"""What preprocessing did to each variable, and which lines of the file were involved."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from dqviz.formula.notation import pretty, shortened
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.gate_patterns import Definition

# Guesses at what a person reads.
_MOST_KEPT = 40  # Lines of the file.
_MOST_NAMED = 8  # Literals.
_TEXTS = {
    "reduced": "Universal reduction took it out of clauses whose existentials cannot see it",
    "blocked": "Clauses that were blocked on it were removed",
    "independent": "It lost its dependency on {}, since no resolution path joins them",
    "unit": "A unit clause forced {}",
    "pure": "It occurred with one sign only, so {} was assumed",
    "equivalent": "It is equivalent to {}, which took its place",
    "resolved": "It was eliminated by resolution",
    "and": "It became a gate, an AND or OR of {}",
    "equivalence": "It is equivalent to {}, which took its place",
    "xor": "It became a gate, an XOR of {}",
    "ite": "It became a gate, an if-then-else of {}",
    "one-sided": "It became a gate of {}, which its clauses define on one side",
    "semantic": "It became a gate of {}, which its clauses define",
}
_LEAVE_IT_THERE = ("reduced", "blocked", "independent")
_ABSENT = "It no longer occurred in any clause, and was dropped"


class Fate(NamedTuple):
    text: str
    lines: tuple[int, ...]  # The first few, if there are many.


class Fates:
    def __init__(self) -> None:
        self._notes: defaultdict[Variable, dict[str, tuple[list[int], list[Literal]]]] = defaultdict(dict)
        self._gates: dict[Variable, Definition] = {}
        self._line_of: Callable[[int], int]  # Of the clauses of those gates.

    def note_gates(self, definitions: Iterable[Definition], cnf: Cnf) -> None:
        """A large file has very many, so each becomes a note only when somebody asks about it."""
        self._line_of = cnf.line_of
        for kind, output, inputs, clauses, _ in definitions:  # In arrays, which take a ninth of the memory.
            self._gates[abs(output)] = Definition(kind, output, array("i", inputs), array("i", clauses))

    def note(self, variable: Literal, kind: str, lines: Iterable[int], literals: Iterable[Literal] = ()) -> None:
        known_lines, known_literals = self._notes[abs(variable)].setdefault(kind, ([], []))
        known_lines += islice(lines, _MOST_KEPT - len(known_lines))
        known_literals += literals

    def of(self, variable: Variable, names: Sequence[str], *, survived: bool) -> list[Fate]:
        """In the order in which they befell it."""
        if variable in self._gates:
            kind, output, inputs, clauses, _ = self._gates.pop(variable)
            shown = [x if output > 0 else -x for x in inputs] if kind == "equivalence" else map(abs, inputs)
            self.note(output, kind, map(self._line_of, clauses), shown)
        notes, fates = self._notes.get(variable, {}), []
        for kind, (lines, literals) in notes.items():
            named = dict.fromkeys(pretty(names[x]) if x > 0 else "¬" + pretty(names[-x]) for x in literals)
            text = _TEXTS[kind].format(shortened(named, len(named), _MOST_NAMED))
            fates.append(Fate(text, tuple(sorted(set(lines) - {0}))))
        if not survived and all(kind in _LEAVE_IT_THERE for kind in notes):
            fates.append(Fate(_ABSENT, ()))
        return fates
