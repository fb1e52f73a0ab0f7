"""What an engine did during a solve: where it grew, and whether that is worth a chart."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from dqviz.drawing.canvas.chart import Axis, Chart, series_colour
from dqviz.drawing.canvas.picture import Picture, Point
from dqviz.formula.notation import pretty, shortened
from dqviz.pipeline.events import Acted

_FEWEST_CHARTED = 8
_MOST_POINTS = 200
_SUDDEN = 0.25  # Of the peak, gained in one action.


class Growth(NamedTuple):
    text: str
    action: int  # The index of the one that is most to blame.


def _series(actions: Sequence[Acted]) -> dict[str, list[tuple[int, int]]]:
    """For each size, its values with the index of their action."""
    series: dict[str, list[tuple[int, int]]] = {}
    for index, action in enumerate(actions):
        for name, value in action.sizes.items():
            series.setdefault(name, []).append((index, value))
    return series


def growth_of(actions: Sequence[Acted], seconds: float) -> Growth | None:
    """Of the size that rose most. `seconds` is when the solve ended."""
    if not actions:
        return None
    rises = {name: max(v for _, v in values) - values[0][1] for name, values in _series(actions).items()}
    last, index, parts = actions[-1], len(actions) - 1, []
    if rises and rises[name := max(rises, key=rises.__getitem__)] > 0:
        values = _series(actions)[name]
        peak = max(value for _, value in values)
        (_, before), (index, after) = max(pairwise(values), key=lambda pair: pair[1][1] - pair[0][1])
        if after - before >= _SUDDEN * peak:
            parts.append(f"{name} went from {before:,} to {after:,} at {_naming(actions[index])}.")
        else:
            index = max(values, key=lambda each: each[1])[0]
            parts.append(f"{name} grew little by little, from {values[0][1]:,} to {peak:,}.")
    if seconds - last.seconds > seconds / 4:
        named = bool(parts) and _naming(last) in parts[0]
        parts.append("The next action never ended." if named else f"No action ended after {_naming(last)}.")
    text = " ".join(parts)
    return Growth(text[0].upper() + text[1:], index) if text else None


def _naming(action: Acted) -> str:
    variables = shortened(map(pretty, action.variables), len(action.variables), 3)
    return f"the {action.kind}{f' ({variables})' * bool(variables)}, {action.seconds:.1f} s in"


def is_worth_a_chart(actions: Sequence[Acted]) -> bool:
    return any(len({value for _, value in values}) >= _FEWEST_CHARTED for values in _series(actions).values())


def draw_history(actions: Sequence[Acted], marked: int | None, width: float, height: float) -> Picture:
    series = {name: values for name, values in _series(actions).items() if len(values) > 1}
    time = Axis("seconds", 0, max(0.1, actions[-1].seconds) * 1.05)
    top = max(10, *(value for values in series.values() for _, value in values)) * 1.5
    chart = Chart(width, height, time, Axis("", 1, top, logarithmic=True), list(series))
    if marked is not None:
        chart.line([(actions[marked].seconds, 1), (actions[marked].seconds, top)], "blame", dashed=True)
    for number, values in enumerate(series.values()):
        stride = len(values) // _MOST_POINTS + 1
        peaks = (
            max(values[start : start + stride], key=lambda each: each[1]) for start in range(0, len(values), stride)
        )
        points: list[Point] = [(actions[index].seconds, value) for index, value in peaks]
        chart.line(points, series_colour(number))
        chart.point(number, *points[-1])
    return chart.picture
