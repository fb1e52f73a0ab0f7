"""The sizes of both runs' BDDs over time."""

from dqviz.comparison.runs import Comparison, Run
from dqviz.drawing.canvas.chart import Axis, Chart, series_colour
from dqviz.drawing.canvas.picture import Picture, Point

_MOST_STEPS = 120  # Across the chart. More could not be told apart.
_TIME_HEADROOM, _SIZE_HEADROOM = 1.04, 2  # How far the axes reach beyond the largest value.
_LEAST_SECONDS, _LEAST_NODES = 0.1, 10  # That the axes span, so that noise does not fill the chart.


def draw_sizes(comparison: Comparison, width: float, height: float) -> Picture:
    """Each line is the largest BDD so far, so it ends at the figure that the words give."""
    runs = {"with localization": comparison.with_localization, "without": comparison.without_localization}
    seconds = max(_LEAST_SECONDS, *(run.seconds for run in runs.values())) * _TIME_HEADROOM
    nodes = max(_LEAST_NODES, *(run.peak_nodes for run in runs.values())) * _SIZE_HEADROOM
    legend = [f"{name} (cut off)" if run.ending else name for name, run in runs.items()]
    chart = Chart(
        width, height, Axis("seconds", 0, seconds), Axis("largest BDD, nodes", 1, nodes, logarithmic=True), legend
    )
    for series, run in enumerate(runs.values()):
        stairs = _stairs(run, seconds / _MOST_STEPS)
        # The two often coincide, and a solid line would hide the other.
        chart.line(stairs, series_colour(series), dashed=run is comparison.without_localization)
        chart.point(series, *stairs[-1])
    return chart.picture


def _stairs(run: Run, interval: float) -> list[Point]:
    last_of_interval = {int(sample.seconds / interval): sample for sample in run.samples}
    points: list[Point] = []
    level = 1
    for seconds, nodes in last_of_interval.values():
        points += [(seconds, level), (seconds, nodes)]
        level = nodes
    return [(0, 1), *points, (run.seconds, level)]
