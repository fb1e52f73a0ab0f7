"""What a workspace keeps of its tab, besides the formula and its steps. Versions 1 and 2 kept none of it."""

from typing import Any, NamedTuple

from dqviz.debugger.storage.stored_graph import number, require, text
from dqviz.options import Options

_LEFT = ("universals", "existentials", "edges")
_MOST_SECONDS = 10**9  # Thirty years.
_LATEST_TIME = 2**63  # In nanoseconds, as file systems count.


class PastSolve(NamedTuple):
    """For comparing solves. Read from a file, its verdict is hearsay."""

    start: str
    verdict: str  # As it was worded.
    seconds: float | None
    engine: str
    options: Options
    left: dict[str, int] | None  # The sizes after Eliminate.


class Unsaved(NamedTuple):
    """Whose work a recovery file holds."""

    name: str
    path: str  # Of the tab's file, if it has one.
    is_workspace: bool
    stamp: tuple[int, int] | None  # Of that file, to tell whether it has changed since.
    has_unsaved_text: bool
    specification_path: str = ""


class TabRecord(NamedTuple):
    task: str = ""
    editing: bool = False
    solves: tuple[PastSolve, ...] = ()
    shows_problem: bool = False
    unsaved: Unsaved | None = None


def tab_to_data(tab: TabRecord) -> dict[str, Any]:
    solves = [{**solve._asdict(), "options": solve.options.non_default()} for solve in tab.solves]
    unsaved = tab.unsaved._asdict() if tab.unsaved else None
    return {**tab._asdict(), "solves": solves, "unsaved": unsaved}


def tab_from_data(data: Any) -> TabRecord:
    return TabRecord(
        text(data["task"]),
        editing=bool(data["editing"]),
        solves=tuple(map(_solve_from_data, data["solves"])),
        shows_problem=bool(data["shows_problem"]),
        unsaved=None if data["unsaved"] is None else _unsaved_from_data(data["unsaved"]),
    )


def seconds_from_data(value: Any) -> float:
    require(type(value) in (int, float) and 0 <= value < _MOST_SECONDS, "a time is out of range")
    return float(value)


def sizes_left(sizes: dict[str, Any]) -> dict[str, int]:
    return {name: number(sizes[name]) for name in _LEFT}


def _solve_from_data(data: Any) -> PastSolve:
    return PastSolve(
        text(data["start"]),
        text(data["verdict"]),
        None if data["seconds"] is None else seconds_from_data(data["seconds"]),
        text(data["engine"]),
        Options().changed(data["options"]),
        None if data["left"] is None else sizes_left(data["left"]),
    )


def _unsaved_from_data(data: Any) -> Unsaved:
    name, path, specification_path, stamp = data["name"], data["path"], data["specification_path"], None
    # Not `text`, since a path need not be valid Unicode.
    require(all(isinstance(each, str) for each in (name, path, specification_path)), "text was expected")
    if data["stamp"] is not None:
        size, changed = data["stamp"]
        stamp = number(size), number(changed, _LATEST_TIME)
    return Unsaved(name, path, bool(data["is_workspace"]), stamp, bool(data["has_unsaved_text"]), specification_path)
