"""What the block diagram highlights, and the links that only it has."""

from collections.abc import Iterable
from dataclasses import dataclass

from dqviz.drawing.links import Link


@dataclass(frozen=True)
class Marks:
    """All by name, since each stage numbers its variables anew."""

    selected: frozenset[str] = frozenset()
    covered: frozenset[str] = frozenset()  # By a scope.
    blamed_boxes: frozenset[str] = frozenset()
    blamed_outputs: frozenset[str] = frozenset()
    needs: tuple[tuple[str, str], ...] = ()  # A box, and a signal that would mend it.

    def colour(self, names: Iterable[str]) -> str:
        """For what stands for these variables. Empty if none of them is marked."""
        listed = list(names)
        if not self.selected.isdisjoint(listed):
            return "selected"
        return "" if self.covered.isdisjoint(listed) else "changed"


@dataclass(frozen=True)
class ToBox(Link):
    name: str


@dataclass(frozen=True)
class ToggleWhole(Link):
    """Show all boxes and names, or fold them again."""
