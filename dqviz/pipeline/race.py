"""Runs children side by side on a few cores, each for its share of the time. It knows nothing of formulas."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Cause, Ending
from dqviz.processes.system import die_at
from dqviz.processes.waiting import Limits, listen

_HEAD_START_SECONDS = 0.05  # Most small formulas never need a second engine.
_SLICE_SECONDS = 0.25  # How far a runner may get ahead of its share, so that runners are not swapped at every tick.

_Message = TypeVar("_Message")


@dataclass(eq=False)
class Runner(Generic[_Message]):
    name: str
    share: float
    work: Callable[[Pipe[_Message]], None]  # Its child starts when it first gets a core.
    child: Child[_Message] | None = None
    running: bool = False
    used: float = 0.0  # Seconds.

    def lead(self) -> float:
        """The runners with the least lead get the cores."""
        return (self.used - _SLICE_SECONDS if self.running else self.used) / self.share


def _work_until(pipe: Pipe[_Message], deadline: float, work: Callable[[Pipe[_Message]], None]) -> None:
    die_at(deadline)
    work(pipe)


class Race(Generic[_Message]):
    def __init__(self, limits: Limits, cores: int) -> None:
        self.limits, self._cores = limits, cores
        self._deadline = limits.deadline  # The caller may shorten it later.
        self.runners: list[Runner[_Message]] = []
        self.entered_at = self._last_tick = time.monotonic()  # When the newest runner entered.

    def enter(self, runner: Runner[_Message]) -> None:
        self.runners.append(runner)
        self.entered_at = time.monotonic()

    def remove(self, runner: Runner[_Message]) -> None:
        self.runners.remove(runner)
        if runner.child:
            runner.child.kill()

    def close(self) -> None:
        for runner in list(self.runners):
            self.remove(runner)

    def messages(self) -> Iterator[tuple[Runner[_Message], _Message | Ending]]:
        """Until no runner is left. A runner has been removed by the time that its ending is heard."""
        while self.runners:
            yield from self._share_out_cores()
            started = {runner.child: runner for runner in self.runners if runner.child}
            for child, message in listen(list(started), self.limits):
                runner = started[child]
                if runner not in self.runners:
                    continue
                if isinstance(message, Ending):
                    self.remove(runner)
                    if message.cause in (Cause.STOPPED, Cause.TIME):
                        self.close()
                yield runner, message

    def _share_out_cores(self) -> Iterator[tuple[Runner[_Message], Ending]]:
        """Runs the runners that are furthest behind their share, and pauses the others."""
        now = time.monotonic()
        for runner in self.runners:
            if runner.running:
                runner.used += now - self._last_tick
        self._last_tick = now
        cores = 1 if now - self.entered_at < _HEAD_START_SECONDS else self._cores
        queue = sorted(self.runners, key=Runner.lead)
        for runner in queue[cores:]:
            if runner.child and runner.running:
                runner.child.pause()
            runner.running = False
        for runner in queue[:cores]:
            if runner.child is None:
                try:
                    runner.child = Child(_work_until, self._deadline, runner.work)
                except OSError as error:
                    self.remove(runner)
                    yield runner, Ending(Cause.CRASH, f"could not be started ({error})")
            elif not runner.running:
                runner.child.resume()
            runner.running = True
