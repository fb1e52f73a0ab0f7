"""What a click on a picture, a row or a panel asks for.

A link is a value. It is text only inside HTML, where `href` writes it and `parse_href` reads it.
"""

import json
from dataclasses import astuple, dataclass
from urllib.parse import quote, unquote

from dqviz.formula.types import EdgeId, GateId, Variable


@dataclass(frozen=True)
class Link:
    pass


# Followed by the session


@dataclass(frozen=True)
class ToEdge(Link):
    """The gate or terminal below an edge."""

    edge: EdgeId


@dataclass(frozen=True)
class ToQuantifier(Link):
    edge: EdgeId
    variable: Variable


@dataclass(frozen=True)
class ToVariable(Link):
    variable: Variable


@dataclass(frozen=True)
class ToStep(Link):
    number: int


@dataclass(frozen=True)
class ToLocalizedGate(Link):
    """A gate that later steps may have removed."""

    gate: GateId


@dataclass(frozen=True)
class ToGateOfLine(Link):
    line: int


@dataclass(frozen=True)
class FocusOnCone(Link):
    edge: EdgeId


@dataclass(frozen=True)
class FocusOnScopes(Link):
    edge: EdgeId


@dataclass(frozen=True)
class FocusOnOccurrences(Link):
    variable: Variable


@dataclass(frozen=True)
class ShowAbove(Link):
    """Start the picture one gate higher."""


@dataclass(frozen=True)
class ToggleGate(Link):
    gate: GateId


@dataclass(frozen=True)
class UnfoldPattern(Link):
    """Draw an XOR or the like gate by gate."""

    first_term: EdgeId
    second_term: EdgeId


@dataclass(frozen=True)
class OpenGroup(Link):
    """Show, as gates, the children of a gate that are grouped with this one."""

    child: EdgeId


@dataclass(frozen=True)
class TurnPage(Link):
    gate: GateId
    by: int = 1


@dataclass(frozen=True)
class ShowGroups(Link):
    gate: GateId


@dataclass(frozen=True)
class ToggleBreakpoint(Link):
    name: str  # As workspaces store it: "gate 7", "variable 3" or "rule push-exists".


@dataclass(frozen=True)
class ToggleRun(Link):
    """Fold or unfold, in the list, the like steps that begin with this one."""

    number: int


@dataclass(frozen=True)
class ListStuck(Link):
    reason: str  # The name of a condition; empty for all.


@dataclass(frozen=True)
class ToName(Link):
    """A variable of any stage."""

    name: str


@dataclass(frozen=True)
class ListStepsOf(Link):
    variable: Variable


# Followed by the window


@dataclass(frozen=True)
class ApplyRule(Link):
    """To the selection."""

    rule: str
    forced: bool = False


@dataclass(frozen=True)
class SplitSelection(Link):
    """Ask which children to split off the selected gate."""


@dataclass(frozen=True)
class CheckStep(Link):
    """Solve before and after the current step."""


@dataclass(frozen=True)
class ToLine(Link):
    line: int


@dataclass(frozen=True)
class ShowConflictRow(Link):
    index: int


@dataclass(frozen=True)
class OpenFunction(Link):
    index: int


@dataclass(frozen=True)
class OpenFile(Link):
    path: str


@dataclass(frozen=True)
class OpenExample(Link):
    index: int


@dataclass(frozen=True)
class RunAction(Link):
    name: str  # Its text in the menus.


def href(link: Link) -> str:
    return f"{type(link).__name__.lower()}:{quote(json.dumps(astuple(link)), safe='')}"


def parse_href(text: str) -> Link:
    name, _, fields = text.partition(":")
    kind = next(kind for kind in Link.__subclasses__() if kind.__name__.lower() == name)
    return kind(*json.loads(unquote(fields)))
