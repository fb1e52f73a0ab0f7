"""Relaxes a formula to QBFs, to decide it without expanding a universal.

Giving other existentials more dependencies turns a DQBF into a QBF. Eliminating all but
one class of existentials from it leaves a bound on that class, which all Skolem functions
obey. Bounds that contradict each other mean false. The extreme functions within them are
then tried, and if they work it means true. This decides circuits with large black boxes.
"""

from collections.abc import Iterator

from dqviz.backends.bdd import Bdd
from dqviz.formula.bits import is_subset, mask_of
from dqviz.formula.types import VariableSet
from dqviz.localization.bdds.matrix import Matrix

_PASSES = 64  # One class's bound can tighten another's. The far longer chains of a game are for `fixpoint`.


def classes_of(matrix: Matrix) -> dict[int, list[int]]:
    classes: dict[int, list[int]] = {}
    for y in matrix.existentials():
        classes.setdefault(matrix.dependencies[y], []).append(y)
    return dict(sorted(classes.items(), key=lambda item: item[0].bit_count()))


def decide_by_relaxation(matrix: Matrix) -> bool | None:
    """Leaves `matrix` as it is, but for the history of a guess that worked."""
    work = matrix.copy(dict(matrix.dependencies), None)
    for passes, stable in enumerate(tighten(work), 1):
        due = stable or passes.bit_count() == 1  # Guesses are costly: after 1, 2, 4, 8 passes and so on.
        if due and any(_guess(work, matrix, preferred=value) for value in (True, False)):
            return True
    return False if work.refuted else None


def tighten(matrix: Matrix) -> Iterator[bool]:
    """Adds bounds until they refute `matrix` or change no more. Yields after each pass whether it was that last one."""
    classes = classes_of(matrix)
    # Only minimal classes are bounded: a bound on a larger one is nearly the matrix itself.
    bounded = [d for d in classes if not any(d != other and is_subset(other, d) for other in classes)]
    for _ in range(_PASSES):
        before = len(matrix.parts)
        for dependencies in bounded:
            matrix.add(_bound(matrix, dependencies))
            if matrix.refuted:
                return
        stable = len(matrix.parts) == before
        yield stable
        if stable:
            return


def _bound(matrix: Matrix, dependencies: VariableSet) -> Bdd:
    """A constraint that the matrix implies on the existentials that see no more than `dependencies`."""
    classes = classes_of(matrix)
    relaxed = dict(matrix.dependencies)
    kept = mask_of(y for mask, members in classes.items() if is_subset(mask, dependencies) for y in members)
    others = [mask for mask in classes if not is_subset(mask, dependencies)]
    seen = dependencies
    while others:
        # A superset comes next if there is one, since it gains no dependency there.
        nearest = min(others, key=lambda mask: (not is_subset(seen, mask), (mask & ~seen).bit_count()))
        others.remove(nearest)
        seen |= nearest
        relaxed.update(dict.fromkeys(classes[nearest], seen))
    qbf = matrix.copy(relaxed, None)
    qbf.simplify(kept)
    return qbf.conjunction()


def _guess(work: Matrix, original: Matrix, *, preferred: bool) -> bool:
    trial = work.copy(dict(work.dependencies), None if original.history is None else [])
    manager = trial.manager
    while trial.verdict is None:
        dependencies, existentials = next(iter(classes_of(trial).items()))
        functions: dict[int, Bdd] = {}
        for y, function in manager.witnesses(_bound(trial, dependencies), existentials, preferred=preferred).items():
            functions[y] = manager.substitute(function, functions)
            trial.assign(y, functions[y])
        trial.simplify()
    if trial.verdict and original.history is not None:
        original.history += trial.history or []
    return bool(trial.verdict)
