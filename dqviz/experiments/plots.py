"""The paper's two plots. A point links to its file."""

import os
from collections.abc import Iterable

from dqviz.drawing.canvas.chart import Axis, Chart, series_colour
from dqviz.drawing.canvas.picture import Picture, elided
from dqviz.drawing.links import OpenFile
from dqviz.experiments.report import by_configuration
from dqviz.experiments.results import Row

_UNSOLVED = 1.6  # Times the limit: where a scatter plot puts runs without a verdict.
# By eye: how far an axis goes beyond its last point, so that no mark touches the frame.
_COUNT_HEADROOM = 1.04
_TIME_HEADROOM = 1.2
_SCATTER_HEADROOM = 1.3
_LONGEST_NAME = 30  # What fits along an axis.
_LEAST_LIMIT = 0.2  # Seconds. The axis starts at 0.1 or below, and needs some length.
_SERIES = {"SAT": 0, "UNSAT": 1, "UNKNOWN": 2}  # In the order of the scatter plot's legend.


def _time_axis(title: str, rows: Iterable[Row], headroom: float) -> tuple[Axis, float]:
    listed = list(rows)
    limit = max([_LEAST_LIMIT, *(row.timeout or row.seconds for row in listed)])
    quickest = min([0.1, *(row.seconds for row in listed if row.solved)])
    return Axis(title, 0.1 if quickest >= 0.1 else 0.01, limit * headroom, logarithmic=True), limit


def cactus_plot(rows: list[Row], width: float = 560, height: float = 400) -> Picture:
    solved = {
        name: sorted((row for row in runs.values() if row.solved), key=lambda row: row.seconds)
        for name, runs in by_configuration(rows).items()
    }
    count = Axis("instances solved", 0, max([1, *map(len, solved.values())]) * _COUNT_HEADROOM, whole=True)
    legend = [f"{name} ({len(runs)})" for name, runs in solved.items()]
    chart = Chart(width, height, count, _time_axis("seconds", rows, _TIME_HEADROOM)[0], legend)
    for series, (name, runs) in enumerate(solved.items()):
        chart.line([(number, row.seconds) for number, row in enumerate(runs, 1)], series_colour(series))
        for number, row in enumerate(runs, 1):
            tooltip = f"{os.path.basename(row.file)}: {name} {row.seconds:.2f} s"
            chart.point(series, number, row.seconds, OpenFile(row.file), tooltip)
    return chart.picture


def scatter_plot(rows: list[Row], across: str, up: str, width: float = 440, height: float = 440) -> Picture:
    grouped = by_configuration(rows)
    first, second = grouped.get(across, {}), grouped.get(up, {})
    axis, limit = _time_axis("", [*first.values(), *second.values()], _UNSOLVED * _SCATTER_HEADROOM)
    axes = (axis._replace(title=f"{elided(name, _LONGEST_NAME)}, seconds") for name in (across, up))
    chart = Chart(width, height, next(axes), next(axes), ["true", "false", "unsolved"])
    chart.line([(axis.low, axis.low), (axis.high, axis.high)], "line")
    chart.line([(axis.low, limit), (limit, limit), (limit, axis.low)], "line", dashed=True)
    for file in sorted(first.keys() & second.keys()):
        pair = first[file], second[file]
        verdicts = {row.verdict for row in pair}
        x, y = (row.seconds if row.solved else limit * _UNSOLVED for row in pair)
        times = ", ".join(f"{row.configuration} {f'{row.seconds:.2f} s' if row.solved else row.status}" for row in pair)
        series = min(_SERIES.get(verdict, _SERIES["UNKNOWN"]) for verdict in verdicts)
        chart.point(series, x, y, OpenFile(file), f"{os.path.basename(file)}: {times}")
    return chart.picture
