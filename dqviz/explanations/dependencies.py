"""The dependencies that a false formula lacks, and those that a true one can do without."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, combinations, groupby
from operator import itemgetter

from pysat.card import ITotalizer

from dqviz.explanations.copies import Copies, is_affordable, rows_of
from dqviz.explanations.findings import Missing, Unneeded
from dqviz.explanations.functions import skolem_functions
from dqviz.explanations.parts import Dependency, Parts
from dqviz.explanations.shrinking import PATIENCE, Ask, Shrunk, shrink
from dqviz.formula.bits import has, members, only, union
from dqviz.formula.prenex import Cnf
from dqviz.formula.types import Variable, VariableSet
from dqviz.options import Options
from dqviz.preprocess.gates import find_definitions

# Where guessing gives way to taking dependencies away one by one. The values are themselves guesses.
_MOST_GUESSED = 3  # Dependencies in one guess.
_MOST_GUESSES = 12
_MOST_ROWS = 60  # Of all conflicts so far. Rows are tied in pairs, so the cost is quadratic.


def find_missing(parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Missing], object]) -> None:
    absent: list[Dependency] = []
    for y, possible in parts.possible.items():
        absent += [(y, x) for x in members(possible & ~parts.prefix.dependencies[y])]
    rows = rows_of(parts, certificate)
    verdict: bool | None = False
    if absent and len(rows) != 1:  # No dependency helps against a conflict of one row.
        verdict = ask(parts.toggled(absent), 0).verdict
    if verdict is False:
        found(Missing(None, minimal=True))
    if not verdict:
        return
    # A gate of a CNF must see what its inputs do, so the other existentials are settled first.
    gates, best = _Gates(parts), set(absent)
    of_gates = [(y, x) for y, x in absent if y in gates.inputs]

    def tell(added: Iterable[Dependency], *, minimal: bool) -> None:
        nonlocal best
        best = set(added)
        own = {(y, x) for y, x in best if y not in gates.inputs}
        found(Missing(parts.named(own) + parts.named(best - own), minimal))

    def tell_with_gates(added: Iterable[Dependency], *, minimal: bool) -> None:
        own = set(added)
        closed = gates.following(own)
        tell(closed, minimal=minimal and closed == own)

    tell(absent, minimal=False)
    relaxed = Parts(parts.toggled(of_gates)) if of_gates else parts
    if fewest := _fewest_that_do(relaxed, rows, ask):
        tell_with_gates(fewest, minimal=True)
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
            gained[y] |= only(x)
        for gate, inputs in self.inputs.items():
            gained[gate] = union(gained[abs(literal)] for literal in inputs) & ~self._dependencies[gate]
        return {(y, x) for y, mask in gained.items() for x in members(mask)}


def _take_away(parts: Parts, added: set[Dependency], ask: Ask, found: Shrunk[Dependency]) -> None:
    # A universal that some existential sees is more likely what was meant, and so is tried last.
    everything = parts.prefix.universals
    seen = union(mask for mask in parts.prefix.classes() if mask != everything)

    def order(dependency: Dependency) -> tuple[Variable, bool, Variable]:
        y, x = dependency
        return y, has(seen, x), x

    groups = _by_existential(sorted(added, key=order))
    shrink(groups, lambda kept, seconds: ask(parts.toggled(kept), seconds).verdict, found)


def _fewest_that_do(parts: Parts, rows: list[VariableSet], ask: Ask) -> list[Dependency] | None:
    """Guesses the fewest dependencies that settle all conflicts so far. A wrong guess gives the next conflict."""
    conflicts: list[VariableSet] = []
    for _ in range(_MOST_GUESSES):
        conflicts = list(dict.fromkeys(conflicts + rows))
        if not (rows and len(conflicts) <= _MOST_ROWS and is_affordable(parts, conflicts)):
            return None
        guess = _fewest_that_settle(parts, conflicts)
        if not guess:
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
        # rhs[n] says that more than n are added. It is absent if there are no more than n to add.
        at_most = [-counter.rhs[most]] if most < len(counter.rhs) else []
        if copies.solver.solve(at_most):
            model = set(copies.solver.get_model())
            return [pair for pair, switch in added.items() if switch in model]
    return None


def find_unneeded(parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Unneeded], object]) -> None:
    dependencies = parts.prefix.dependencies
    present = {(y, x) for y, mask in dependencies.items() for x in members(mask)}
    used = dict(dependencies)
    if certificate:
        circuit, functions = skolem_functions(parts.prefix, certificate)
        support = circuit.supports(functions.values())
        used = {y: support[abs(literal)] for y, literal in functions.items()}
    # Gates see everything and are many, so the existentials that see least come first.
    order = sorted(dependencies, key=lambda y: dependencies[y].bit_count())
    shrink(
        _by_existential((y, x) for y in order for x in members(used[y])),
        lambda kept, seconds: ask(parts.toggled(present - kept), seconds).verdict,
        lambda kept, minimal: found(Unneeded(parts.named(present - kept), minimal)),
    )


def _by_existential(dependencies: Iterable[Dependency]) -> list[list[Dependency]]:
    return [list(group) for _, group in groupby(dependencies, key=itemgetter(0))]
