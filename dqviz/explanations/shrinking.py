"""Makes a set as small as it can be while a property holds, with a solver that may not answer in time."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Protocol, TypeVar

_Item = TypeVar("_Item", bound=Hashable)

# Seconds for one question, pass by pass; 0 is no limit. A hard one must not hold up the easy ones.
# The values are a guess.
PATIENCE = (2.0, 10.0, 0.0)


class Shrunk(Protocol[_Item]):
    def __call__(self, kept: set[_Item], /, *, minimal: bool) -> object: ...


def shrink(
    groups: Iterable[Sequence[_Item]],
    holds: Callable[[set[_Item], float], bool | None],
    found: Shrunk[_Item],
) -> None:
    """Looks for a minimal subset of `groups` for which `holds`, which is monotone and may itself take more items out.

    Each group is left out as a whole if it can be, or else in halves. `found` hears of each
    smaller set, and last of the minimal one.
    """
    pending = list(groups)
    kept = {item for group in pending for item in group}
    found(kept, minimal=False)
    for seconds in PATIENCE:
        undecided = []
        pending.reverse()
        while pending:
            group = [item for item in pending.pop() if item in kept]
            if not group:
                continue
            rest = kept.difference(group)
            outcome = holds(rest, seconds)
            if outcome:
                kept = rest
                found(kept, minimal=False)
            elif len(group) > 1:
                middle = len(group) // 2
                pending += [group[middle:], group[:middle]]
            elif outcome is None:
                undecided.append(group)
        pending += undecided
    found(kept, minimal=not pending)
