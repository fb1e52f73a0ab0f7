"""The entry point: finds out how a program fails on a file, and looks for a small file on which it fails alike."""

import contextlib
import hashlib
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from dqviz.callbacks import ignore, never
from dqviz.export import split_extension, write_packed
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.formula.notation import counted
from dqviz.processes.system import core_count, memory_limit
from dqviz.shrinking.failures import Behaviour, Kind, Program, with_absolute_paths
from dqviz.shrinking.reading import read_specimen
from dqviz.shrinking.search import Candidate, Search
from dqviz.shrinking.specimen import Size
from dqviz.shrinking.workers import CancelledError, Result, Trial, Workers

DEFAULT_SECONDS = 10  # For one run. A guess: each step towards a small hang waits this long.
_REPEATS = 4  # Of the first run. A failure that shows every other time then goes unnoticed once in 16.
_FIRST_VERDICT_SECONDS = 60  # At least, for our verdict on the input, without which nothing can be done.
# A smaller formula that takes far longer than the input is not worth the wait. Both are guesses.
_PATIENCE = 10
_LEAST_SECONDS = 5


class NotShrinkableError(ValueError):
    """There is no steady failure to keep. Its text is for the user."""


@dataclass(frozen=True)
class Progress:
    best: Source
    original: Size
    size: Size
    failure: str = ""  # Completes a sentence about the program. Empty until the first runs have shown one.
    step: str = "first runs"
    runs: int = 0
    undecided: int = 0  # Candidates that were passed over, since we had no checked verdict in time.
    finished: bool = False
    warning: str = ""

    def line(self) -> str:
        return f"{self.size} · {self.step} · {counted(self.runs, 'run')}"


def shrink(
    source: Source,
    program: Program,
    output: str | None = None,
    listen: Callable[[Progress], object] = ignore,
    cancelled: Callable[[], bool] = never,
    jobs: int = 0,
) -> Progress:
    """The best so far is always in `output`. Raises NotShrinkableError, InputError and ExportError."""
    jobs = jobs or core_count()
    with contextlib.closing(Workers(jobs, cancelled)) as workers:
        shrinker = _Shrinker(formula_source(source), program, output, listen, workers, memory_limit(0) / jobs)
        with contextlib.suppress(CancelledError):
            shrinker.run()
        return shrinker.progress


class _Shrinker:
    def __init__(
        self,
        source: Source,
        program: Program,
        output: str | None,
        listen: Callable[[Progress], object],
        workers: Workers,
        megabytes: float,
    ) -> None:
        self._output, self._listen, self._workers = output, listen, workers
        self._start, usual_extension = read_specimen(source)
        extension = split_extension(source.name)[0]  # Some solvers go by it.
        if not extension.isalnum():  # The candidate's name may go into the text of a script.
            extension = usual_extension
        # Other solvers read neither compressed files nor every encoding. Binary AIGER is no text.
        data = self._start.data() if usual_extension == "aig" else source.text().encode()
        program = replace(
            program,
            command=with_absolute_paths(program.command),
            timeout=program.timeout or DEFAULT_SECONDS,
            memory=program.memory or max(int(megabytes), 1),
        )
        seconds = max(program.timeout, _FIRST_VERDICT_SECONDS)
        self._trial = Trial(program, Source(f"candidate.{extension}", data), (True, False), seconds, megabytes)
        self._rejected: set[bytes] = set()  # Different steps often lead to the same candidate.
        self._who = "the test" if program.is_test else "the solver"
        stem = os.path.basename(source.name).split(".")[0].strip("<>")
        self.progress = Progress(Source(f"{stem}-small.{extension}", data), self._start.size(), self._start.size())

    def run(self) -> None:
        self._tell()
        self._failure = self._first_failure()
        self._check_rewriting()
        Search(self._start, self._first_failing, self._workers.raise_if_cancelled).run()
        self._tell(step="last run")
        if self._behaviours(self.progress.best.data, 1) != [self._failure]:
            self._tell(warning=f"Run again on the result, {self._who} did not fail in the same way.")
        self._tell(step="done", finished=True)

    def _tell(self, **changes: Any) -> None:
        self.progress = replace(self.progress, **changes)
        self._listen(self.progress)

    def _keep(self, data: bytes, **changes: Any) -> None:
        if self._output:
            write_packed(self._output, data)
        self._tell(best=replace(self.progress.best, data=data), **changes)

    def _trial_of(self, data: bytes) -> Trial:
        return replace(self._trial, file=replace(self._trial.file, data=data))

    def _results(self, trials: list[Trial]) -> list[Result]:
        results = []
        for _, result in self._workers.results(enumerate(trials)):
            results.append(result)
            self._tell(runs=self.progress.runs + 1)
        return results

    def _behaviours(self, data: bytes, count: int) -> list[Behaviour]:
        trial = replace(self._trial_of(data), doubted=())
        return [result.behaviour for result in self._results([trial] * count) if result.behaviour]

    def _first_failure(self) -> Behaviour:
        data, start = self._trial.file.data, time.monotonic()
        ((first, truth),) = self._results([self._trial])
        assert first
        seconds = time.monotonic() - start
        if first.kind is Kind.NOT_STARTED:
            raise NotShrinkableError(f"{self._who} {first.words}")
        runs = [first, *self._behaviours(data, _REPEATS)]
        if other := next((run for run in runs if run != first), None):
            raise NotShrinkableError(
                f"{self._who} fails only sometimes: in {runs.count(first)} of {len(runs)} runs it {first.words}, "
                f"and in {runs.count(other)} it {other.words}"
            )
        if first.kind is Kind.NOTHING:
            raise NotShrinkableError(f"there is no failure to keep: on this file {self._who} {first.words}")
        words = first.words
        if first.kind is Kind.ANSWER:
            if truth == first.verdict:
                raise NotShrinkableError(f"the solver does not fail on this file: it {words}, which is right")
            if truth is None:
                raise NotShrinkableError(
                    f"the solver {words}, and dqviz has no checked verdict on this file within "
                    f"{self._trial.referee_seconds:g} s to hold against that; allow more time, or use a test script"
                )
            words += f", but the formula is {'true' if truth else 'false'}"
        self._keep(data, failure=words)
        self._fit_limits(first, max(run.seconds for run in runs), seconds)
        return first

    def _fit_limits(self, failure: Behaviour, program_seconds: float, trial_seconds: float) -> None:
        trial = self._trial
        timeout = min(trial.program.timeout, max(_PATIENCE * program_seconds, _LEAST_SECONDS))
        self._trial = replace(
            trial,
            program=replace(trial.program, timeout=timeout),
            doubted=() if failure.verdict is None else (failure.verdict,),
            referee_seconds=min(trial.referee_seconds, max(_PATIENCE * trial_seconds, _LEAST_SECONDS)),
        )

    def _check_rewriting(self) -> None:
        rewritten = self._start.data()
        if rewritten != self._trial.file.data and self._behaviours(rewritten, 1) != [self._failure]:
            raise NotShrinkableError(
                f"{self._who} {self.progress.failure}, but not once dqviz has written the same formula anew: "
                "the cause is in the file's spelling, such as its header, spacing or comments"
            )

    def _first_failing(self, candidates: Iterator[Candidate]) -> Candidate | None:
        trials = ((each, self._trial_of(each.data)) for each in candidates if _digest(each.data) not in self._rejected)
        with contextlib.closing(self._workers.results(trials)) as results:
            for candidate, (behaviour, truth) in results:
                self._tell(step=candidate.step, runs=self.progress.runs + 1)
                if behaviour == self._failure:
                    if self._failure.kind is Kind.ANSWER and truth is None:
                        self._tell(undecided=self.progress.undecided + 1)
                    elif self._failure.kind is not Kind.ANSWER or truth != self._failure.verdict:
                        self._keep(candidate.data, size=candidate.specimen.size())
                        return candidate
                self._rejected.add(_digest(candidate.data))
        return None


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
