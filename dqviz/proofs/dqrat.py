"""A conflict as a proof in DQRAT with the ∀-pure dependency scheme, which peitl/dqrat-check reads.

1. Each cell gets a variable that equals its existential under its row. All its clauses have the same universal
   literals, so no pure path joins it to both signs of a universal, and it can lose its dependencies.
2. Each row gets a guard that implies the row's clauses over those variables. The row implies the guard, which is a
   RAT, and universal reduction leaves the guard alone. So a row is reduced once, and not once for each clause.
3. What is left is propositional, and a SAT solver's lemmas refute it.

Two detours are for dqrat-check (at its commit 64425b8), which fails on many a valid proof without them:

- It overlooks some contradictions that arise as a clause is added. So steps 2 and 3 hold only under a switch, which a
  new universal can turn on. The proof ends by reducing that universal.
- A clause of three or more literals can lose a watch, and then forces nothing, though it is still found false. So each
  literal that a row or a lemma needs forced gets a binary clause.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from dqviz.formula.bits import has, members
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Literal, VariableSet
from dqviz.proofs.instances import Cell, Instances
from dqviz.proofs.lemmas import refute


def write_dqrat(cnf: Cnf, rows: list[VariableSet], declared: int) -> str:
    """The names of `cnf` are numbers, and its header has `declared` variables. `rows` are a conflict."""
    return "\n".join(_Proof(cnf, declared).lines(rows)) + "\n"


def _line(*parts: Iterable[int | str]) -> str:
    return " ".join([*(str(word) for part in parts for word in part), "0"])


def _step_by_step(fails: int, clause: list[int], forced: list[int]) -> Iterator[str]:
    """The new variable `fails` says that `clause` is false. It then implies each of `forced` in turn."""
    yield from (_line([-fails, -literal]) for literal in clause)
    yield _line([fails], clause)
    yield from (_line([-fails, literal]) for literal in forced)


class _Proof:
    def __init__(self, cnf: Cnf, declared: int) -> None:
        self._cnf = cnf
        self._number = [0, *map(int, cnf.prefix.names[1:])]
        self._fresh = count(max(declared, *self._number) + 1)

    def lines(self, rows: list[VariableSet]) -> Iterator[str]:
        instances = Instances(self._cnf, rows)
        cells = list(instances.cells)
        clauses, lemmas = refute(list(instances.origins))
        clauses_of = defaultdict(list)
        for clause in clauses:
            clauses_of[instances.origins[clause].row].append(clause)
        used = sorted(
            {abs(literal) for clause in [*clauses, *(lemma.clause for lemma in lemmas)] for literal in clause}
        )
        variable_of = {index: self._variable_for(cells[index - 1]) for index in used}

        def written(clause: Iterable[int]) -> list[int]:
            return [variable_of[x] if x > 0 else -variable_of[-x] for x in clause]

        yield from self._definitions({variable_of[index]: cells[index - 1] for index in used})
        switch, off = next(self._fresh), next(self._fresh)
        yield from (_line(["a", off]), _line(["e", switch]), _line([switch, off]))
        for row, listed in clauses_of.items():
            guarded = [[*written(clause), -switch] for clause in listed]
            yield from self._row(row, instances.forced_for(row, listed), guarded)
        for lemma in lemmas:
            fails = next(self._fresh)
            yield _line(["e", fails])
            yield from _step_by_step(fails, [*written(lemma.clause), -switch], written(lemma.forced))
            yield _line([-fails])
        yield from (_line([-switch]), _line([off]), _line(["u", off]))

    def _row(self, row: VariableSet, forced: list[Literal], clauses: list[list[int]]) -> Iterator[str]:
        holds, guard = next(self._fresh), next(self._fresh)
        negation = self._negation(row, self._cnf.prefix.universals)
        yield _line(["e", holds], map(abs, negation))
        yield from _step_by_step(holds, negation, [self._number[x] if x > 0 else -self._number[-x] for x in forced])
        yield _line(["e", guard])
        yield from (_line([-guard], clause) for clause in clauses)
        yield _line([guard], negation)
        yield from (_line(["u"], negation[start:], [guard]) for start in range(len(negation)))

    def _variable_for(self, cell: Cell) -> int:
        if self._cnf.prefix.dependencies[cell.existential]:
            return next(self._fresh)
        return self._number[cell.existential]

    def _negation(self, true: VariableSet, universals: VariableSet) -> list[int]:
        return [-self._number[x] if has(true, x) else self._number[x] for x in members(universals)]

    def _definitions(self, cells: dict[int, Cell]) -> Iterator[str]:
        removals = []  # They come last, since the checker looks for paths anew after each clause.
        for variable, (y, true) in cells.items():
            dependencies = self._cnf.prefix.dependencies[y]
            if not dependencies:
                continue
            numbers = [self._number[x] for x in members(dependencies)]
            negation = self._negation(true, dependencies)
            yield _line(["e", variable], numbers)
            yield _line([variable, -self._number[y]], negation)
            yield _line([-variable, self._number[y]], negation)
            removals.append(_line(["e", variable], (-number for number in numbers)))
        yield from removals
