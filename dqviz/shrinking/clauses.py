"""A DQDIMACS, QDIMACS or DIMACS file under reduction, and the steps that make it smaller."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from dqviz.formula.prenex import Clause
from dqviz.formula.types import Literal, Variable
from dqviz.shrinking import quantifiers
from dqviz.shrinking.quantifiers import Dependency, Quantifiers
from dqviz.shrinking.specimen import Size, Step

_MOST_RESOLUTIONS = 400  # For one variable. A guess at where the resolvents are no longer fewer than their clauses.


class Xor(tuple[Literal, ...]):
    """CryptoMiniSat's "x" line. Its variables are neither fixed, merged nor resolved on."""


@dataclass(frozen=True)
class Clauses:
    prefix: Quantifiers
    clauses: tuple[Clause, ...]
    comments: tuple[str, ...] = ()

    @cached_property
    def occurring(self) -> set[Variable]:
        return {abs(literal) for clause in self.clauses for literal in clause}

    @cached_property
    def variables(self) -> list[Variable]:
        """The free ones, and then the prefix."""
        bound = [quantifier.variable for quantifier in self.prefix]
        return sorted(self.occurring.difference(bound)) + bound

    def steps(self) -> Sequence[Step]:
        return _STEPS

    def size(self) -> Size:
        has_gaps = max(self.variables, default=0) > len(self.variables)
        return Size(
            len(self.clauses),
            len(self.variables),
            sum(map(len, self.clauses)),
            quantifiers.count_dependencies(self.prefix),
            len(self.comments) + int(has_gaps),
            "clause",
        )

    def data(self) -> bytes:
        rows: list[Sequence[object]] = [(kind, *block) for kind, block in quantifiers.blocks(self.prefix)]
        rows += [("x", *clause) if isinstance(clause, Xor) else clause for clause in self.clauses]
        header = f"p cnf {max(self.variables, default=0)} {len(self.clauses)}"
        return "\n".join([*self.comments, header, *(" ".join(map(str, [*row, 0])) for row in rows), ""]).encode()


def _with_clauses(old: Clauses, clauses: Iterable[Clause], removed: Iterable[Variable] = ()) -> Clauses | None:
    """A variable leaves the prefix with its last occurrence."""
    new = replace(old, clauses=tuple(clauses))
    gone = (old.occurring - new.occurring).union(removed)
    return _if_standard(old, replace(new, prefix=quantifiers.without_variables(old.prefix, gone)))


def _if_standard(old: Clauses, new: Clauses) -> Clauses | None:
    """QDIMACS wants a clause, and an existential innermost block. A solver may fail on less for that reason alone."""

    def ends_universally(formula: Clauses) -> bool:
        return bool(formula.prefix) and formula.prefix[-1].kind == "a"

    return None if not new.clauses or (ends_universally(new) and not ends_universally(old)) else new


def _is_tautology(clause: Clause) -> bool:
    return len(set(map(abs, clause))) < len(set(clause))


def _changeable(formula: Clauses) -> list[Variable]:
    in_xors = {abs(literal) for clause in formula.clauses if isinstance(clause, Xor) for literal in clause}
    return [variable for variable in formula.variables if variable not in in_xors]


def _drop_comments(formula: Clauses, bite: Sequence[int]) -> Clauses:
    return replace(formula, comments=tuple(line for index, line in enumerate(formula.comments) if index not in bite))


def _drop_clauses(formula: Clauses, bite: Sequence[int]) -> Clauses | None:
    return _with_clauses(formula, (clause for index, clause in enumerate(formula.clauses) if index not in bite))


def _fix(formula: Clauses, bite: Sequence[Literal]) -> Clauses | None:
    """Makes the literals true. A clause that they falsify goes too, since an empty one would decide the formula."""
    true, clauses = set(bite), []
    for clause in formula.clauses:
        if true.isdisjoint(clause):
            rest = tuple(literal for literal in clause if -literal not in true)
            if len(rest) == len(clause):
                clauses.append(clause)
            elif rest:
                clauses.append(rest)
    return _with_clauses(formula, clauses, map(abs, bite))


def _existentials(formula: Clauses) -> list[Variable]:
    universals = {quantifier.variable for quantifier in formula.prefix if quantifier.kind == "a"}
    return [variable for variable in _changeable(formula) if variable not in universals]


def _resolve(formula: Clauses, bite: Sequence[Variable]) -> Clauses | None:
    """Variable elimination, where it adds no clause. It keeps the truth value, so that large bites often succeed.

    A chain of gates that carries a value cannot lose any one clause, but it can get shorter this way.
    """
    reach: dict[Variable, frozenset[Variable]] = defaultdict(frozenset)
    reach.update((x, frozenset([x])) for kind, x, _ in formula.prefix if kind == "a")
    shared: dict[tuple[Variable, ...], frozenset[Variable]] = {}
    for y, universals in quantifiers.dependency_sets(formula.prefix):
        reach[y] = shared.setdefault(universals, frozenset(universals))
    clauses: list[Clause | None] = list(formula.clauses)
    places: dict[Literal, list[int]] = defaultdict(list)
    for index, written in enumerate(formula.clauses):
        for literal in set(written):
            places[literal].append(index)
    for y in bite:
        positive, negative = ([clause for index in places[x] if (clause := clauses[index])] for x in (y, -y))
        sees_all = any(
            all(reach[abs(x)] <= reach[y] for clause in side for x in clause) for side in (positive, negative)
        )
        resolvents = _resolvents(y, positive, negative) if sees_all else None
        if resolvents is None or len(resolvents) > len(positive) + len(negative):
            continue
        for index in places[y] + places[-y]:
            clauses[index] = None
        for resolvent in resolvents:
            for literal in resolvent:
                places[literal].append(len(clauses))
            clauses.append(resolvent)
    return _with_clauses(formula, (clause for clause in clauses if clause is not None))


def _resolvents(y: Variable, positive: list[Clause], negative: list[Clause]) -> list[Clause] | None:
    """None if there are too many, or one is empty."""
    if len(positive) * len(negative) > _MOST_RESOLUTIONS:
        return None
    found = {
        tuple(sorted({*first, *second} - {y, -y}, key=abs)): None
        for first in positive
        for second in negative
        if -y not in first and y not in second
    }
    return None if () in found else [clause for clause in found if not _is_tautology(clause)]


def _neighbours(formula: Clauses) -> list[tuple[Variable, Literal]]:
    """Each variable with what it would have to equal for a clause to be always true."""
    changeable = set(_changeable(formula))
    pairs = (pair for clause in formula.clauses for pair in pairwise([*clause, *clause[:1]]))
    found = {(abs(a), -b if a > 0 else b) for a, b in pairs if abs(a) != abs(b) and abs(a) in changeable}
    return sorted(found)


def _merge(formula: Clauses, bite: Sequence[tuple[Variable, Literal]]) -> Clauses | None:
    image: dict[Literal, Literal] = {}
    staying = set()
    for variable, literal in bite:
        if variable not in image and variable not in staying and literal not in image:
            image[variable], image[-variable] = literal, -literal
            staying.add(abs(literal))
    clauses = []
    for clause in formula.clauses:
        if image.keys().isdisjoint(clause):
            clauses.append(clause)
        elif not _is_tautology(merged := tuple(dict.fromkeys(image.get(x, x) for x in clause))):
            clauses.append(merged)
    return _with_clauses(formula, clauses)


def _literal_places(formula: Clauses) -> list[tuple[int, int]]:
    clauses = enumerate(formula.clauses)
    return [(index, place) for index, clause in clauses if len(clause) > 1 for place in range(len(clause))]


def _drop_literals(formula: Clauses, bite: Sequence[tuple[int, int]]) -> Clauses | None:
    """Each clause keeps one at least."""
    gone = set(bite)
    return _with_clauses(
        formula,
        (
            type(clause)([x for place, x in enumerate(clause) if (index, place) not in gone] or clause[:1])
            for index, clause in enumerate(formula.clauses)
        ),
    )


def _drop_dependencies(formula: Clauses, bite: Sequence[Dependency]) -> Clauses | None:
    return _if_standard(formula, replace(formula, prefix=quantifiers.without_dependencies(formula.prefix, bite)))


def _renumber(formula: Clauses, _: object) -> Clauses:
    number = {sign * old: sign * new for new, old in enumerate(formula.variables, 1) for sign in (1, -1)}
    clauses = tuple(type(clause)(number[x] for x in clause) for clause in formula.clauses)
    return Clauses(quantifiers.renumbered(formula.prefix, number), clauses, formula.comments)


_STEPS = (
    Step("dropping comments", lambda formula: range(len(formula.comments)), _drop_comments),
    Step("dropping clauses", lambda formula: range(len(formula.clauses)), _drop_clauses),
    Step("resolving variables away", _existentials, _resolve),
    Step("making variables false", lambda formula: [-variable for variable in _changeable(formula)], _fix),
    Step("making variables true", _changeable, _fix),
    Step("merging variables", _neighbours, _merge),
    Step("dropping literals", _literal_places, _drop_literals),
    Step("dropping dependencies", lambda formula: quantifiers.dependencies_in(formula.prefix), _drop_dependencies),
    Step("renumbering", lambda _: [None], _renumber),
)
