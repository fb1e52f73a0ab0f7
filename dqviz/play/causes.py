"""Which of the latches that an error rests on tell a person most."""

from enum import IntEnum
from itertools import pairwise

from dqviz.formula.bits import union
from dqviz.play.plays import Bus, Play

_FEWEST_COUNTS = 2  # A number that rose once is not seen to count.


class Part(IntEnum):
    """What a latch did in a play. The most telling comes first."""

    COUNTED = 0  # A number that ended with a run of steps by one, in one direction.
    CHANGED = 1
    STUCK = 2  # It reads the controls, and yet never changed.
    STEADY = 3
    COPY = 4


def decisive_step(play: Play) -> int:
    """The last in which a move matters: after it, the latches only pass the error on."""
    if play.dilemma:
        return len(play.steps) - 1
    states = union(bus.variables for bus in play.buses("state"))
    return max((n for n, matters in enumerate(play.matters) if matters & ~states), default=len(play.steps) - 1)


def changes(play: Play, bus: Bus, last: int) -> list[tuple[int, int]]:
    """The steps up to `last` in which it has a new value, each with the difference."""
    values = [bus.value(step) for step in play.steps[: last + 1]]
    return [(n, after - before) for n, (before, after) in enumerate(pairwise(values), 1) if before != after]


def part_of(play: Play, bus: Bus, last: int) -> Part:
    if bus.is_copy:
        return Part.COPY
    differences = [difference for _, difference in changes(play, bus, last)]
    if not differences:
        return Part.STUCK if any(bit.reads_controls for bit in bus.bits) else Part.STEADY
    counts = differences[-_FEWEST_COUNTS:] in ([1] * _FEWEST_COUNTS, [-1] * _FEWEST_COUNTS)
    return Part.COUNTED if counts else Part.CHANGED


def deciding_latches(play: Play) -> dict[Bus, Part]:
    """Those that matter in the decisive step, the most telling first."""
    last = decisive_step(play)
    parts = {bus: part_of(play, bus, last) for bus in play.buses("state") if bus.variables & play.matters[last]}
    return dict(sorted(parts.items(), key=lambda item: (item[1], -_latest_change(play, item[0], last))))


def causes(play: Play) -> list[Bus]:
    """Copies count only in a dilemma, or where the error is about nothing but the latest moves."""
    latches, last = deciding_latches(play), decisive_step(play)
    telling = [bus for bus, part in latches.items() if part <= Part.STUCK]
    moved = [bus for bus in latches if _latest_change(play, bus, last) > 1]  # A start flag changes only at the start.
    if play.dilemma:
        pulling = play.dilemma.if_low ^ play.dilemma.if_high
        return list(dict.fromkeys([*(bus for bus in moved if bus.variables & pulling), *telling]))
    return telling or moved


def _latest_change(play: Play, bus: Bus, last: int) -> int:
    return max((number for number, _ in changes(play, bus, last)), default=0)
