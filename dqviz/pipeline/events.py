"""What the children of a solve tell their parent, and what a solve tells whoever listens."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formula.types import VariableSet
from dqviz.options import Options
from dqviz.pipeline.statistics import StageStatistics
from dqviz.processes.endings import Cause


@dataclass(frozen=True)
class Read:
    counts: tuple[int, int]  # For the solution line.
    warnings: list[str]


@dataclass(frozen=True)
class Logged:
    text: str


@dataclass(frozen=True)
class Acted:
    """Something that an engine did. Quick runs of one kind come as their last action."""

    kind: str
    sizes: dict[str, int]  # After it.
    variables: tuple[str, ...] = ()  # By name; the first few, if there are many.
    repeats: int = 1  # How many actions this one stands for.
    engine: str = ""
    seconds: float = 0.0  # Since the solve began.


class Wanted(NamedTuple):
    """The evidence for a verdict."""

    certificate: bool = False
    outermost: bool = False
    strategy: bool = False


@dataclass
class Solution:
    verdict: bool | None = None
    engine: str = ""
    reason: str = ""  # Why the verdict is unknown, for people,
    causes: set[Cause] = field(default_factory=set)  # and for programs.
    seconds: float = 0.0
    peak_mb: float = 0.0
    counts: tuple[int, int] = (0, 0)
    stages: list[StageStatistics] = field(default_factory=list)
    certificate: str | None = None
    no_certificate: str = ""  # Why there is none, if one was asked for.
    outermost: dict[str, bool] = field(default_factory=dict)  # The winning first move of a QBF.
    no_outermost: str = ""  # Why it is missing, if there is one.
    strategy: str | None = None
    no_strategy: str = ""
    assignments: list[VariableSet] = field(default_factory=list)  # That led to false: hints for a conflict.

    def lacks(self, owed: Wanted) -> Wanted:
        return Wanted(
            certificate=owed.certificate and not self.certificate,
            outermost=owed.outermost and not self.outermost,
            strategy=owed.strategy and not self.strategy,
        )


Event = Read | Logged | StageStatistics | Acted | Solution  # A solution is heard before any certificate is made.
Listener = Callable[[Event], object]


class Entry(NamedTuple):
    """One runner of a race. With too few cores, runners get time in proportion to their shares."""

    name: str
    options: Options
    share: float


@dataclass(frozen=True)
class Prepared:
    formula: bytes  # A `PreparedFormula`, pickled, so that the parent never builds it.
    entries: list[Entry]


@dataclass(frozen=True)
class Answered:
    """An engine's verdict, or None if it gave up. Its runner goes on if evidence is owed."""

    verdict: bool | None
    note: str = ""
    owed: Wanted = Wanted()
    for_refuting: bytes | None = None  # The pickled request, for the runner that looks for a refutation.
    assignments: list[VariableSet] = field(default_factory=list)  # That led to false: hints for a conflict.


@dataclass(frozen=True)
class Proved:
    certificate: str | None = None
    outermost: dict[str, bool] = field(default_factory=dict)
    strategy: str | None = None


@dataclass(frozen=True)
class NotPrenex:
    """The evidence has to come from a second solve, of the unfolded formula."""

    winning_verdict: bool | None  # The verdict with which the outermost block wins, if there is one.


Message = Read | StageStatistics | Acted | Prepared | Answered | Proved | NotPrenex
