"""What an engine reports while it runs and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field

from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import VariableSet

Report = Callable[[dict[str, int]], None]  # Called often with named counters; the receiver throttles.


@dataclass
class Outcome:
    verdict: bool | None
    skolem: Callable[[], Reconstruction] | None = None  # Deferred, since it can cost more than the verdict.
    assignments: list[VariableSet] = field(default_factory=list)  # Of the universals, where they led to "false".
    note: str = ""


def ignore(counters: dict[str, int]) -> None:
    """The `Report` of a caller that does not watch."""
