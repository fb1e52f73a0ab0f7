"""The child that runs the elimination engine once, and measures its BDDs."""

import gc
import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager, back_end
from dqviz.callbacks import ignore
from dqviz.options import Options
from dqviz.pipeline.elimination_run import solve_in_stages
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import Problem
from dqviz.processes.children import Pipe

_SAMPLING_SECONDS = 0.01  # Finer than a chart of a second shows.


class Started(NamedTuple):
    """The libraries are loaded, which is no part of the run."""


class Sample(NamedTuple):
    seconds: float
    nodes: int  # Of the largest BDD that was made since the sample before.


class Decided(NamedTuple):
    verdict: bool | None
    seconds: float
    processor_seconds: float


Measurement = Started | Sample | Decided


class _Meter:
    """The engine may vanish into C code until it is killed, so a new peak is sent at once."""

    def __init__(self, send: Callable[[Sample], object]) -> None:
        self._send = send
        self._start = time.monotonic()
        self._peak = self._largest_unsent = 0
        self._due = 0.0

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def measure(self, function: Bdd) -> None:
        nodes = self._largest_unsent = max(self._largest_unsent, len(function))
        seconds = self.seconds()
        if nodes > self._peak or seconds >= self._due:
            self._send(Sample(seconds, nodes))
            self._peak = max(self._peak, nodes)
            self._largest_unsent, self._due = 0, seconds + _SAMPLING_SECONDS


def measure_run(pipe: Pipe[Measurement], pickled_problem: bytes, options: Options) -> None:
    gc.disable()  # As in a solve.
    problem: Problem = pickle.loads(pickled_problem)
    back_end(options.bdd)
    pipe.send(Started())
    meter, processor_start = _Meter(pipe.send), time.process_time()
    Manager.on_result = meter.measure
    outcome = solve_in_stages(problem, options, Journal((), ignore), ignore)
    pipe.send(Decided(outcome.verdict, meter.seconds(), time.process_time() - processor_start))
