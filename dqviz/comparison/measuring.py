"""The child that runs the elimination engine once, and measures its BDDs."""

import gc
import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.callbacks import ignore
from dqviz.options import Options
from dqviz.pipeline.elimination_run import solve_in_stages
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import PreparedFormula
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.children import Pipe


class Started(NamedTuple):
    """The libraries are loaded, which is no part of the run."""


class Sample(NamedTuple):
    """A BDD that is larger than any before it."""

    seconds: float
    nodes: int


class Localized(NamedTuple):
    seconds: float  # From the start of the run to the end of Localize.


class Decided(NamedTuple):
    verdict: bool | None
    seconds: float
    processor_seconds: float


Measurement = Started | Localized | Sample | Decided


class _Meter:
    """The engine may vanish into C code until it is killed, so a new peak is sent at once."""

    def __init__(self, send: Callable[[Sample], object]) -> None:
        self._send = send
        self._start = time.monotonic()
        self._peak = 0

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def measure(self, function: Bdd) -> None:
        nodes = len(function)
        if nodes > self._peak:
            self._peak = nodes
            self._send(Sample(self.seconds(), nodes))


def measure_run(pipe: Pipe[Measurement], pickled_formula: bytes, options: Options) -> None:
    gc.disable()  # As in a solve.
    prepared: PreparedFormula = pickle.loads(pickled_formula)
    Manager(options.bdd, ())  # Loads the library.
    pipe.send(Started())
    meter, processor_start = _Meter(pipe.send), time.process_time()
    Manager.on_result = meter.measure

    def record(statistics: StageStatistics) -> None:
        if statistics.stage == "localize":
            pipe.send(Localized(meter.seconds()))

    outcome = solve_in_stages(prepared, options, Journal((), ignore), record)
    pipe.send(Decided(outcome.verdict, meter.seconds(), time.process_time() - processor_start))
