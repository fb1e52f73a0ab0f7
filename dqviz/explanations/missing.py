"""The dependencies that a false formula lacks. They are sought with its gates folded away."""

from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from itertools import combinations

from pysat.card import ITotalizer

from dqviz.explanations.asking import Ask, rows_of
from dqviz.explanations.copies import Copies, is_affordable
from dqviz.explanations.findings import Missing
from dqviz.explanations.parts import Dependency, Parts, by_existential, pairs_in
from dqviz.explanations.shrinking import PATIENCE, Shrunk, shrink
from dqviz.formula.bits import has, members, union
from dqviz.formula.types import Variable, VariableSet

# Where guessing gives way to taking dependencies away one by one. The values are themselves guesses.
_MOST_GUESSED = 3  # Dependencies in one guess.
_MOST_GUESSES = 12
_MOST_ROWS = 60  # Of all conflicts so far. Rows are tied in pairs, so the cost is quadratic.


def find_missing(
    parts: Parts, certificate: str | None, ask: Ask, found: Callable[[Missing], object], spared: Container[str] = ()
) -> None:
    """The gates of a CNF get what their inputs got. The existentials in `spared` get nothing, if the others will do."""
    folded, names = parts.folded, parts.prefix.names
    absent = pairs_in({y: mask & ~parts.prefix.dependencies[y] for y, mask in folded.possible.items()})
    rows = rows_of(names, certificate)
    verdict: bool | None = False
    if absent and len(rows) != 1:  # No dependency helps against a conflict of one row.
        preferred = {(y, x) for y, x in absent if names[y] not in spared}
        if 0 < len(preferred) < len(absent) and ask(folded.toggled(preferred), PATIENCE[0]).verdict:
            absent, verdict = preferred, True
        else:
            verdict = ask(folded.toggled(absent), 0).verdict
    if verdict is False:
        found(Missing(None, minimal=True))
    if not verdict:
        return

    def tell(added: Iterable[Dependency], *, minimal: bool) -> None:
        own = set(added)
        wanted = parts.for_gates(folded.toggled(own).prefix)
        of_gates = pairs_in({y: mask & ~parts.prefix.dependencies[y] for y, mask in wanted.items()})
        found(Missing(parts.named(own) + parts.named(of_gates), minimal and not of_gates, parts.named(own), minimal))

    tell(absent, minimal=False)
    if fewest := _fewest_that_do(folded, absent, rows, ask):
        tell(fewest, minimal=True)
    else:
        _take_away(folded, absent, ask, tell)


def trim_gates(parts: Parts, missing: Missing, ask: Ask, found: Callable[[Missing], object]) -> None:
    """A gate may do without some of what its inputs see. Only programs care."""
    own = parts.numbered(missing.own)

    def tell(kept: Iterable[Dependency], *, minimal: bool) -> None:
        found(replace(missing, pairs=missing.own + parts.named(kept), minimal=minimal and missing.own_minimal))

    _take_away(Parts(parts.toggled(own)), parts.numbered(missing.pairs or ()) - own, ask, tell)


def _take_away(parts: Parts, added: set[Dependency], ask: Ask, found: Shrunk[Dependency]) -> None:
    # A universal that some existential sees is more likely what was meant, and so is tried last.
    everything = parts.prefix.universals
    seen = union(mask for mask in parts.prefix.classes() if mask != everything)

    def order(dependency: Dependency) -> tuple[Variable, bool, Variable]:
        y, x = dependency
        return y, has(seen, x), x

    groups = by_existential(sorted(added, key=order))
    shrink(groups, lambda kept, seconds: ask(parts.toggled(kept), seconds).verdict, found)


def _fewest_that_do(
    parts: Parts, absent: set[Dependency], rows: list[VariableSet], ask: Ask
) -> list[Dependency] | None:
    """Guesses the fewest dependencies that settle all conflicts so far. A wrong guess gives the next conflict."""
    conflicts: list[VariableSet] = []
    for _ in range(_MOST_GUESSES):
        conflicts = list(dict.fromkeys(conflicts + rows))
        if not (rows and len(conflicts) <= _MOST_ROWS and is_affordable(parts, conflicts)):
            return None
        guess = _fewest_that_settle(parts, absent, conflicts)
        if not guess:
            return None
        answer = ask(parts.toggled(guess), PATIENCE[0], "conflict")
        if answer.verdict is not False:
            return guess if answer.verdict else None
        rows = rows_of(parts.prefix.names, answer.certificate)
    return None


def _fewest_that_settle(parts: Parts, absent: set[Dependency], rows: list[VariableSet]) -> list[Dependency] | None:
    copies = Copies(parts, rows)
    copies.fix([*copies.cells, *copies.row_switches, *copies.part_switches])
    added: dict[Dependency, int] = {}
    for y, group in copies.agreeing():
        for first, second in combinations(group, 2):
            telling = [(y, x) for x in members(rows[first] ^ rows[second]) if (y, x) in absent]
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
