"""What an engine reports while it runs and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import VariableSet


class Action(NamedTuple):
    kind: str  # A singular noun, such as "expansion" or "round".
    sizes: dict[str, int]
    variables: VariableSet = 0


Report = Callable[[Action], None]  # May be called often; the receiver folds quick runs.


@dataclass
class Outcome:
    verdict: bool | None
    skolem: Callable[[], Reconstruction] | None = None  # Deferred, since it can cost more than the verdict.
    assignments: list[VariableSet] = field(default_factory=list)  # Of the universals, where they led to "false".
    note: str = ""
