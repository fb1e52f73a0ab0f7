"""Comparing elimination with and without localization, in the background."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from dqviz.comparison.runs import DEFAULT_SECONDS, Comparison, compare
from dqviz.comparison.survey import Survey
from dqviz.formats.source import Source
from dqviz.gui.jobs.job import Job
from dqviz.options import Options


class ComparisonJob(Job):
    changed = Signal()

    def __init__(self, source: Source, options: Options) -> None:
        super().__init__()
        self.options = replace(options, timeout=options.timeout or DEFAULT_SECONDS)
        self.survey: Survey | None = None  # It comes before the runs.
        self.comparison: Comparison | None = None
        self.failure = ""
        work = partial(compare, source, self.options, partial(self.post, self._hear), self.stopped)
        self.start(work, self._finish, self._fail)

    @property
    def activity(self) -> str:
        return "" if self.comparison or self.failure else "Running with and without localization"

    def _hear(self, news: object) -> None:
        if isinstance(news, Survey):
            self.survey = news
            self.changed.emit()

    def _finish(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.failure = str(error) or type(error).__name__
        self.changed.emit()
