"""What the BDDs of every back end can do."""

from typing import Protocol


class Bdd(Protocol):
    """A Boolean function in some manager. Equal functions are `==`, and can be keys."""

    def __invert__(self) -> "Bdd": ...
    def __and__(self, other: "Bdd") -> "Bdd": ...
    def __or__(self, other: "Bdd") -> "Bdd": ...
    def equiv(self, other: "Bdd") -> "Bdd": ...

    def __le__(self, other: "Bdd") -> bool:
        """Whether it implies `other`."""

    def __len__(self) -> int:
        """Its nodes."""

    @property
    def var(self) -> str | None:
        """The name of its topmost variable; None for a constant."""

    @property
    def negated(self) -> bool:
        """Whether it is reached by a complemented edge. `low` and `high` are cofactors only if it is not."""

    @property
    def low(self) -> "Bdd": ...
    @property
    def high(self) -> "Bdd": ...
