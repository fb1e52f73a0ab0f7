"""The parts of an explanation. They name variables as the file does, and are small enough to show."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from dqviz.play.plays import Play

Pair = tuple[str, str]  # An existential and a universal.


@dataclass(frozen=True)
class Kind:
    name: str  # "circuit", "game" or "other".
    is_formula: bool = True  # Rather than a design's or a game's own file, which has no clauses to point at.
    has_universals: bool = True
    helpers: frozenset[str] = frozenset()  # Existentials that only the encoding needs.


@dataclass(frozen=True)
class Core:
    positions: tuple[int, ...]  # From 1, of the clauses or top-level conjuncts that are false together.
    out_of: int
    lines: tuple[int, ...]
    minimal: bool


class Constraint(NamedTuple):
    name: str  # Of its gate, if the file has one.
    lines: tuple[int, ...]
    formula: str  # With the gates written out, as far as they fit a line.


@dataclass(frozen=True)
class Constraints:
    """A core of the formula with its gates folded away."""

    listed: tuple[Constraint, ...]  # The first few of a large one.
    count: int
    gates: int  # Variables that were folded away.
    out_of: int
    minimal: bool


@dataclass(frozen=True)
class Missing:
    pairs: tuple[Pair, ...] | None  # None if no dependencies would make the formula true.
    minimal: bool
    own: tuple[Pair, ...] = ()  # Those of `pairs` that are not a gate's.
    own_minimal: bool = True
    twins: tuple[str, ...] = ()  # Existentials that are one function now, and would not be then.


@dataclass(frozen=True)
class Unneeded:
    pairs: tuple[Pair, ...]
    minimal: bool  # Of the dependencies that stay.
    own: tuple[Pair, ...] = ()  # Those of `pairs` that are not a gate's.
    own_minimal: bool = True


class Link(NamedTuple):
    """Rows, from 1, in which an existential sees the same and so must have one value."""

    existential: str
    rows: tuple[int, ...]
    sees: tuple[str, ...]
    answers: tuple[bool | None, ...] = ()  # What each of these rows needs of it. None where that depends on more.
    boxes: tuple[str, ...] = ()  # Its box. Or two instances of one module, the first in the first row.
    seen: tuple[bool | None, ...] = ()  # The values of `sees`, for a box. None where the inputs shown leave one open.


@dataclass(frozen=True)
class ConflictTable:
    columns: tuple[str, ...]  # The universals that matter. Those that differ between the rows come first.
    rows: tuple[tuple[bool | None, ...], ...]  # None where any value will do.
    links: tuple[Link, ...]
    values: tuple[dict[str, bool], ...]  # Of the variables in each row, with the existentials serving the other rows.
    row_count: int  # Only the first rows of a long conflict are listed.


class Named(NamedTuple):
    """A box, an output or a signal of a design."""

    name: str
    place: str = ""  # How to find it in the file, where the name does not say.


@dataclass(frozen=True)
class Blame:
    outputs: tuple[Named, ...]  # They cannot all be right.
    boxes: tuple[Named, ...]  # That reach them.
    minimal: bool
    table: ConflictTable | None = None
    wanted: bool | None = None  # What the specification gives, for one output in one row.
    has_other_inputs: bool = False  # Than the table's. Any values will do for them.


class Need(NamedTuple):
    box: Named
    signal: Named


@dataclass(frozen=True)
class Repair:
    """A gate of the fixed logic. Another function of its operands makes the whole design true."""

    gate: Named
    operands: tuple[Named, ...]
    now: str = ""  # Its function, if that is short.
    wanted: str = ""  # One that does, if a short one was found.
    value: bool | None = None  # Failing that, what it must be on the hopeless input, if that settles it.


@dataclass(frozen=True)
class Needs:
    pairs: tuple[Need, ...] | None  # None if no signals would help.
    minimal: bool
    hopeless: Blame | None = None  # Outputs that one input makes wrong, whatever the boxes answer.
    repair: Repair | None = None


@dataclass(frozen=True)
class Guess:
    """Signals that settle every conflict seen so far, while the solver checks them."""

    pairs: tuple[Need, ...]


@dataclass(frozen=True)
class Mend:
    """The user's file with what is missing added, or what is unneeded dropped."""

    text: str
    diff: str
    obstacle: str = ""  # Why there is no text.


class Function(NamedTuple):
    existential: str
    inputs: tuple[str, ...]
    gates: int
    formula: str  # Empty unless it is short.
    table: str  # One bit for each row, with the first input changing slowest; empty unless there are few inputs.
    text: str  # In the .dqbf syntax, to be opened as a graph; empty if it is too large.


@dataclass(frozen=True)
class Functions:
    listed: tuple[Function, ...]  # Those of a CNF's gates come last.
    total: int
    own: int  # How many of the total are no gates.
    certificate: str  # It has the functions that are not listed.


@dataclass(frozen=True)
class NoPlay:
    reason: str


Finding = (
    Kind | Core | Constraints | Missing | Unneeded | ConflictTable | Functions
    | Blame | Needs | Guess | Mend | Play | NoPlay
)  # fmt: skip


@dataclass
class Findings:
    """What is None has not been found, or does not go with the verdict."""

    verdict: bool | None
    reason: str = ""  # Why the verdict is unknown, or a search has failed.
    kind: Kind | None = None
    conflict: ConflictTable | None = None
    core: Core | None = None
    constraints: Constraints | None = None
    missing: Missing | None = None
    unneeded: Unneeded | None = None
    functions: Functions | None = None
    blame: Blame | None = None
    needs: Needs | None = None
    guess: Guess | None = None
    mend: Mend | None = None
    play: Play | None = None
    no_play: NoPlay | None = None

    @property
    def minimal(self) -> bool:
        parts = (self.unneeded,) if self.verdict else (self.core, self.missing)
        return all(part is not None and part.minimal for part in parts)

    @property
    def is_settled(self) -> bool:
        """Whether more time could not improve the answer. The details, which `minimal` is about, may still be open."""
        if self.verdict:
            return bool(self.functions and self.unneeded and self.unneeded.own_minimal)
        if self.blame or self.needs:
            return bool(self.blame and self.blame.minimal and self.needs and self.needs.minimal)
        return bool(self.play) or bool(
            self.constraints and self.constraints.minimal and self.missing and self.missing.own_minimal
        )

    def add(self, finding: Finding) -> None:
        """A search that starts over does not undo what an earlier one found."""
        match finding:
            case Kind():
                self.kind = finding
            case Core(positions):
                if finding.minimal or not self.core or len(positions) < len(self.core.positions):
                    self.core = finding
            case Constraints(count=count):
                if finding.minimal or not self.constraints or count < self.constraints.count:
                    self.constraints = finding
            case Missing():
                if not self.missing or _lacking(finding) <= _lacking(self.missing):
                    self.missing = finding
            case Unneeded():
                if not self.unneeded or _spared(finding) >= _spared(self.unneeded):
                    self.unneeded = finding
            case Blame():
                if not self.blame or _blaming(finding) <= _blaming(self.blame):
                    self.blame, self.conflict = finding, finding.table
            case Needs(pairs):
                if finding.minimal or not self.needs or len(pairs or ()) < len(self.needs.pairs or ()):
                    self.needs = finding
            case Guess():
                self.guess = finding
            case Mend():
                self.mend = finding
            case ConflictTable():
                self.conflict = finding
            case Functions():
                self.functions = finding
            case Play():
                self.play = finding
            case NoPlay():
                self.no_play = finding


def _blaming(blame: Blame) -> tuple[int, bool, float]:
    return len(blame.outputs), not blame.minimal, blame.table.row_count if blame.table else inf


def _lacking(missing: Missing) -> tuple[bool, bool, int, int]:
    return not missing.minimal, not missing.own_minimal, len(missing.own), len(missing.pairs or ())


def _spared(unneeded: Unneeded) -> tuple[bool, bool, int, int]:
    return unneeded.minimal, unneeded.own_minimal, len(unneeded.own), len(unneeded.pairs)
