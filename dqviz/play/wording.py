"""The environment's quickest win in a few lines, with only the values that the error rests on."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from dqviz.formula.bits import is_subset, union
from dqviz.formula.names import printable
from dqviz.formula.notation import counted
from dqviz.formula.types import VariableSet
from dqviz.play.causes import Part, causes, changes, deciding_latches, decisive_step
from dqviz.play.plays import Bus, Dilemma, Play

_LIST_WIDTH = 72  # Characters for the values of a line, which then about fills a wide terminal's.
_CAUSES_WIDTH = 90  # Likewise.
_MOST_CAUSES = 4  # In one sentence. A guess.
_FEWEST_STEADY = 3  # Steps in which a constant signal must matter to be said once for all. A guess.
_WIDEST_DECIMAL = 16  # Bits.


class _Value(NamedTuple):
    bus: Bus
    value: int

    @property
    def label(self) -> str:
        label = re.sub(r"\[\d+:0\]$", "", self.bus.label)
        return printable(label)

    @property
    def number(self) -> str:
        return str(self.value) if len(self.bus.bits) <= _WIDEST_DECIMAL else hex(self.value)

    def __str__(self) -> str:
        equals = " = " if " " in self.label else "="  # "in 2=1" would read as an equation.
        return f"{self.label}{equals}{self.number}"


class _Stretch(NamedTuple):
    """Steps, counted from 0, of which only the first sets anything new."""

    first: int
    last: int
    values: list[_Value]


def play_lines(play: Play, most: int | None = 12) -> list[str]:
    """For a play that `quickest_win` gave. Without `most`, nothing is cut short."""
    width, length = None if most is None else _LIST_WIDTH, len(play.steps)
    buses = [*play.buses("input"), *play.buses("control")]
    moves = [_values(play, buses, number) for number in range(length)]
    steady = _steady(play, moves)
    moves = [[value for value in step if value not in steady] for step in moves]
    head = [f"The environment can force the error in {counted(length, 'step')}, whatever the controller does."]
    if length > 1 and any(moves):
        head.append("Here the controller holds out longest. Only values that matter are given, when they change.")
    if steady:
        head.append(f"  Throughout: {_moves(steady, width)}")
    tail = _ending(play, width)
    if any(moves):
        body = _steps(play, moves, length if most is None else max(most - len(head) - len(tail), 3), width)
    else:
        body = [] if steady else ["  No input and no control makes a difference."]
    return head + body + tail


def _changed(play: Play, number: int) -> VariableSet:
    return play.steps[number] ^ play.steps[number - 1] if number else 0


def _values(play: Play, buses: list[Bus], number: int) -> list[_Value]:
    """Those that matter in a step. What has just changed comes first, and then what is not at rest at 0."""
    step, matters, changed = play.steps[number], play.matters[number], _changed(play, number)
    parts = []
    for bus in buses:
        mostly_matters = 2 * (bus.variables & matters).bit_count() >= len(bus.bits)
        parts += [bus] if mostly_matters else [bit for bit in bus.split() if bit.variables & matters]
    parts.sort(key=lambda part: (not part.variables & changed, not part.variables & step))
    return [_Value(part, part.value(step)) for part in parts]


def _steady(play: Play, moves: list[list[_Value]]) -> list[_Value]:
    """The values that often matter, and never change."""
    changing = union(before ^ after for before, after in pairwise(play.steps))
    counts = Counter(value for step in moves for value in step)
    return [value for value, count in counts.items() if count >= _FEWEST_STEADY and not value.bus.variables & changing]


def _stretches(play: Play, moves: list[list[_Value]], start: int) -> list[_Stretch]:
    """For a reader who starts at that step."""
    stretches: list[_Stretch] = []
    known = 0
    for number in range(start, len(moves)):
        known &= ~_changed(play, number)
        new = [value for value in moves[number] if not is_subset(value.bus.variables, known)]
        known |= union(value.bus.variables for value in new)
        if new or not stretches:
            stretches.append(_Stretch(number, number, new))
        else:
            stretches[-1] = stretches[-1]._replace(last=number)
    return stretches


def _steps(play: Play, moves: list[list[_Value]], room: int, width: int | None) -> list[str]:
    """In at most `room` lines. The middle is folded, since the steps before the error tell most."""

    def lines(stretches: list[_Stretch], note: str = "") -> list[str]:
        return [f"  {_span(s.first, s.last)}{note}: {_moves(s.values, width) or 'any moves'}" for s in stretches]

    stretches = _stretches(play, moves, 0)
    if len(stretches) <= room:
        return lines(stretches)
    opening = stretches[: (room - 1) // 3]
    ending: list[_Stretch] = []
    for start in range(stretches[len(opening) + 1 - room].first, len(moves)):
        ending = _stretches(play, moves, start)
        if len(opening) + 1 + len(ending) <= room:
            break
    folded = [stretch for stretch in stretches[len(opening) :] if stretch.first < ending[0].first]
    labels = list(dict.fromkeys(value.label for stretch in folded for value in stretch.values))
    fold = f"  {_span(folded[0].first, ending[0].first - 1)}: … moves of {_listed(labels, width)}"
    return [*lines(opening), fold, *lines(ending[:1], " (changed or not)"), *lines(ending[1:])]


def _span(first: int, last: int) -> str:
    return f"Step {first + 1:,}" if first == last else f"Steps {first + 1:,} to {last + 1:,}"


def _moves(values: list[_Value], width: int | None) -> str:
    """Each side has half of the width, and what the other one leaves."""
    inputs, controls = ([str(v) for v in values if v.bus.bits[0].role == role] for role in ("input", "control"))
    parts = []
    for side, own, other in (("environment", inputs, controls), ("controller", controls, inputs)):
        if own:
            parts.append(f"{side} {_listed(own, width and max(width // 2, width - len(', '.join(other))))}")
    return "; ".join(parts)


def _listed(items: list[str], width: int | None) -> str:
    shown = len(items)
    while width and shown > 1 and len(", ".join(items[:shown])) > width:
        shown -= 1
    if shown >= len(items) - 1:  # "and 1 more" is as long as the one.
        return ", ".join(items)
    return f"{', '.join(items[:shown])} and {len(items) - shown:,} more"


def cause_lines(play: Play, width: int | None = _LIST_WIDTH) -> list[str]:
    """The latches that decide the error: the telling ones in a sentence, and then the others."""
    if play.dilemma:
        return _dilemma_lines(play, play.dilemma, width)
    last, latches = decisive_step(play), deciding_latches(play)
    values = [_Value(bus, bus.value(play.steps[last])) for bus in latches]
    if not values:
        return []
    telling = [_Value(bus, bus.value(play.steps[last])) for bus in causes(play)] or values
    clauses = [_clause(play, value, latches[value.bus], last) for value in telling[:_MOST_CAUSES]]
    while width and len(clauses) > 1 and len(", ".join(clauses)) > _CAUSES_WIDTH:
        clauses.pop()
    because = " and ".join(filter(None, (", ".join(clauses[:-1]), clauses[-1])))
    lines = [f"The error comes because, in step {last + 1:,}, {because}."]
    if others := [str(value) for value in values if value not in telling[: len(clauses)]]:
        lines.append(f"  It also rests on {_listed(others, width)}")
    return lines


def _dilemma_lines(play: Play, dilemma: Dilemma, width: int | None) -> list[str]:
    buses = [*play.buses("input"), *deciding_latches(play)]

    def listed(variables: VariableSet) -> str:
        values = [str(_Value(bus, bus.value(play.steps[-1]))) for bus in buses if bus.variables & variables]
        return _listed(values, width)

    control, shared = _control(play, dilemma), play.matters[-1] & ~(dilemma.if_low ^ dilemma.if_high)
    return [
        f"The error comes because two demands on {control} conflict in step {len(play.steps):,}:",
        f"  it must be 1, since {listed(dilemma.if_low & ~shared)}; and 0, since {listed(dilemma.if_high & ~shared)}",
        *([f"  It also rests on {listed(shared)}"] if shared else []),
    ]


def _control(play: Play, dilemma: Dilemma) -> str:
    (signal,) = (signal for signal in play.signals if signal.variable == dilemma.control)
    return _Value(Bus(signal.label, (signal,)), 0).label


def _clause(play: Play, latch: _Value, part: Part, last: int) -> str:
    if part == Part.COUNTED:
        _, difference = changes(play, latch.bus, last)[-1]
        return f"{latch.label} has counted {'up' if difference > 0 else 'down'} to {latch.number}"
    verb = {Part.CHANGED: "has become", Part.STUCK: "is still"}.get(part, "is")
    return f"{latch.label} {verb} {latch.number}"


def _ending(play: Play, width: int | None) -> list[str]:
    counters = [_Value(bus, 0).label for bus, part in deciding_latches(play).items() if part == Part.COUNTED]
    lines = cause_lines(play, width)
    if not play.dilemma:
        lines.append(f"No choice of the controls avoids the error in step {len(play.steps):,}.")
    if counters:
        lines.append(f"If {counters[0]} is a time limit, try a longer one. That may only put the error off.")
    elif play.dilemma:
        control = _control(play, play.dilemma)
        lines.append(f"Try relaxing one of these demands on {control}, or make sure that they never hold together.")
    return lines
