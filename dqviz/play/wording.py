"""The environment's quickest win in a few lines, with only the values that the error rests on."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from dqviz.formula.bits import union
from dqviz.formula.notation import counted
from dqviz.play.plays import Bus, Play

_LIST_WIDTH = 40  # Characters. Two such lists about fill a wide terminal's line.
_FEWEST_STEADY = 3  # Steps in which a signal must matter, with one value, to be said once for all. A guess.


class _Value(NamedTuple):
    bus: Bus
    value: int

    def __str__(self) -> str:
        label = "".join(character if character.isprintable() else "?" for character in self.bus.label)
        return f"{label}={self.value}" if len(self.bus.bits) <= 16 else f"{label}={self.value:#x}"


class _Stretch(NamedTuple):
    """Steps with the same moves."""

    first: int
    last: int
    inputs: list[_Value]
    controls: list[_Value]


def play_lines(play: Play, most: int | None = 12) -> list[str]:
    """For a play that `quickest_win` gave. Without `most`, nothing is cut short."""
    width = None if most is None else _LIST_WIDTH
    inputs, controls = _by_step(play, "input"), _by_step(play, "control")
    steady_inputs, steady_controls = _steady(play, inputs), _steady(play, controls)
    length = len(play.steps)
    head = [f"The environment can force the error in {counted(length, 'step')}, whatever the controller does."]
    if length > 1:
        head.append("In this play the controller holds out longest. Values that do not matter are left out.")
    if steady_inputs or steady_controls:
        head.append(f"  Throughout: {_moves(steady_inputs, steady_controls, width)}")
    stretches = _stretches(inputs, controls, {*steady_inputs, *steady_controls})
    idle = "nothing else matters" if steady_inputs or steady_controls else "any moves"
    body = [f"  {_steps(s.first, s.last)}: {_moves(s.inputs, s.controls, width) or idle}" for s in stretches]
    tail = _ending(play, width)
    room = len(body) if most is None else max(most - len(head) - len(tail), 3)
    if len(body) > room:
        start = (room - 1) // 3  # The steps before the error tell more than the first ones.
        end = len(body) - (room - 1 - start)
        body[start:end] = [_folded(stretches[start:end], width)]
    return head + body + tail


def _values(play: Play, buses: list[Bus], number: int) -> list[_Value]:
    """Those that matter in a step. What has just changed comes first, and then what is not at rest at 0."""
    step, matters = play.steps[number], play.matters[number]
    changed = step ^ play.steps[number - 1] if number else 0
    parts = []
    for bus in buses:
        mostly_matters = 2 * (bus.variables & matters).bit_count() >= len(bus.bits)
        parts += [bus] if mostly_matters else [bit for bit in bus.split() if bit.variables & matters]
    parts.sort(key=lambda part: (not part.variables & changed, not part.variables & step))
    return [_Value(part, part.value(step)) for part in parts]


def _by_step(play: Play, role: str) -> list[list[_Value]]:
    buses = play.buses(role)
    return [_values(play, buses, number) for number in range(len(play.steps))]


def _steady(play: Play, steps: list[list[_Value]]) -> list[_Value]:
    """The values that often matter, and never change."""
    changing = union(before ^ after for before, after in pairwise(play.steps))
    counts = Counter(value for step in steps for value in step)
    return [value for value, count in counts.items() if count >= _FEWEST_STEADY and not value.bus.variables & changing]


def _stretches(inputs: list[list[_Value]], controls: list[list[_Value]], steady: set[_Value]) -> list[_Stretch]:
    stretches: list[_Stretch] = []
    for number, sides in enumerate(zip(inputs, controls, strict=True), 1):
        set_inputs, set_controls = ([value for value in side if value not in steady] for side in sides)
        if stretches and {*stretches[-1].inputs, *stretches[-1].controls} == {*set_inputs, *set_controls}:
            stretches[-1] = stretches[-1]._replace(last=number)
        else:
            stretches.append(_Stretch(number, number, set_inputs, set_controls))
    return stretches


def _moves(inputs: list[_Value], controls: list[_Value], width: int | None) -> str:
    if width and not (inputs and controls):
        width *= 2
    sides = (("environment", inputs), ("controller", controls))
    return "; ".join(f"{side} {_assignment(values, width)}" for side, values in sides if values)


def _assignment(values: list[_Value], width: int | None) -> str:
    return _listed(list(map(str, values)), width)


def _listed(items: list[str], width: int | None) -> str:
    shown = len(items)
    while width and shown > 1 and len(", ".join(items[:shown])) > width:
        shown -= 1
    return ", ".join(items[:shown]) + (f" and {len(items) - shown:,} more" if shown < len(items) else "")


def _steps(first: int, last: int) -> str:
    return f"Step {first:,}" if first == last else f"Steps {first:,} to {last:,}"


def _folded(stretches: list[_Stretch], width: int | None) -> str:
    labels = dict.fromkeys(str(v).rpartition("=")[0] for s in stretches for v in (*s.inputs, *s.controls))
    return (
        f"  {_steps(stretches[0].first, stretches[-1].last)}: … (moves on {_listed(list(labels), width and 2 * width)})"
    )


def _ending(play: Play, width: int | None) -> list[str]:
    """The last state in which a move still matters: many games only pass the error on through a latch after it."""
    latches, length = play.buses("state"), len(play.steps)
    states = union(bus.variables for bus in latches)
    decisive = max((number for number, matters in enumerate(play.matters) if matters & ~states), default=length - 1)
    # A latch that merely delays the error is set in the step before, by a state that tells more.
    while decisive > 0 and play.matters[decisive].bit_count() == 1 and play.matters[decisive] & states:
        decisive -= 1
    values = _values(play, latches, decisive)
    lines = [f"  Latches in step {decisive + 1:,}: {_assignment(values, width and 2 * width)}"] if values else []
    return [*lines, f"No choice of the controls avoids the error in step {length:,}."]
