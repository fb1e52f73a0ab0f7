"""Held quantifiers, gathered by what is at fault.

Localize splits a wide gate into a chain of small ones, and leaves a few quantifiers on each link.
So they are gathered not by their edge, but by the existential or the box, or else by the condition.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from dqviz.comparison.holds import Hold
from dqviz.comparison.vocabulary import Vocabulary
from dqviz.formula.bits import mask_of, members, only, union
from dqviz.formula.types import EdgeId, VariableSet

DEPENDENCY = ("innermost", "independent")  # The conditions by which an existential holds a universal.


class Cause(NamedTuple):
    holds: list[Hold]
    dependents: VariableSet = 0  # The existentials that hold these universals.
    box: str = ""  # The one at whose pins these universals occur.

    @property
    def variables(self) -> VariableSet:
        return mask_of(hold.variable for hold in self.holds)

    @property
    def example(self) -> Hold:
        """One on the edge that has most of them."""
        crowd = Counter(hold.edge for hold in self.holds)
        return max(self.holds, key=lambda hold: crowd[hold.edge])


def find_causes(holds: Sequence[Hold], words: Vocabulary) -> list[Cause]:
    """Largest first. Each of `holds` is in exactly one."""
    groups: defaultdict[tuple[str, Hashable], list[Hold]] = defaultdict(list)
    for hold in holds:
        if hold.condition == "proper":
            is_universal = words.graph.is_universal(hold.variable)
            box = _box_beside(hold.edge, words) if is_universal else ""
            groups[box, is_universal].append(hold)
        elif hold.condition == "switched off":
            groups["", hold.rule].append(hold)
        elif hold.condition not in DEPENDENCY:
            groups["", hold.condition].append(hold)
    causes = [Cause(group, box=box) for (box, _), group in groups.items()]
    causes += _by_dependents([hold for hold in holds if hold.condition in DEPENDENCY], words)
    return sorted(causes, key=lambda cause: -len(cause.holds))


def _box_beside(edge: EdgeId, words: Vocabulary) -> str:
    """The box, if there is just one, whose wires are in the children of a gate other than its largest."""
    graph = words.graph
    supports = [graph.through(child).support for child in graph.gates[graph.edges[edge].gate].children]
    beside = union(sorted(supports, key=int.bit_count)[:-1])
    boxes = {words.box_of(x) for x in members(beside & graph.universals)} - {""}
    return boxes.pop() if len(boxes) == 1 else ""


def _by_dependents(holds: list[Hold], words: Vocabulary) -> list[Cause]:
    """Greedily: the existentials that hold most universals, then those that hold most of the rest."""
    groups: defaultdict[Hashable, VariableSet] = defaultdict(int)
    for y in members(union(hold.culprits for hold in holds)):
        groups[words.group_of(y)] |= only(y)
    held_by = {group: mask_of(hold.variable for hold in holds if hold.culprits & group) for group in groups.values()}
    hold_of = {hold.variable: hold for hold in holds}
    causes, left = [], mask_of(hold_of)
    while left:
        group = max(held_by, key=lambda group: (held_by[group] & left).bit_count())
        taken = [hold_of[x] for x in members(held_by[group] & left)]
        causes.append(Cause(taken, dependents=group & union(hold.culprits for hold in taken)))
        left &= ~held_by[group]
    return causes
