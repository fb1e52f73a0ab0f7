"""What the search needs of a formula under reduction, whatever its format.

The solver's own formulas are normalized. A specimen stays as it was written, since a fault may hang on a variable's
number, a repeated literal or the kind of a gate.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from dqviz.formula.notation import counted


class Size(NamedTuple):
    """Compared in this order. Only a smaller candidate is tried, so the search ends."""

    parts: int
    variables: int
    literals: int
    dependencies: int
    clutter: int  # Comments, and 1 for gaps in the numbering.
    part: str  # "clause" or "gate".

    def __str__(self) -> str:
        return f"{counted(self.parts, self.part)}, {counted(self.variables, 'variable')}"


class Step(NamedTuple):
    """One way to make a specimen smaller. A bite is a run of its `targets`."""

    name: str
    targets: Callable[[Any], Sequence[Any]]
    apply: Callable[[Any, Sequence[Any]], "Specimen | None"]  # None where the result would not be well-formed.


class Specimen(Protocol):
    def steps(self) -> Sequence[Step]: ...

    def size(self) -> Size: ...

    def data(self) -> bytes: ...
