"""The sizes of both runs' BDDs over time."""

from dqviz.comparison.runs import Comparison, Run
from dqviz.drawing.canvas.chart import Axis, Chart, series_colour
from dqviz.drawing.canvas.picture import Picture, Point

_MOST_POINTS = 120  # Across the chart. More would blur into a band.
_TIME_HEADROOM, _SIZE_HEADROOM = 1.04, 2  # How far the axes reach beyond the largest value.
_LEAST_SECONDS, _LEAST_NODES = 0.1, 10  # That the axes span, so that noise does not fill the chart.


def draw_sizes(comparison: Comparison, width: float, height: float) -> Picture:
    """A line ends in a marker. Its end is dashed where the run was cut off in the middle of an operation."""
    runs = {"with localization": comparison.with_localization, "without": comparison.without_localization}
    seconds = max(_LEAST_SECONDS, *(run.seconds for run in runs.values())) * _TIME_HEADROOM
    nodes = max(_LEAST_NODES, *(run.peak_nodes for run in runs.values())) * _SIZE_HEADROOM
    legend = [f"{name} (cut off)" if run.ending else name for name, run in runs.items()]
    chart = Chart(width, height, Axis("seconds", 0, seconds), Axis("BDD nodes", 1, nodes, logarithmic=True), legend)
    for series, run in enumerate(runs.values()):
        points = _points(run, seconds / _MOST_POINTS)
        end = (run.seconds, points[-1][1])
        chart.line(points, series_colour(series))
        chart.line([points[-1], end], series_colour(series), dashed=run.ending is not None)
        chart.point(series, *end)
    return chart.picture


def _points(run: Run, interval: float) -> list[Point]:
    """The largest sample of each interval, so that the peak is among them."""
    largest: dict[int, Point] = {}
    for seconds, nodes in run.samples:
        slot = int(seconds / interval)
        if slot not in largest or nodes >= largest[slot][1]:
            largest[slot] = (seconds, nodes)
    first = run.samples[0].seconds if run.samples else 0.0
    return [(first, 1), *largest.values()]
