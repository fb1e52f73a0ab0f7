"""The clauses being simplified, with occurrence lists and a record for Skolem functions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from dqviz.formula.bits import mask_of, members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prenex import Clause, Cnf
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal
from dqviz.preprocess.fates import Fates


class ClauseDatabase:
    def __init__(self, cnf: Cnf, work: float) -> None:
        self.prefix = cnf.prefix.copy()
        self.clauses: dict[int, Clause] = {}
        self.lines = list(cnf.lines) or [0] * len(cnf.clauses)
        self.occurrences: defaultdict[int, set[int]] = defaultdict(set)
        self.refuted = False
        self.protected: set[int] = set()  # Clauses that define gates.
        self.changed: list[int] = []  # Every new or shortened clause; techniques keep their place in it.
        self.counts: Counter[str] = Counter()
        self.work = work  # What is left of the budget, in literals visited.
        self.circuit = Circuit()
        self.reconstruction = Reconstruction()
        self.fates = Fates()
        self._frozen_units: list[Clause] = []
        self._places: dict[str, int] = {}
        if not self._store_as_they_are(cnf.clauses):
            self.occurrences.clear()
            for index, clause in enumerate(cnf.clauses):
                self._store_normalized(index, clause)

    def _store_as_they_are(self, clauses: list[Clause]) -> bool:
        """Unless a clause has a variable twice. That is rare, and quicker to see in the occurrences than by clause."""
        numbered, occurrences = dict(enumerate(clauses)), self.occurrences
        for index, clause in numbered.items():
            for literal in clause:
                occurrences[literal].add(index)
        if sum(map(len, occurrences.values())) < sum(map(len, clauses)):
            return False
        if not all(found.isdisjoint(occurrences.get(-x, ())) for x, found in occurrences.items() if x > 0):
            return False
        self.clauses, self.changed, self.refuted = numbered, list(numbered), not all(clauses)
        return True

    def _store(self, index: int, clause: Clause) -> None:
        self.clauses[index] = clause
        self.changed.append(index)
        if not clause:
            self.refuted = True
        for literal in clause:
            self.occurrences[literal].add(index)

    def _store_normalized(self, index: int, literals: Iterable[Literal]) -> None:
        distinct = dict.fromkeys(literals)
        if not any(-literal in distinct for literal in distinct):
            self._store(index, tuple(distinct))

    def news_for(self, technique: str) -> list[int]:
        """The clauses added or changed since `technique` last asked."""
        start, self._places[technique] = self._places.get(technique, 0), len(self.changed)
        if not start:
            return sorted(self.clauses)  # As below, since clauses are numbered as they come.
        return [index for index in dict.fromkeys(self.changed[start:]) if index in self.clauses]

    def add(self, literals: Iterable[Literal], line: int) -> None:
        self.lines.append(line)
        self._store_normalized(len(self.lines) - 1, literals)

    def remove(self, index: int) -> Clause:
        clause = self.clauses.pop(index)
        self.work -= len(clause) // 4
        for literal in clause:
            self.occurrences[literal].discard(index)
        return clause

    def replace(self, index: int, literals: Iterable[Literal]) -> None:
        self.remove(index)
        self._store_normalized(index, literals)

    def strengthen(self, index: int, literal: Literal) -> None:
        self.replace(index, [other for other in self.clauses[index] if other != literal])

    def substitute(self, image: Mapping[Literal, Literal]) -> None:
        """Put each value in the place of its key; 0 is false. All at once, so that a wide clause is rewritten once."""
        for index in sorted({index for literal in image for index in self.occurrences[literal]}):
            self.replace(index, filter(None, (image.get(literal, literal) for literal in self.clauses[index])))

    def containing(self, literal: Literal) -> list[int]:
        return sorted(self.occurrences[literal])

    def is_existential(self, literal: Literal) -> bool:
        return abs(literal) in self.prefix.dependencies

    def define(self, literal: Literal, function: Literal) -> None:
        """Record that `literal` is to equal the literal `function` of `self.circuit`."""
        self.reconstruction.record(self.circuit, {abs(literal): function if literal > 0 else -function})

    def note(self, variable: Literal, kind: str, indexes: Iterable[int], literals: Iterable[Literal] = ()) -> None:
        self.fates.note(variable, kind, (self.lines[index] for index in indexes), literals)

    def assign(self, literal: Literal) -> list[Clause]:
        """Make `literal` true and return the clauses that this satisfies. Its negation is left to `substitute`."""
        satisfied = [self.remove(index) for index in self.containing(literal)]
        if self.prefix.is_removable(abs(literal)):
            del self.prefix.dependencies[abs(literal)]
            self.reconstruction.record(self.circuit, {abs(literal): TRUE if literal > 0 else FALSE})
        else:
            self._frozen_units.append((literal,))
        return satisfied

    def forget_absent_universals(self) -> None:
        prefix = self.prefix
        kept = mask_of(x for x in members(prefix.universals) if self.occurrences[x] or self.occurrences[-x])
        if kept != prefix.universals:
            prefix.universals = kept
            trimmed = {mask: mask & kept for mask in set(prefix.dependencies.values())}
            prefix.dependencies = {y: trimmed[mask] for y, mask in prefix.dependencies.items()}

    def cnf(self) -> Cnf:
        if self.refuted:
            return Cnf(self.prefix, [()])
        indexes = sorted(self.clauses)
        clauses, lines = list(map(self.clauses.__getitem__, indexes)), list(map(self.lines.__getitem__, indexes))
        cnf = Cnf(self.prefix, clauses + self._frozen_units, lines + [0] * len(self._frozen_units))
        cnf.normalized = True
        return cnf
