"""What an engine did during a solve: where it grew, and whether that is worth a chart."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from dqviz.drawing.canvas.chart import Axis, Chart, series_colour
from dqviz.drawing.canvas.picture import Picture, Point
from dqviz.formula.notation import pretty, shortened
from dqviz.pipeline.events import Acted

# All of these are guesses.
_FEWEST_CHARTED = 8  # Distinct values of a size. With fewer, the list of actions says as much.
_MOST_POINTS = 200  # Of one line in the chart.
_SUDDEN = 0.25  # Of the peak, gained in one action.
_LONG_SILENCE = 0.25  # Of the solve's time, after the last action that ended.
_MOST_NAMED = 3  # Variables of an action.
_TIME_HEADROOM, _SIZE_HEADROOM = 1.05, 1.5  # How far the axes reach beyond the largest value.


class Growth(NamedTuple):
    text: str
    action: int  # The index of the one that is most to blame.


class _Sample(NamedTuple):
    action: int  # Its index.
    size: int


def _series(actions: Sequence[Acted]) -> dict[str, list[_Sample]]:
    """By the name of the size."""
    series: dict[str, list[_Sample]] = {}
    for index, action in enumerate(actions):
        for name, size in action.sizes.items():
            series.setdefault(name, []).append(_Sample(index, size))
    return series


def _peak(samples: Sequence[_Sample]) -> _Sample:
    return max(samples, key=lambda sample: sample.size)


def growth_of(actions: Sequence[Acted], seconds: float) -> Growth | None:
    """Of the size that rose most. `seconds` is when the solve ended."""
    if not actions:
        return None
    text, blamed = _greatest_rise(actions) or Growth("", len(actions) - 1)
    last = actions[-1]
    if seconds - last.seconds > _LONG_SILENCE * seconds:
        silence = "The next action never ended." if _naming(last) in text else f"No action ended after {_naming(last)}."
        text = f"{text} {silence}" if text else silence
    return Growth(text[0].upper() + text[1:], blamed) if text else None


def _greatest_rise(actions: Sequence[Acted]) -> Growth | None:
    series = _series(actions)
    rises = {name: _peak(samples).size - samples[0].size for name, samples in series.items()}
    if not any(rises.values()):
        return None
    name = max(rises, key=rises.__getitem__)
    samples = series[name]
    peak = _peak(samples)
    jumps = {(before, after): after.size - before.size for before, after in pairwise(samples)}
    before, after = max(jumps, key=jumps.__getitem__)
    if after.size - before.size >= _SUDDEN * peak.size:
        culprit = _naming(actions[after.action])
        return Growth(f"{name} went from {before.size:,} to {after.size:,} at {culprit}.", after.action)
    return Growth(f"{name} grew little by little, from {samples[0].size:,} to {peak.size:,}.", peak.action)


def _naming(action: Acted) -> str:
    variables = shortened(map(pretty, action.variables), len(action.variables), _MOST_NAMED)
    name = f"{action.kind} ({variables})" if variables else action.kind
    return f"the {name}, {action.seconds:.1f} s in"


def is_worth_a_chart(actions: Sequence[Acted]) -> bool:
    return any(len({value for _, value in values}) >= _FEWEST_CHARTED for values in _series(actions).values())


def draw_history(actions: Sequence[Acted], marked: int | None, width: float, height: float) -> Picture:
    series = {name: values for name, values in _series(actions).items() if len(values) > 1}
    time = Axis("seconds", 0, max(0.1, actions[-1].seconds) * _TIME_HEADROOM)
    top = max(10, *(value for values in series.values() for _, value in values)) * _SIZE_HEADROOM
    chart = Chart(width, height, time, Axis("", 1, top, logarithmic=True), list(series))
    if marked is not None:
        chart.line([(actions[marked].seconds, 1), (actions[marked].seconds, top)], "blame", dashed=True)
    for number, values in enumerate(series.values()):
        stride = len(values) // _MOST_POINTS + 1
        peaks = (_peak(values[start : start + stride]) for start in range(0, len(values), stride))
        points: list[Point] = [(actions[index].seconds, value) for index, value in peaks]
        chart.line(points, series_colour(number))
        chart.point(number, *points[-1])
    return chart.picture
