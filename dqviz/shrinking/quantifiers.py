"""A prefix as it was written, for clauses and gates alike."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from dqviz.formula.types import Variable

_MOST_LISTED = 1_000_000  # Dependencies, at about 60 MB. Among more, the other steps have to make room first.


class Quantifier(NamedTuple):
    kind: str  # The letter of DQDIMACS, "a", "e" or "d", or "f" for a variable that QCIR declares free.
    variable: Variable
    dependencies: tuple[Variable, ...] = ()  # Only for "d".


Quantifiers = tuple[Quantifier, ...]
Dependency = tuple[Variable, Variable]  # An existential, and a universal that it sees.


def declared(kind: str, variables: list[Variable]) -> list[Quantifier]:
    """By one line of a prefix."""
    unique = list(dict.fromkeys(variables))
    if kind == "d" and unique:
        return [Quantifier(kind, unique[0], tuple(unique[1:]))]
    return [Quantifier(kind, variable) for variable in unique]


def blocks(prefix: Quantifiers) -> list[tuple[str, list[Variable]]]:
    """The lines of a prefix. Neighbours of one kind share a line, so that the blocks of a QBF alternate."""
    lines: list[tuple[str, list[Variable]]] = []
    for kind, variable, dependencies in prefix:
        if kind != "d" and lines and lines[-1][0] == kind:
            lines[-1][1].append(variable)
        else:
            lines.append((kind, [variable, *dependencies]))
    return lines


def dependency_sets(prefix: Quantifiers) -> Iterator[tuple[Variable, tuple[Variable, ...]]]:
    before: tuple[Variable, ...] = ()
    for kind, variables in blocks(prefix):
        if kind == "a":
            before += tuple(variables)
        elif kind == "d":
            yield variables[0], tuple(variables[1:])
        elif kind == "e":
            yield from ((y, before) for y in variables)


def dependencies_in(prefix: Quantifiers) -> list[Dependency]:
    if count_dependencies(prefix) > _MOST_LISTED:
        return []
    return [(y, x) for y, universals in dependency_sets(prefix) for x in universals]


def count_dependencies(prefix: Quantifiers) -> int:
    return sum(len(universals) for _, universals in dependency_sets(prefix))


def without_dependencies(prefix: Quantifiers, dropped: Iterable[Dependency]) -> Quantifiers:
    """A prefix of blocks alone stays one, for the sake of QBF solvers: there, the existential moves outwards."""
    gone = set(dropped)
    affected = {y for y, _ in gone}
    sets = {y: universals for y, universals in dependency_sets(prefix) if y in affected}
    if all(quantifier.kind != "d" for quantifier in prefix):
        place: dict[Variable, float] = {quantifier.variable: index for index, quantifier in enumerate(prefix)}
        for y, x in gone:
            if y in sets and x in sets[y]:
                place[y] = min(place[y], place[x] - 0.5)
        return tuple(sorted(prefix, key=lambda quantifier: place[quantifier.variable]))
    kept = [quantifier for quantifier in prefix if quantifier.variable not in sets]
    narrowed = [Quantifier("d", y, tuple(x for x in sets[y] if (y, x) not in gone)) for y in sets]
    return (*kept, *narrowed)


def without_variables(prefix: Quantifiers, gone: Container[Variable]) -> Quantifiers:
    return tuple(
        Quantifier(kind, variable, tuple(x for x in dependencies if x not in gone))
        for kind, variable, dependencies in prefix
        if variable not in gone
    )


def renumbered(prefix: Quantifiers, number: Mapping[Variable, Variable]) -> Quantifiers:
    return tuple(
        Quantifier(kind, number[variable], tuple(number[x] for x in dependencies))
        for kind, variable, dependencies in prefix
    )
