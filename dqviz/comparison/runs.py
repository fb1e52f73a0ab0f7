"""A comparison: one child prepares and surveys the formula, and then the engine runs with and without localization."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from dqviz.callbacks import ignore, never
from dqviz.comparison.measuring import Decided, Localized, Measurement, Sample, Started, measure_run
from dqviz.comparison.survey import Survey, send_survey
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.events import Read
from dqviz.processes import waiting
from dqviz.processes.children import Child
from dqviz.processes.endings import Ending
from dqviz.processes.system import core_count, memory_limit
from dqviz.processes.waiting import Limits, deadline_in, wait_for

DEFAULT_SECONDS = 10.0  # Without localization a run often does not end at all, so there has to be a limit.
_LEAST_SURVEY_SECONDS = 10.0  # Enough for the default budgets of preprocessing and Localize.


@dataclass
class Run:
    verdict: bool | None = None
    ending: Ending | None = None  # Why there is no verdict.
    seconds: float = 0.0  # From the end of preprocessing, which the runs share.
    processor_seconds: float = 0.0  # Only of a run that has a verdict.
    samples: list[Sample] = field(default_factory=list)
    localized_at: float | None = None  # In seconds. Without localization, Localize only substitutes.

    @property
    def peak_nodes(self) -> int:
        """Of the largest BDD that an operation returned. For a run that was cut off, only so far."""
        return self.samples[-1].nodes if self.samples else 0


@dataclass
class Comparison:
    options: Options
    with_localization: Run = field(default_factory=Run)
    without_localization: Run = field(default_factory=Run)
    survey: Survey | None = None
    no_survey: Ending | None = None
    has_run: bool = False  # False if the formula was not even prepared.


def compare(
    source: Source,
    options: Options,
    listen: Callable[[Read | Survey], object] = ignore,
    cancelled: Callable[[], bool] = never,
) -> Comparison:
    """`options.timeout` is for each run. Raises InputError for a bad file."""
    options = replace(options, engine="elimination", localization=True)
    comparison = Comparison(options)
    problem = _prepare(comparison, source, listen, cancelled)
    runs = [
        (comparison.with_localization, options),
        (comparison.without_localization, replace(options, localization=False)),
    ]
    if problem is None:
        for run, _ in runs:
            run.ending = comparison.no_survey
        return comparison
    comparison.has_run = True
    # Side by side the answer comes sooner, and both runs meet the same load.
    side_by_side = (options.jobs or core_count()) > 1
    for together in [runs] if side_by_side else [runs[:1], runs[1:]]:
        _measure(together, problem, Limits(math.inf, memory_limit(options.memory), cancelled), options.timeout)
    return comparison


def _prepare(
    comparison: Comparison, source: Source, listen: Callable[[Read | Survey], object], cancelled: Callable[[], bool]
) -> bytes | None:
    """Fills in the survey, and returns the pickled problem."""
    options, problem = comparison.options, None
    seconds = max(options.timeout, _LEAST_SURVEY_SECONDS) if options.timeout else 0
    limits = Limits(deadline_in(seconds), memory_limit(options.memory), cancelled)
    child = Child(send_survey, source, options)
    try:
        while not (comparison.survey or comparison.no_survey):
            match message := wait_for(child, limits):
                case bytes():
                    problem = message
                case Read():
                    listen(message)
                case Survey():
                    comparison.survey = message
                    listen(message)
                case Ending():
                    comparison.no_survey = message
    finally:
        child.kill()
    return problem


def _measure(runs: Sequence[tuple[Run, Options]], problem: bytes, limits: Limits, timeout: float) -> None:
    running: dict[Child[Measurement], Run] = {}
    started: dict[Child[Measurement], float] = {}
    try:
        for run, options in runs:
            running[Child(measure_run, problem, options)] = run
        while running:
            for child, message in waiting.listen(list(running), limits):
                if child not in running:
                    continue  # Its verdict came in the same tick as the deadline.
                run, now = running[child], time.monotonic()
                match message:
                    case Started():
                        started[child] = now
                        limits.deadline = deadline_in(timeout)
                    case Localized():
                        run.localized_at = message.seconds
                    case Sample():
                        run.samples.append(message)
                    case Decided():
                        run.verdict, run.seconds, run.processor_seconds = message
                    case Ending():
                        run.ending, run.seconds = message, now - started.get(child, now)
                if isinstance(message, Decided | Ending):
                    del running[child]
                    child.kill()
    finally:
        for child in running:
            child.kill()
