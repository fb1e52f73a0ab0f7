"""Only a clear difference is called one, and a run that was cut off is said to be."""

import pytest

from dqviz.comparison.chart import draw_sizes
from dqviz.comparison.measuring import Sample
from dqviz.comparison.outcome import Effect, outcome_of
from dqviz.comparison.runs import Comparison, Run
from dqviz.drawing.canvas.picture import Stroke, Text
from dqviz.options import Options
from dqviz.processes.endings import OUT_OF_TIME, STOPPED, Cause, Ending


def finished(seconds, nodes, verdict=True, processor_seconds=None):
    return Run(verdict, None, seconds, processor_seconds or seconds, [Sample(seconds / 2, nodes)])


def cut_off(nodes, ending=OUT_OF_TIME):
    return Run(None, ending, 10, 0, [Sample(1, nodes)])


def comparison(localized, plain):
    return Comparison(Options(timeout=10), localized, plain, has_run=True)


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        (finished(1, 4000), finished(9, 900_000)),
        (finished(1, 4000), finished(9, 4000)),
        (finished(1, 4000), finished(1, 900_000)),
        (finished(1, 4000), cut_off(100)),
        (finished(9, 4000), cut_off(900_000)),
    ],
)
def test_harm_is_judged_as_help_is(better, worse):
    assert outcome_of(comparison(better, worse)).effect is Effect.HELPED
    assert outcome_of(comparison(worse, better)).effect is Effect.HARMED


@pytest.mark.parametrize(
    ("first", "second", "effect"),
    [
        (finished(0.01, 3), finished(0.2, 700), Effect.NONE),
        (finished(5, 50_000), finished(8, 80_000), Effect.NONE),
        (finished(1, 10), finished(4, 10, processor_seconds=1.1), Effect.NONE),
        (finished(1, 90_000), finished(5, 4000), Effect.MIXED),
        (finished(9.5, 4000), cut_off(5000), Effect.UNKNOWN),
        (cut_off(10), cut_off(900_000), Effect.UNKNOWN),
        (finished(1, 10), cut_off(900_000, STOPPED), Effect.UNKNOWN),
        (finished(1, 10), cut_off(900_000, Ending(Cause.CRASH, "crashed")), Effect.UNKNOWN),
        (finished(1, 10), finished(9, 900_000, verdict=False), Effect.UNKNOWN),
    ],
)
def test_noise_and_failures_favour_neither_run(first, second, effect):
    assert outcome_of(comparison(first, second)).effect is effect
    assert outcome_of(comparison(second, first)).effect is effect


def test_the_peak_of_a_run_that_was_cut_off_is_only_a_bound():
    outcome = outcome_of(comparison(finished(1, 4000), cut_off(900_000)))
    assert outcome.details == [
        "The run with it found the formula true in 1.0 s, with a largest BDD of 4,000 nodes.",
        "The run without it reached the time limit after 10.0 s, with a largest BDD of 900,000 nodes until then.",
    ]
    assert outcome.retry == {"timeout": 60}


@pytest.mark.parametrize(
    ("localized_at", "last"),
    [
        (None, "The run with it was still pushing quantifiers."),
        (4.5, "Pushing the quantifiers took about 4.0 s of the run with it."),
        (0.9, "The run without it found the formula true in 1.0 s, with a largest BDD of 50 nodes."),
    ],
)
def test_a_loss_is_put_down_to_pushing_where_that_took_long(localized_at, last):
    localized, plain = cut_off(10), finished(1, 50)
    localized.localized_at, plain.localized_at = localized_at, 0.5
    assert outcome_of(comparison(localized, plain)).details[-1] == last


def test_the_chart_keeps_the_peak_of_a_long_run_and_marks_the_cut():
    busy = finished(8, 10)
    busy.samples = [Sample(n / 1000, 10 * n) for n in range(1, 7001)]
    picture = draw_sizes(comparison(busy, cut_off(70_000)), 400, 200)
    lines = [shape for shape in picture.shapes if isinstance(shape, Stroke) and shape.colour.startswith("series")]
    first, second = lines
    assert len(first.points) < 300
    assert min(y for _, y in first.points) == min(y for _, y in second.points)
    assert "without (cut off)" in [shape.text for shape in picture.shapes if isinstance(shape, Text)]
