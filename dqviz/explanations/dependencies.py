"""The dependencies that a false formula lacks, and those that a true one can do without."""

from collections.abc import Callable, Iterable
from itertools import combinations, groupby

from pysat.card import ITotalizer

from dqviz.explanations.copies import Copies, is_affordable, rows_of
from dqviz.explanations.findings import Missing, Unneeded
from dqviz.explanations.functions import skolem_functions
from dqviz.explanations.parts import Dependency, Parts
from dqviz.explanations.shrinking import PATIENCE, Ask, shrink
from dqviz.formula.bits import members, union
from dqviz.formula.types import VariableSet

_MOST_GUESSED = 3  # Dependencies.
_MOST_GUESSES = 12
_MOST_ROWS = 60


def find_missing(parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Missing], object]) -> None:
    absent = [(y, x) for y, mask in parts.possible.items() for x in members(mask & ~parts.prefix.dependencies[y])]
    rows = rows_of(parts, certificate)
    verdict = ask(parts.toggled(absent), 0).verdict if absent and len(rows) != 1 else False
    if verdict is False:
        found(Missing(None, True))
    if not verdict:
        return
    found(Missing(parts.named(absent), False))
    if fewest := _fewest_that_do(parts, rows, ask):
        found(Missing(parts.named(fewest), True))
        return
    # A universal that some existential sees is more likely what was meant, and so is tried last.
    seen = union(parts.prefix.classes())
    shrink(
        _by_existential(sorted(absent, key=lambda pair: (pair[0], seen >> pair[1] & 1))),
        lambda added, seconds: ask(parts.toggled(added), seconds).verdict,
        lambda added, minimal: found(Missing(parts.named(added), minimal)),
    )


def _fewest_that_do(parts: Parts, rows: list[VariableSet], ask: Ask) -> list[Dependency] | None:
    """Guesses the fewest dependencies that settle all conflicts so far. A wrong guess gives the next conflict."""
    conflicts: list[VariableSet] = []
    for _ in range(_MOST_GUESSES):
        conflicts = list(dict.fromkeys(conflicts + rows))
        if not (rows and len(conflicts) <= _MOST_ROWS and is_affordable(parts, conflicts)):
            return None
        if not (guess := _fewest_that_settle(parts, conflicts)):
            return None
        verdict = ask(parts.toggled(guess), PATIENCE[0]).verdict
        if verdict is not False:
            return guess if verdict else None
        rows = rows_of(parts, ask(parts.toggled(guess), PATIENCE[0], certificate=True).certificate)
    return None


def _fewest_that_settle(parts: Parts, rows: list[VariableSet]) -> list[Dependency] | None:
    copies = Copies(parts, rows)
    copies.fix([*copies.cells, *copies.row_switches, *copies.part_switches])
    added: dict[Dependency, int] = {}
    for y, group in copies.agreeing():
        for first, second in combinations(group, 2):
            telling = [(y, x) for x in members((rows[first] ^ rows[second]) & parts.possible.get(y, 0))]
            added.update((pair, copies.new_switch()) for pair in telling if pair not in added)
            copies.link(y, first, second, [added[pair] for pair in telling])
    if not added:
        return None
    counter = ITotalizer(list(added.values()), _MOST_GUESSED, copies.new_switch())
    copies.solver.append_formula(counter.cnf.clauses)
    for most in range(1, _MOST_GUESSED + 1):
        if copies.solver.solve([-more for more in counter.rhs[most : most + 1]]):
            model = set(copies.solver.get_model())
            return [pair for pair, switch in added.items() if switch in model]
    return None


def find_unneeded(parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Unneeded], object]) -> None:
    dependencies = parts.prefix.dependencies
    present = {(y, x) for y, mask in dependencies.items() for x in members(mask)}
    used = dict(dependencies)
    if certificate:
        circuit, functions = skolem_functions(parts.prefix, certificate)
        support = {v: 1 << v for v in circuit.support(functions.values())}
        for gate in circuit.cone(functions.values()):
            support[gate] = union(support[abs(x)] for x in circuit.inputs[gate])
        used = {y: support[abs(literal)] for y, literal in functions.items()}
    # Gates see everything and are many, so the existentials that see least come first.
    order = sorted(dependencies, key=lambda y: dependencies[y].bit_count())
    shrink(
        _by_existential((y, x) for y in order for x in members(used[y])),
        lambda kept, seconds: ask(parts.toggled(present - kept), seconds).verdict,
        lambda kept, minimal: found(Unneeded(parts.named(present - kept), minimal)),
    )


def _by_existential(dependencies: Iterable[Dependency]) -> list[list[Dependency]]:
    return [list(group) for _, group in groupby(dependencies, key=lambda pair: pair[0])]
