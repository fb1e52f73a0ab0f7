"""Completing a true design or game, in a child process."""

import gc
import time
from dataclasses import dataclass

from dqviz.formats.reading import read_source
from dqviz.formats.source import Source, is_aiger
from dqviz.formats.workspaces import formula_source
from dqviz.formula.notation import counted
from dqviz.pipeline.events import Solution
from dqviz.processes.children import Child, Pipe
from dqviz.processes.endings import Ending
from dqviz.processes.waiting import TICK_SECONDS, Limits, only_message

DESIGN_EXTENSIONS = ("blif", "v", "aag", "aig")
GAME_EXTENSIONS = ("aag", "aig")

_MINIMIZING_SECONDS = 15  # At most. A guess at what people will wait for a smaller circuit.
_MINIMIZING_SHARE = 0.4  # Of the time that is left. The check needs the rest, though less for a small circuit.


@dataclass(frozen=True)
class Completed:
    data: bytes
    summary: str


def completion_extensions(source: Source) -> tuple[str, ...]:
    """None for a formula."""
    source = formula_source(source)
    if source.specification:
        return DESIGN_EXTENSIONS
    return GAME_EXTENSIONS if is_aiger(source.text()) and read_source(source).problem else ()


def _send_completion(pipe: Pipe[Completed], source: Source, certificate: str, extension: str, seconds: float) -> None:
    """It minimizes for `seconds`. Raises ExportError."""
    from dqviz.completion.complete import complete

    gc.disable()  # Circuits are millions of objects and no cycles.
    deadline = time.monotonic() + seconds
    data, gates = complete(formula_source(source), certificate, extension.removeprefix("."), deadline)
    pipe.send(Completed(data, f"completed with {counted(gates, 'new gate')}, and checked"))


def complete_in_child(source: Source, solution: Solution, extension: str, limits: Limits) -> Completed | Ending:
    """`solution` has Skolem functions."""
    assert solution.certificate
    seconds = min(max(_MINIMIZING_SHARE * (limits.deadline - time.monotonic()), TICK_SECONDS), _MINIMIZING_SECONDS)
    return only_message(Child(_send_completion, source, solution.certificate, extension, seconds), limits)
