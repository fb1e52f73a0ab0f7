"""The parts of an explanation. They name variables as the file does, and are small enough to show."""

from dataclasses import dataclass
from typing import NamedTuple

Pair = tuple[str, str]  # An existential and a universal.


@dataclass(frozen=True)
class Core:
    positions: tuple[int, ...]  # From 1, of the clauses or top-level conjuncts that are false together.
    out_of: int
    lines: tuple[int, ...]
    minimal: bool


@dataclass(frozen=True)
class Missing:
    pairs: tuple[Pair, ...] | None  # None if no dependencies would make the formula true.
    minimal: bool


@dataclass(frozen=True)
class Unneeded:
    pairs: tuple[Pair, ...]
    minimal: bool  # Of the dependencies that stay.


class Link(NamedTuple):
    """Rows, from 1, in which an existential sees the same and so must have one value."""

    existential: str
    rows: tuple[int, ...]
    sees: tuple[str, ...]


@dataclass(frozen=True)
class ConflictTable:
    columns: tuple[str, ...]  # The universals that matter.
    rows: tuple[tuple[bool | None, ...], ...]  # None where any value will do.
    common: dict[str, bool]  # Further universals that matter, but are the same in all rows.
    links: tuple[Link, ...]
    sentence: str
    values: tuple[dict[str, bool], ...]  # Of all variables in each row, with the existentials serving the other rows.
    row_count: int  # Only the first rows of a long conflict are listed.
    defined: tuple[str, ...] = ()  # Universals that a premise defines. They are taken to obey it.


class Function(NamedTuple):
    existential: str
    inputs: tuple[str, ...]
    gates: int
    formula: str  # Empty unless it is short.
    table: str  # One bit for each row, with the first input changing slowest; empty unless there are few inputs.
    text: str  # In the .dqbf syntax, to be opened as a graph; empty if it is too large.


@dataclass(frozen=True)
class Functions:
    listed: tuple[Function, ...]
    total: int


Finding = Core | Missing | Unneeded | ConflictTable | Functions


@dataclass
class Findings:
    """What is None has not been found, or does not go with the verdict."""

    verdict: bool | None
    reason: str = ""  # Why the verdict is unknown, or a search has failed.
    conflict: ConflictTable | None = None
    core: Core | None = None
    missing: Missing | None = None
    unneeded: Unneeded | None = None
    functions: Functions | None = None

    @property
    def minimal(self) -> bool:
        parts = (self.unneeded,) if self.verdict else (self.core, self.missing)
        return all(part is not None and part.minimal for part in parts)

    def add(self, finding: Finding) -> None:
        """A search that starts over does not undo what an earlier one found."""
        match finding:
            case Core(positions):
                if finding.minimal or not self.core or len(positions) < len(self.core.positions):
                    self.core = finding
            case Missing(pairs):
                if finding.minimal or not self.missing or len(pairs or ()) < len(self.missing.pairs or ()):
                    self.missing = finding
            case Unneeded(pairs):
                if finding.minimal or not self.unneeded or len(pairs) > len(self.unneeded.pairs):
                    self.unneeded = finding
            case ConflictTable():
                self.conflict = finding
            case Functions():
                self.functions = finding
