"""A full solve: one child prepares the formula, then engines race within the limits."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from multiprocessing.connection import wait

from dqviz.callbacks import ignore, never
from dqviz.options import Options
from dqviz.pipeline.events import (
    Acted,
    Ended,
    Entry,
    Listener,
    Logged,
    Message,
    NotPrenex,
    Prepared,
    Proved,
    Read,
    Solution,
    Wanted,
)
from dqviz.pipeline.prepare import Subject, prepare
from dqviz.pipeline.proof import refute
from dqviz.pipeline.run_engine import run_engine
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.children import Child, ChildDiedError
from dqviz.processes.system import core_count, memory_limit

PREPROCESSING = "preprocessing"
_TICK_SECONDS = 0.05
_HEAD_START_SECONDS = 0.05  # Most small formulas never need a second engine.
_SLICE_SECONDS = 0.25
_REFUTING = "refuting"
_SEARCH_SECONDS = 60  # With no time limit, for the evidence of "false", which may be far harder than the verdict.
_CONFLICT_SECONDS = 8  # A conflict tells more than a refutation, and is waited for this long.
_FIRST_MOVE_SECONDS = 3  # Nobody has asked for the first move, so it must not hold up the verdict for long.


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
    listen: Listener = ignore,
    cancelled: Callable[[], bool] = never,
    strategy: bool = False,
) -> Solution:
    """Raises InputError for a bad file. Every other failure is an unknown verdict with its reason."""
    wanted = Wanted(certificate, outermost, strategy)
    race = _Race(options, wanted, listen, cancelled)
    solution = race.run(lambda: Child(prepare, subject, options, wanted, False))
    if race.not_prenex and solution.verdict is not None:
        owed = wanted._replace(outermost=outermost and race.not_prenex.first_player == solution.verdict, strategy=False)
        if any(owed):
            _add_evidence_of_unfolding(
                solution, subject, replace(options, timeout=race.seconds_for(owed)), owed, cancelled
            )
    if strategy and solution.strategy is None and not solution.no_strategy:
        solution.no_strategy = "only a false QBF in prenex form has Herbrand functions"
    return solution


def _add_evidence_of_unfolding(
    solution: Solution, subject: Subject, options: Options, owed: Wanted, cancelled: Callable[[], bool]
) -> None:
    again = _Race(options, owed, ignore, cancelled).run(lambda: Child(prepare, subject, options, owed, True))
    assert again.verdict in (solution.verdict, None), "the unfolded formula has another truth value"
    solution.certificate, solution.outermost = again.certificate, again.outermost
    solution.no_certificate = (again.reason or again.no_certificate) * owed.certificate
    solution.no_outermost = (again.reason or again.no_outermost) * owed.outermost


class _Race:
    def __init__(self, options: Options, wanted: Wanted, listen: Listener, cancelled: Callable[[], bool]) -> None:
        self._options, self._owed, self._listen, self._cancelled = options, wanted, listen, cancelled
        self.not_prenex: NotPrenex | None = None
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
            solution.no_certificate, solution.no_strategy = (
                "there is no verdict" * owed for owed in (self._owed.certificate, self._owed.strategy)
            )
        else:
            reasons = ("; ".join(self._failures) * missing for missing in self._missing())
            solution.no_certificate, solution.no_outermost, solution.no_strategy = reasons
        return solution

    def _missing(self) -> Wanted:
        found = (self._solution.certificate, self._solution.outermost, self._solution.strategy)
        return Wanted(*(owed and not there for owed, there in zip(self._owed, found, strict=True)))

    def seconds_for(self, owed: Wanted) -> float:
        """How long from now the evidence may take."""
        solution, left = self._solution, self._deadline - time.monotonic()
        if not (owed.certificate or owed.strategy):
            left = min(left - self._options.timeout / 10, _FIRST_MOVE_SECONDS * max(1, solution.seconds))
        elif not self._options.timeout and (self.not_prenex or not solution.verdict):
            left = max(_SEARCH_SECONDS, solution.seconds)
        return max(left, _TICK_SECONDS)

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
        used = [(runner.child.megabytes(), runner) for runner in self._runners if runner.child]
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
            case NotPrenex():
                self.not_prenex = message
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
            case Proved():
                self._remove(runner)
                self._add_evidence(message, runner.name == _REFUTING)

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
        self._owed = ended.owed
        if any(ended.owed):
            self._deadline = time.monotonic() + self.seconds_for(ended.owed)
        for other in list(self._runners):
            if other is not runner or not any(ended.owed):
                self._remove(other)
        if evidence := ended.for_refuting:
            self._runners.append(
                _Runner(_REFUTING, runner.share, lambda: Child(refute, evidence, self._options), used=runner.used)
            )
            self._engines_start = time.monotonic()

    def _add_evidence(self, proved: Proved, refutation: bool) -> None:
        solution = self._solution
        if proved.certificate and not (refutation and solution.certificate):
            solution.certificate = proved.certificate
        solution.outermost = solution.outermost or proved.outermost
        solution.strategy = solution.strategy or proved.strategy
        if not any(self._missing()):
            patience = _CONFLICT_SECONDS * (refutation and self._owed.certificate)
            self._deadline = min(self._deadline - self._options.timeout / 10, self._engines_start + patience)

    def _close_statistics(self, counters: dict[str, int]) -> None:
        solution, now = self._solution, time.monotonic()
        solution.seconds = now - self._start
        solution.stages.append(
            StageStatistics("solve", now - self._engines_start, solution.peak_mb, {}, dict(counters))
        )
