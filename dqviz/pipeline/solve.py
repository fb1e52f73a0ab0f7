"""A full solve: one child prepares the formula, engines race for the verdict, and then the evidence is made."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dqviz.callbacks import ignore, never
from dqviz.options import Options
from dqviz.pipeline.events import (
    Acted,
    Answered,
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
from dqviz.pipeline.race import Race, Runner
from dqviz.pipeline.run_engine import run_engine
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.system import core_count, memory_limit
from dqviz.processes.waiting import TICK_SECONDS, Limits, deadline_in

_REFUTING = "refuting"
_SEARCH_SECONDS = 60  # With no time limit, for the evidence of "false", which may be far harder than the verdict.
# A conflict tells more than a refutation, so it is waited for: this many times as long as the verdict took. Its search
# works on the unsimplified input, and starts cold, which the least wait allows for.
_CONFLICT_PATIENCE = 4
_LEAST_PATIENCE_SECONDS, _MOST_PATIENCE_SECONDS = 1, 8
_FIRST_MOVE_SECONDS = 3  # Nobody has asked for the first move, so it must not hold up the verdict for long.
_RESERVE = 0.1  # Of the time limit. What is only nice to have ends this much earlier, so that the files get written.


def solve(
    subject: Subject,
    options: Options,
    *,
    certificate: bool = False,
    outermost: bool = False,
    strategy: bool = False,
    listen: Listener = ignore,
    cancelled: Callable[[], bool] = never,
) -> Solution:
    """Raises InputError for a bad file. Every other failure is an unknown verdict with its reason.

    For a non-prenex formula the first race gives only the verdict. A second, on the unfolded one, makes the evidence.
    """
    first = _Solve(options, listen, cancelled)
    solution = first.run(subject, Wanted(certificate, outermost, strategy), unfolding=False)
    if first.not_prenex and solution.verdict is not None:
        first_move_wins = first.not_prenex.winning_verdict == solution.verdict
        owed = Wanted(certificate=certificate, outermost=outermost and first_move_wins)
        if any(owed):
            second = _Solve(replace(options, timeout=first.seconds_for(owed)), ignore, cancelled)
            _take_evidence(solution, second.run(subject, owed, unfolding=True), owed)
    if strategy and solution.strategy is None and not solution.no_strategy:
        solution.no_strategy = "only a false QBF in prenex form has Herbrand functions"
    return solution


def _take_evidence(solution: Solution, unfolded: Solution, owed: Wanted) -> None:
    assert unfolded.verdict in (solution.verdict, None), "the unfolded formula has another truth value"
    if owed.certificate:
        solution.certificate, solution.no_certificate = unfolded.certificate, unfolded.reason or unfolded.no_certificate
    if owed.outermost:
        solution.outermost, solution.no_outermost = unfolded.outermost, unfolded.reason or unfolded.no_outermost


class _Solve:
    """Says who enters the race, and makes a solution of what the runners send."""

    def __init__(self, options: Options, listen: Listener, cancelled: Callable[[], bool]) -> None:
        self._options, self._listen = options, listen
        self._start = time.monotonic()
        self._limits = Limits(deadline_in(options.timeout), memory_limit(options.memory), cancelled)
        self._race = Race[Message](self._limits, options.jobs or core_count())
        self.not_prenex: NotPrenex | None = None
        self._solution = Solution()
        self._failures: list[str] = []
        self._counters: defaultdict[str, dict[str, int]] = defaultdict(dict)  # For each runner,
        self._stages: defaultdict[str, dict[str, StageStatistics]] = defaultdict(dict)  # as are these.

    def run(self, subject: Subject, wanted: Wanted, *, unfolding: bool) -> Solution:
        solution = self._solution
        work = partial(prepare, subject=subject, options=self._options, wanted=wanted, unfolding=unfolding)
        self._race.enter(Runner("preprocessing", 1, work))
        try:
            if won := self._await_verdict():
                self._await_evidence(*won)
                return solution
        finally:
            self._race.close()
        self._close_statistics({})
        solution.reason = "; ".join(self._failures)
        if wanted.certificate:
            solution.no_certificate = "there is no verdict"
        if wanted.strategy:
            solution.no_strategy = "there is no verdict"
        return solution

    def _await_verdict(self) -> tuple[Runner[Message], Answered] | None:
        for runner, message in self._race.messages():
            match message:
                case Read(counts):
                    self._solution.counts = counts
                    self._listen(message)
                case StageStatistics():
                    self._add_stage(runner, message)
                case NotPrenex():
                    self.not_prenex = message
                case Prepared():
                    self._race.remove(runner)
                    self._enter_engines(message)
                case Acted():
                    self._counters[runner.name].update(message.sizes)
                    self._listen(replace(message, engine=runner.name, seconds=time.monotonic() - self._start))
                case Ending():
                    self._note_failure(runner, message)
                case Answered(None, note):
                    self._race.remove(runner)
                    self._note_failure(runner, Ending(Cause.GAVE_UP, f"gave up: {note}"))
                case Answered():
                    self._take_verdict(runner, message)
                    return runner, message
        return None

    def _enter_engines(self, prepared: Prepared) -> None:
        for name, options, share in prepared.entries:
            self._race.enter(
                Runner(name, share, partial(run_engine, pickled_formula=prepared.formula, options=options))
            )
        self._listen(Logged("engines: " + ", ".join(entry.name for entry in prepared.entries)))

    def _add_stage(self, runner: Runner[Message], statistics: StageStatistics) -> None:
        self._stages[runner.name][statistics.stage] = statistics
        if any(stage.stage == statistics.stage for stage in self._solution.stages):
            return  # A second elimination runner has its own, which count only if it wins.
        self._solution.stages.append(statistics)
        self._solution.peak_mb = max(self._solution.peak_mb, statistics.peak_mb)
        self._listen(statistics)

    def _note_failure(self, runner: Runner[Message], ending: Ending) -> None:
        self._solution.causes.add(ending.cause)
        self._failures.append(ending.reason(runner.name))
        if ending.cause not in (Cause.STOPPED, Cause.TIME):
            self._listen(Logged(f"{ending.reason(runner.name)}\n{ending.traceback}".strip()))

    def _take_verdict(self, winner: Runner[Message], answered: Answered) -> None:
        solution = self._solution
        if answered.note:
            self._listen(Logged(answered.note))
        solution.verdict, solution.engine = answered.verdict, winner.name
        solution.stages = [self._stages[winner.name].get(stage.stage, stage) for stage in solution.stages]
        self._close_statistics(self._counters[winner.name])
        self._listen(replace(solution))
        solution.assignments = answered.assignments
        self._failures.clear()

    def _close_statistics(self, counters: dict[str, int]) -> None:
        solution, now = self._solution, time.monotonic()
        solution.seconds = now - self._start
        solution.peak_mb = max(solution.peak_mb, self._limits.peak_megabytes)
        solution.stages.append(
            StageStatistics("solve", now - self._race.entered_at, solution.peak_mb, {}, dict(counters))
        )

    def _await_evidence(self, winner: Runner[Message], answered: Answered) -> None:
        """The winner makes Skolem functions or a conflict. For "false", a search for a refutation races with it."""
        solution, owed = self._solution, answered.owed
        if not any(owed):
            return
        for runner in list(self._race.runners):
            if runner is not winner:
                self._race.remove(runner)
        self._limits.deadline = time.monotonic() + self.seconds_for(owed)
        if answered.for_refuting:
            work = partial(refute, pickled_request=answered.for_refuting, options=self._options)
            self._race.enter(Runner(_REFUTING, winner.share, work, used=winner.used))
        for runner, message in self._race.messages():
            if isinstance(message, Ending):
                self._note_failure(runner, message)
            elif isinstance(message, Proved):
                self._race.remove(runner)
                self._take_proof(message, owed, is_refutation=runner.name == _REFUTING)
        missing, reason = solution.lacks(owed), "; ".join(self._failures)
        solution.no_certificate = reason if missing.certificate else ""
        solution.no_outermost = reason if missing.outermost else ""
        solution.no_strategy = reason if missing.strategy else ""

    def _take_proof(self, proved: Proved, owed: Wanted, *, is_refutation: bool) -> None:
        solution = self._solution
        if proved.certificate and not (is_refutation and solution.certificate):
            solution.certificate = proved.certificate
        solution.outermost = solution.outermost or proved.outermost
        solution.strategy = solution.strategy or proved.strategy
        if any(solution.lacks(owed)):
            return
        if is_refutation and owed.certificate:
            patience = min(max(_CONFLICT_PATIENCE * solution.seconds, _LEAST_PATIENCE_SECONDS), _MOST_PATIENCE_SECONDS)
            latest = self._limits.deadline - _RESERVE * self._options.timeout
            self._limits.deadline = min(latest, self._race.entered_at + patience)
        else:
            self._race.close()

    def seconds_for(self, owed: Wanted) -> float:
        """How long from now the evidence may take."""
        solution, left = self._solution, self._limits.deadline - time.monotonic()
        if not (owed.certificate or owed.strategy):
            left = min(left - _RESERVE * self._options.timeout, _FIRST_MOVE_SECONDS * max(1, solution.seconds))
        elif not self._options.timeout and (self.not_prenex or not solution.verdict):
            left = max(_SEARCH_SECONDS, solution.seconds)
        return max(left, TICK_SECONDS)
