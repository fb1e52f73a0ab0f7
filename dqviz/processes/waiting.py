"""The one way to wait for children: until a message, a deadline, a cancellation or a memory limit."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import TypeVar

from dqviz.callbacks import never
from dqviz.processes.children import Child
from dqviz.processes.endings import OUT_OF_TIME, STOPPED, Ending, over_memory_limit

TICK_SECONDS = 0.02  # Between looks at the limits. Stop then feels immediate.
_WEIGHING_SECONDS = 0.05  # Between looks at the memory, which cost a system call for each child.

_Message = TypeVar("_Message")


def deadline_in(seconds: float) -> float:
    """As in the options, 0 seconds are no limit."""
    return time.monotonic() + seconds if seconds else math.inf


@dataclass
class Limits:
    deadline: float = math.inf  # On the clock of `time.monotonic`.
    megabytes: float = math.inf  # For all children together.
    cancelled: Callable[[], bool] = never
    peak_megabytes: float = 0.0  # As far as was seen. Memory is looked at only if it has a limit.
    _weighed_at: float = field(default_factory=time.monotonic, init=False)

    def interruption(self) -> Ending | None:
        if self.cancelled():
            return STOPPED
        return OUT_OF_TIME if time.monotonic() >= self.deadline else None

    def seconds_to_sleep(self) -> float:
        return min(TICK_SECONDS, max(self.deadline - time.monotonic(), 0))

    def too_large(self, children: Sequence[Child[_Message]]) -> Child[_Message] | None:
        """The largest child, if together they have too much memory."""
        if self.megabytes == math.inf or time.monotonic() < self._weighed_at + _WEIGHING_SECONDS:
            return None
        self._weighed_at = time.monotonic()
        used = {child: child.megabytes() for child in children}
        self.peak_megabytes = max(self.peak_megabytes, sum(used.values()))
        return max(used, key=used.__getitem__) if sum(used.values()) > self.megabytes else None


def listen(children: Sequence[Child[_Message]], limits: Limits) -> list[tuple[Child[_Message], _Message | Ending]]:
    """What the children have to say within one tick, for a caller with work of its own between ticks.

    A child that is given an ending is not killed, so a caller may wait for it again under other limits.
    Raises a child's InputError or ExportError.
    """
    if largest := limits.too_large(children):
        return [(largest, over_memory_limit(limits.megabytes))]
    ending = limits.interruption()
    awake = [child for child in children if not child.is_paused]  # Reading half a message would block for ever.
    try:
        ready = wait([child.connection for child in awake], 0 if ending else limits.seconds_to_sleep())
    except OSError:  # On Windows, a pipe whose other end is gone.
        ready = [child.connection for child in awake if not child.is_alive()]
    heard = [(child, child.receive()) for child in children if child.connection in ready]
    if ending:
        heard += [(child, ending) for child in children]
    return heard


def wait_for(child: Child[_Message], limits: Limits) -> _Message | Ending:
    """The child's next message, or why there is none. One that has arrived counts, even after the deadline."""
    while True:
        for _, message in listen([child], limits):
            return message


def only_message(child: Child[_Message], limits: Limits) -> _Message | Ending:
    """As `wait_for`, and then the child is killed."""
    try:
        return wait_for(child, limits)
    finally:
        child.kill()
