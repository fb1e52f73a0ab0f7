"""A full solve: one child prepares the formula, then engines race within the limits."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from multiprocessing.connection import wait

from dqviz.options import Options
from dqviz.pipeline.events import (
    Acted,
    Ended,
    Entry,
    Listener,
    Logged,
    Message,
    NoCertificate,
    Prepared,
    Proved,
    Read,
    Solution,
)
from dqviz.pipeline.prepare import Subject, prepare
from dqviz.pipeline.run_engine import run_engine
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.children import Child, ChildDiedError, core_count, memory_limit, resident_megabytes

PREPROCESSING = "preprocessing"
_TICK_SECONDS = 0.05
_HEAD_START_SECONDS = 0.05  # Most small formulas never need a second engine.
_SLICE_SECONDS = 0.25
_SEARCH_SECONDS = 10  # For evidence that may be far harder to find than the verdict was.


@dataclass(eq=False)
class _Runner:
    name: str
    share: float
    start: Callable[[], Child[Message]]
    child: Child[Message] | None = None
    running: bool = False
    used: float = 0.0
    counters: dict[str, int] = field(default_factory=dict)
    stages: dict[str, StageStatistics] = field(default_factory=dict)


def solve(
    subject: Subject,
    options: Options,
    certificate: bool = False,
    outermost: bool = False,
    listen: Listener = bool,
    cancelled: Callable[[], bool] = bool,
) -> Solution:
    """Raises InputError for a bad file. Every other failure is an unknown verdict with its reason."""
    return _Race(options, certificate, listen, cancelled).run(
        lambda: Child(prepare, subject, options, certificate, outermost)
    )


class _Race:
    def __init__(self, options: Options, certificate: bool, listen: Listener, cancelled: Callable[[], bool]) -> None:
        self._options, self._certificate, self._listen, self._cancelled = options, certificate, listen, cancelled
        self._solution = Solution()
        self._runners: list[_Runner] = []
        self._failures: list[str] = []
        self._start = self._engines_start = self._last_tick = time.monotonic()
        self._deadline = self._start + options.timeout if options.timeout else float("inf")
        self._next_memory_check = self._start + 2 * _TICK_SECONDS
        self._megabytes = 0.0

    def run(self, start_preparing: Callable[[], Child[Message]]) -> Solution:
        self._runners = [_Runner(PREPROCESSING, 1, start_preparing)]
        try:
            while self._runners and self._within_limits():
                self._schedule()
                waiting = {
                    runner.child.connection: runner for runner in self._runners if runner.child and runner.running
                }
                for connection in wait(list(waiting), min(_TICK_SECONDS, max(self._deadline - time.monotonic(), 0))):
                    if waiting[connection] in self._runners:
                        self._receive(waiting[connection])
        finally:
            for runner in list(self._runners):
                self._remove(runner)
        solution = self._solution
        if solution.verdict is None:
            solution.reason = "; ".join(self._failures)
            self._close_statistics({})
        if self._certificate and solution.certificate is None and not solution.no_certificate:
            solution.no_certificate = "there is no verdict" if solution.verdict is None else "; ".join(self._failures)
        return solution

    def _within_limits(self) -> bool:
        if self._cancelled():
            self._failures.append("stopped")
        elif time.monotonic() >= self._deadline:
            self._failures.append("the time limit was reached")
        else:
            self._check_memory()
            return True
        return False

    def _check_memory(self) -> None:
        if time.monotonic() < self._next_memory_check:
            return
        self._next_memory_check = time.monotonic() + _TICK_SECONDS
        self._megabytes = self._megabytes or memory_limit(self._options.memory)
        used = [(resident_megabytes(runner.child.pid), runner) for runner in self._runners if runner.child]
        total = sum(megabytes for megabytes, _ in used)
        self._solution.peak_mb = max(self._solution.peak_mb, total)
        if total > self._megabytes:
            self._fail(max(used, key=lambda pair: pair[0])[1], f"reached the memory limit of {self._megabytes:.0f} MB")

    def _schedule(self) -> None:
        """Run the engines that are furthest behind their share, and pause the others."""
        now = time.monotonic()
        for runner in self._runners:
            runner.used += runner.running * (now - self._last_tick)
        self._last_tick = now
        cores = 1 if now - self._engines_start < _HEAD_START_SECONDS else self._options.jobs or core_count()
        queue = sorted(self._runners, key=lambda runner: (runner.used - runner.running * _SLICE_SECONDS) / runner.share)
        for runner in reversed(queue):
            wanted = runner in queue[:cores]
            if wanted and runner.child is None:
                try:
                    runner.child = runner.start()
                except OSError as error:
                    self._fail(runner, f"could not be started ({error})")
            elif runner.child and wanted != runner.running:
                runner.child.set_running(wanted)
            runner.running = wanted

    def _receive(self, runner: _Runner) -> None:
        assert runner.child
        try:
            message = runner.child.receive()
        except ChildDiedError as error:
            self._fail(runner, str(error))
            return
        match message:
            case Read(counts):
                self._solution.counts = counts
                self._listen(message)
            case StageStatistics():
                runner.stages[message.stage] = message
                self._add_stage(message)
            case NoCertificate(reason):
                self._solution.no_certificate = reason
            case Prepared(problem, entries):
                self._remove(runner)
                self._start_engines(problem, entries)
            case Acted():
                runner.counters.update(message.sizes)
                self._listen(replace(message, engine=runner.name, seconds=time.monotonic() - self._start))
            case Ended(None, note):
                self._fail(runner, f"gave up: {note}")
            case Ended():
                self._win(runner, message)
            case Proved(certificate, outermost):
                self._solution.certificate, self._solution.outermost = certificate, outermost
                self._remove(runner)

    def _fail(self, runner: _Runner, cause: str) -> None:
        self._listen(Logged(f"{runner.name} {cause}"))
        self._failures.append(f"{runner.name} {cause.splitlines()[0]}")
        self._remove(runner)

    def _remove(self, runner: _Runner) -> None:
        self._runners.remove(runner)
        if runner.child:
            runner.child.kill()

    def _add_stage(self, statistics: StageStatistics) -> None:
        if any(stage.stage == statistics.stage for stage in self._solution.stages):
            return  # A second elimination runner has its own, which count only if it wins.
        self._solution.stages.append(statistics)
        self._solution.peak_mb = max(self._solution.peak_mb, statistics.peak_mb)
        self._listen(statistics)

    def _start_engines(self, problem: bytes, entries: list[Entry]) -> None:
        def starter(entry: Entry) -> Callable[[], Child[Message]]:
            return lambda: Child(run_engine, problem, entry.options)

        self._runners = [_Runner(entry.name, entry.share, starter(entry)) for entry in entries]
        self._engines_start = time.monotonic()
        self._listen(Logged("engines: " + ", ".join(entry.name for entry in entries)))

    def _win(self, runner: _Runner, ended: Ended) -> None:
        if ended.note:
            self._listen(Logged(ended.note))
        self._solution.verdict, self._solution.engine = ended.verdict, runner.name
        self._solution.stages = [runner.stages.get(stage.stage, stage) for stage in self._solution.stages]
        self._close_statistics(runner.counters)
        self._listen(replace(self._solution))
        self._failures.clear()
        for other in list(self._runners):
            if other is not runner or not ended.evidence_follows:
                self._remove(other)
        if not (ended.verdict and self._certificate):
            self._deadline = min(self._deadline, time.monotonic() + max(_SEARCH_SECONDS, self._solution.seconds))

    def _close_statistics(self, counters: dict[str, int]) -> None:
        solution, now = self._solution, time.monotonic()
        solution.seconds = now - self._start
        solution.stages.append(
            StageStatistics("solve", now - self._engines_start, solution.peak_mb, {}, dict(counters))
        )
