"""The dependencies that a false formula lacks, and those that a true one can do without."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, combinations, groupby

from pysat.card import ITotalizer

from dqviz.explanations.copies import Copies, is_affordable, rows_of
from dqviz.explanations.findings import Missing, Unneeded
from dqviz.explanations.functions import skolem_functions
from dqviz.explanations.parts import Dependency, Parts
from dqviz.explanations.shrinking import PATIENCE, Ask, shrink
from dqviz.formula.bits import members, union
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Variable, VariableSet
from dqviz.options import Options
from dqviz.preprocess.gates import find_definitions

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
    # A gate of a CNF must see what its inputs do, so the other existentials are settled first.
    gates, best = _Gates(parts), set(absent)
    of_gates = [pair for pair in absent if pair[0] in gates.inputs]

    def tell(added: Iterable[Dependency], minimal: bool) -> None:
        nonlocal best
        best = set(added)
        own = {pair for pair in best if pair[0] not in gates.inputs}
        found(Missing(parts.named(own) + parts.named(best - own), minimal))

    def tell_with_gates(added: Iterable[Dependency], minimal: bool) -> None:
        closed = gates.following(own := set(added))
        tell(closed, minimal and closed == own)

    tell(absent, False)
    relaxed = Parts(parts.toggled(of_gates)) if of_gates else parts
    if fewest := _fewest_that_do(relaxed, rows, ask):
        tell_with_gates(fewest, True)
    else:
        _take_away(relaxed, best.difference(of_gates), ask, tell_with_gates)
    if not best.isdisjoint(of_gates):
        _take_away(parts, best, ask, tell)


class _Gates:
    def __init__(self, parts: Parts) -> None:
        self._dependencies = parts.prefix.dependencies
        definitions = find_definitions(parts.formula, Options()) if isinstance(parts.formula, Cnf) else []
        self.inputs = {abs(each.output): [*each.inputs, *chain(*each.conjuncts)] for each in definitions}

    def following(self, added: set[Dependency]) -> set[Dependency]:
        """`added`, and what the gates above them then lack."""
        gained = defaultdict[Variable, VariableSet](int)
        for y, x in added:
            gained[y] |= 1 << x
        for gate, inputs in self.inputs.items():
            gained[gate] = union(gained[abs(literal)] for literal in inputs) & ~self._dependencies[gate]
        return {(y, x) for y, mask in gained.items() for x in members(mask)}


def _take_away(
    parts: Parts, added: set[Dependency], ask: Ask, found: Callable[[set[Dependency], bool], object]
) -> None:
    # A universal that some existential sees is more likely what was meant, and so is tried last.
    everything = parts.prefix.universals
    seen = union(mask for mask in parts.prefix.classes() if mask != everything)
    groups = _by_existential(sorted(added, key=lambda pair: (pair[0], seen >> pair[1] & 1, pair[1])))
    shrink(groups, lambda kept, seconds: ask(parts.toggled(kept), seconds).verdict, found)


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
