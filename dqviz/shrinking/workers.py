"""One child for each core, which runs the program on a candidate and, if need be, asks the referee."""

import tempfile
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from dqviz.formats.source import Source
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending
from dqviz.processes.programs import adopt_orphans, kill_children
from dqviz.processes.waiting import Limits, deadline_in, listen, wait_for
from dqviz.shrinking.failures import Behaviour, Program, observe
from dqviz.shrinking.referee import Referee

_CLOSING_SECONDS = 0.5  # For a worker to end its program in good order, many times what that takes.
_MOST_AHEAD = 8  # Trials for each worker, begun while an earlier one is slow. A guess; they are held in memory.
_CANCEL = "cancel"

_Subject = TypeVar("_Subject")


class CancelledError(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    program: Program
    file: Source
    doubted: tuple[bool, ...] = ()  # The answers of the program that the referee is asked about,
    referee_seconds: float = 0.0  # and its limits.
    referee_megabytes: float = 0.0


class Result(NamedTuple):
    behaviour: Behaviour | None  # None if the trial was cancelled.
    truth: bool | None = None


def _work(pipe: Pipe[Result], scratch: str) -> None:
    adopt_orphans()
    referee = Referee()
    while True:
        trial = pipe.recv()
        if isinstance(trial, Trial):  # Anything else cancels a trial, perhaps one that has ended meanwhile.
            pipe.send(_result(trial, referee, scratch, pipe.poll))


def _result(trial: Trial, referee: Referee, scratch: str, cancelled: Callable[[], bool]) -> Result:
    program, file = trial.program, trial.file
    limits = Limits(deadline_in(program.timeout), program.memory, cancelled)
    behaviour = observe(program, file.name, file.data, limits, scratch)
    kill_children(spared=[referee.child.pid] if referee.child else [])
    if behaviour is None or behaviour.verdict is None or behaviour.verdict not in trial.doubted or cancelled():
        return Result(behaviour)
    limits = Limits(deadline_in(trial.referee_seconds), trial.referee_megabytes, cancelled)
    return Result(behaviour, referee.truth(file, limits, claimed=behaviour.verdict))


class Workers:
    def __init__(self, count: int, cancelled: Callable[[], bool]) -> None:
        self._count, self._cancelled = count, cancelled
        self._scratch = tempfile.TemporaryDirectory(prefix="dqviz-", ignore_cleanup_errors=True)
        self._idle: list[Child[Result]] = []
        self._busy: dict[Child[Result], int | None] = {}  # The place of its trial, or None if that is cancelled.

    def results(self, trials: Iterable[tuple[_Subject, Trial]]) -> Generator[tuple[_Subject, Result], None, None]:
        """In order, so that the outcome is the same on any number of cores. Closing cancels those begun ahead."""
        waiting = enumerate(trials)
        subjects: dict[int, _Subject] = {}
        ended: dict[int, Result] = {}
        try:
            while True:
                self.raise_if_cancelled()
                while subjects and (first := next(iter(subjects))) in ended:
                    yield subjects.pop(first), ended.pop(first)
                if len(self._busy) < self._count and len(subjects) < _MOST_AHEAD * self._count:
                    if entry := next(waiting, None):
                        place, (subject, trial) = entry
                        subjects[place] = subject
                        self._start(trial, place)
                        continue
                    if not subjects:
                        return
                ended.update(self._listen())
        finally:
            self._cancel_all()

    def raise_if_cancelled(self) -> None:
        if self._cancelled():
            raise CancelledError

    def _start(self, trial: Trial, place: int) -> None:
        worker = self._idle.pop() if self._idle else Child(_work, self._scratch.name)
        self._busy[worker] = place
        worker.send(trial)

    def _listen(self) -> Iterator[tuple[int, Result]]:
        for worker, message in listen(list(self._busy), Limits()):
            place = self._busy.pop(worker)
            if isinstance(message, Ending):
                worker.kill()
                raise ChildProcessError(f"a worker {message.predicate}\n{message.traceback}".strip())
            self._idle.append(worker)
            if place is not None:
                yield place, message

    def _cancel_all(self) -> None:
        for worker, place in self._busy.items():
            if place is not None:
                self._busy[worker] = None
                worker.send(_CANCEL)

    def close(self) -> None:
        try:
            self._cancel_all()
            limits = Limits(time.monotonic() + _CLOSING_SECONDS)
            for worker in self._busy:
                wait_for(worker, limits)
        finally:
            for worker in [*self._busy, *self._idle]:
                worker.kill()
            self._scratch.cleanup()
