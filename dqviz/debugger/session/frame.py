"""What a session tells the window after each command. All of it is small, whatever the formula's size."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from dqviz.debugger.storage.renamed import Renamed
from dqviz.debugger.storage.tab_record import TabRecord
from dqviz.drawing.canvas.picture import Picture
from dqviz.drawing.figure import FigureSize
from dqviz.drawing.gates.view import View
from dqviz.drawing.links import Link
from dqviz.formats.source import Source
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import EdgeId, Variable
from dqviz.localization.steps import Move
from dqviz.options import Options
from dqviz.pipeline.events import Solution
from dqviz.pipeline.statistics import StageStatistics

Table = Literal["steps", "variables", "source", "stuck"]
OnDemand = Literal["overview", "source", "stuck", "prefix", "problem"]  # Costly, so made only while in sight.


class Selection(NamedTuple):
    """An edge (or the gate or terminal below it), a variable, or with both a quantifier."""

    edge: EdgeId | None = None
    variable: Variable = 0


def spot_keys(graph: QuantifierGraph, selection: Selection) -> list[str]:
    """The keys that a picture may have for the selection, the most exact first."""
    edge, variable = selection
    if edge is None or edge not in graph.edges:
        return []
    gate = graph.edges[edge].gate
    below = [f"g{gate}", f"p{edge}"] if gate else [f"t{edge}"]
    return [f"q{edge}:{variable}", f"q{edge}"] if (edge, variable) in graph.binders else [*below, f"q{edge}"]


class StuckOrder(NamedTuple):
    column: int = 2  # That of the number of gates.
    descending: bool = True
    reason: str = ""  # If set, only those stuck for this condition.


class PictureChoice(NamedTuple):
    """What to export."""

    view: str  # "problem", "scopes" or "gates".
    whole: bool = False
    steps: tuple[int, int] | None = None  # The first and the last of a range.
    marks: bool = False  # Of the selection and of the current step.
    names: bool = False  # Of gates.
    change: bool = False  # Before and after the current step.
    figure: FigureSize | None = None


class Blamed(NamedTuple):
    """What a verdict's explanation holds against a design, by name."""

    boxes: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    needs: tuple[tuple[str, str], ...] = ()  # A box, and a signal that it lacks.


class Renamable(NamedTuple):
    kind: Literal["variables", "boxes"]
    key: str  # Its first name.
    label: str


class Bookmark(NamedTuple):
    """Enough to return to a state after the session's process was lost."""

    stage: str = "macrogates"
    position: int = 0
    finished: tuple[str, ...] = ()
    view: View = View()
    selection: Selection = Selection()
    breakpoints: frozenset[str] = frozenset()
    step_filter: str = ""
    variable_filter: str = ""
    comparing: bool = False
    revision: int = 0  # Changes whenever steps are replaced.
    prefers_scopes: bool | None = None
    selected_name: str = ""  # Of the selected variable, whose number a changed file would not keep.
    stepping: bool = False
    renamed: Renamed = Renamed()


class Opened(NamedTuple):
    source: Source  # Of the formula, also where a workspace held it.
    was_workspace: bool
    warnings: list[str]
    text: str | None  # For the editor, if the formula is in the .dqbf syntax.
    draft: str | None
    is_qbf: bool
    solution: Solution | None  # As a workspace claims it.
    tab: TabRecord


class Offer(NamedTuple):
    """A rule for the selection."""

    title: str
    move: Move
    obstacle: str  # Empty if it applies.
    forceable: bool


class Motion(NamedTuple):
    """A quantifier that moved, between spots of the last picture and of this one."""

    text: str
    sources: list[str]
    targets: list[str]


class Row(NamedTuple):
    cells: tuple[str, ...]
    link: Link
    tone: str = ""  # A role of the palette.


class Listing(NamedTuple):
    """A table that is small enough to be sent whole."""

    columns: list[str]
    rows: list[list[str]]


class TableState(NamedTuple):
    rows: int = 0
    version: object = None  # Changes whenever the rows do.
    current: tuple[int, ...] = ()


@dataclass
class Frame:
    bookmark: Bookmark
    options: Options
    steps: int
    unsound: bool
    constant: bool | None  # The formula's value, if nothing else is left of it.
    manual_steps: int
    manual_steps_taken: int  # Up to the position.
    can_undo: bool
    can_redo: bool
    can_go_back: bool
    can_go_forward: bool
    picture: Picture
    before: Picture | None
    new_view: bool  # The picture shows another place, so the camera starts afresh.
    stepping: bool  # The picture follows the current step.
    focus: str  # The key of the spot to keep in sight.
    selected: list[str]  # The keys of the selected spots.
    motion: Motion | None
    summary: str
    kind: str  # "circuit", "game" or "other"; empty until that is known.
    is_encoding: bool  # The file is a formula, and not itself a design or a game.
    about: str  # HTML
    problem: Picture | None  # A design's block diagram.
    blamed: Blamed
    renamable: list[Renamable]
    has_labels: bool  # Some variable is not shown by its name in the file.
    notice: str
    has_marks: bool  # Of values or a core.
    this_step: str  # HTML
    inspection: str  # HTML
    offers: list[Offer]
    splittable: list[tuple[int, str]]
    prefix: Picture
    twins: str  # HTML
    stuck: str  # HTML
    stuck_order: StuckOrder
    overview: Picture | None  # None if it has not changed.
    statistics: list[StageStatistics]
    tables: dict[Table, TableState] = field(default_factory=dict)
    at_breakpoint: bool = False

    @property
    def revision(self) -> int:
        return self.bookmark.revision
