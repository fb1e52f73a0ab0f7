"""The dependencies that a true formula can do without, and Skolem functions that do without them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from dqviz.explanations.asking import Ask
from dqviz.explanations.findings import Functions, Unneeded
from dqviz.explanations.functions import minimized_functions, skolem_functions
from dqviz.explanations.parts import Dependency, Parts, by_existential, pairs_in
from dqviz.explanations.shrinking import PATIENCE, shrink


def find_unneeded(
    parts: Parts,
    certificate: str | None,
    last: Collection[str],
    ask: Ask,
    found: Callable[[Unneeded | Functions], object],
) -> None:
    """The existentials named in `last` are tried last. The gates of a CNF keep what their inputs keep."""
    folded, names = parts.folded, parts.prefix.names
    present = used = pairs_in(folded.prefix.dependencies)
    shown = set[Dependency]()  # What the functions that were found last may use.

    def dropped(kept: set[Dependency]) -> tuple[set[Dependency], set[Dependency]]:
        wanted = parts.for_gates(folded.toggled(present - kept).prefix)
        return present - kept, pairs_in({y: parts.prefix.dependencies[y] & ~mask for y, mask in wanted.items()})

    def tell(kept: set[Dependency], *, minimal: bool) -> None:
        nonlocal used
        used, (own, of_gates) = kept, dropped(kept)
        found(Unneeded(parts.named(own | of_gates), minimal and not parts.gates, parts.named(own), minimal))

    if certificate:
        found(minimized_functions(parts, certificate))
        circuit, functions = skolem_functions(parts.prefix, certificate)
        support = circuit.supports(functions.values())
        shown = used = pairs_in({y: support[abs(functions[y])] for y in folded.prefix.dependencies})
    ordered = sorted(used, key=lambda pair: (names[pair[0]] in last, pair))
    shrink(by_existential(ordered), lambda kept, seconds: ask(folded.toggled(present - kept), seconds).verdict, tell)
    if used != shown or not certificate:
        own, of_gates = dropped(used)
        trimmed = parts.toggled(own | of_gates)
        if certificate := ask(trimmed, PATIENCE[-1], "functions").certificate:
            found(minimized_functions(parts, certificate))


def spare_gates(parts: Parts, unneeded: Unneeded, ask: Ask, found: Callable[[Unneeded], object]) -> None:
    """A gate may do without some of what its inputs see. Only programs care."""
    dropped = parts.numbered(unneeded.pairs)
    left = pairs_in({y: parts.prefix.dependencies[y] for y in parts.gates}) - dropped

    def without_others(kept: Iterable[Dependency]) -> set[Dependency]:
        return dropped | left.difference(kept)

    def tell(kept: set[Dependency], *, minimal: bool) -> None:
        found(replace(unneeded, pairs=parts.named(without_others(kept)), minimal=minimal and unneeded.own_minimal))

    shrink(
        by_existential(sorted(left)),
        lambda kept, seconds: ask(parts.toggled(without_others(kept)), seconds).verdict,
        tell,
    )
