"""The names that the user has given to variables and boxes."""

from dataclasses import dataclass, field
from typing import Any

from dqviz.debugger.storage.stored_graph import require, text


@dataclass(frozen=True)
class Renamed:
    variables: dict[str, str] = field(default_factory=dict)  # By the name in the file.
    boxes: dict[str, str] = field(default_factory=dict)  # By the name that the box first had.

    def __bool__(self) -> bool:
        return bool(self.variables or self.boxes)


def renamed_from_data(data: Any) -> Renamed:
    variables, boxes = ({text(old): text(new) for old, new in data[kind].items()} for kind in ("variables", "boxes"))
    # A label goes into the comments of exported files, where a line end would begin a line of the formula.
    require(all(new.isprintable() for new in (*variables.values(), *boxes.values())), "a name is not printable")
    return Renamed(variables, boxes)
