"""Groups the children of a wide gate by the existentials that they hold, or else by the dependency sets of those.

The children of a group would move together when quantifiers are pushed.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache

from dqviz.drawing.gates.cones import Remembered, RememberedOfEdges
from dqviz.drawing.gates.patterns import EQUIVALENCE, ITE, XOR, Pattern, fold_patterns, whole_pattern
from dqviz.formula.bits import members, union
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import counted
from dqviz.formula.types import EdgeId, GateId, VariableSet

_MOST_GROUPS = 14  # A guess at how many fit side by side.
_MOST_DESCRIBED = 1500  # Of more children, it is only asked whether they are clauses or cubes. A guess, for speed.
_MANY_EXISTENTIALS = 5  # From here on, children are not told apart by how many they hold. A guess.
_EITHER = "XOR/XNOR"
_PATTERN_NOUNS = {XOR: "XOR", EQUIVALENCE: "equivalence", ITE: "if-then-else"}


@dataclass(frozen=True)
class Group:
    children: tuple[EdgeId, ...]
    variables: VariableSet  # All that occur in them.
    bound: VariableSet  # On and below their edges.
    kinds: tuple[str, ...]  # What they are, the most frequent first: "270 clauses", "3 XORs".
    kind_counts: tuple[int, ...]
    widths: tuple[int, int] | None  # The fewest and the most literals, if all are clauses or cubes.

    @property
    def count(self) -> int:
        """Of its children as they are shown: the two terms of an XOR or the like are one."""
        return sum(self.kind_counts)

    @property
    def title(self) -> str:
        return self.kinds[0] if len(self.kinds) == 1 else children_text(self.count, len(self.children))

    def main_kinds(self, most: int) -> tuple[str, ...]:
        """At most so many lines, which still add up."""
        if len(self.kinds) <= most:
            return self.kinds
        return (*self.kinds[: most - 1], counted(sum(self.kind_counts[most - 1 :]), "other"))


def children_text(shown: int, children: int) -> str:
    """The panels count an XOR's two terms as two children, so a count that takes them as one has another word."""
    return counted(shown, "child", "children") if shown == children else counted(shown, "operand")


_GROUPS: Remembered[list[Group]] = Remembered()
_GROUP_OF: RememberedOfEdges[Group] = RememberedOfEdges()


def groups_of(graph: QuantifierGraph, gate: GateId) -> list[Group]:
    """Those with the fewest existentials come first."""
    known = _GROUPS.of(graph)
    if gate not in known:
        groups = (group_of(graph, children) for children in _partition(graph, graph.gates[gate].children))
        known[gate] = sorted(groups, key=lambda group: _rank(group.variables & ~graph.universals))
    return known[gate]


def _rank(existentials: VariableSet) -> tuple[int, int]:
    return existentials.bit_count(), existentials


def _partition(graph: QuantifierGraph, children: Sequence[EdgeId]) -> list[list[EdgeId]]:
    held: dict[VariableSet, list[EdgeId]] = {}
    existentials = ~graph.universals
    for child in children:
        support, _, bound = graph.below(child)
        held.setdefault((support | bound) & existentials, []).append(child)
    dependencies = cache(graph.dependencies)

    def sets(mask: VariableSet) -> frozenset[VariableSet]:
        return frozenset(map(dependencies, members(mask)))

    def largest(mask: VariableSet) -> int:
        return max((each.bit_count() for each in sets(mask)), default=-1)

    def by(key: Callable[[VariableSet], Hashable]) -> list[list[EdgeId]]:
        merged: dict[Hashable, list[EdgeId]] = {}
        for mask, some in held.items():
            merged.setdefault(key(mask), []).extend(some)
        return list(merged.values())

    # Finest first. The last takes the sizes of the sets in ranges, and so always gives few enough.
    span = graph.universals.bit_count() // (_MOST_GROUPS - 2) + 1
    keys: list[Callable[[VariableSet], Hashable]] = [
        lambda mask: mask,
        lambda mask: (sets(mask), min(mask.bit_count(), _MANY_EXISTENTIALS)),
        sets,
        lambda mask: max(sets(mask), key=_rank, default=None),
        lambda mask: largest(mask) // span,
    ]
    parts = next(parts for parts in map(by, keys) if len(parts) <= _MOST_GROUPS)
    position = {child: index for index, child in enumerate(children)}
    return [sorted(part, key=position.__getitem__) for part in parts]


def group_of(graph: QuantifierGraph, children: Sequence[EdgeId]) -> Group:
    """Any edges, such as the branches of several scopes."""
    return _GROUP_OF.of(graph, tuple(children), lambda: _new_group(graph, children))


def _new_group(graph: QuantifierGraph, children: Sequence[EdgeId]) -> Group:
    summaries = [graph.through(child) for child in children]
    bound = union(summary.bound for summary in summaries)
    by_gate: dict[GateId, list[EdgeId]] = {}
    for child in children:
        by_gate.setdefault(graph.edges[child].source, []).append(child)
    thorough = len(children) <= _MOST_DESCRIBED
    parts: list[EdgeId | Pattern] = []
    for gate, siblings in by_gate.items():
        parts += fold_patterns(graph, gate, siblings) if gate and thorough else siblings
    nouns = Counter(_noun(graph, part, thorough=thorough) for part in parts)
    widths = None
    if nouns.keys() <= {"clause", "cube"}:
        sizes = [len(graph.gates[graph.edges[child].gate].children) for child in children]
        widths = min(sizes), max(sizes)
    if nouns["XOR"] and nouns["equivalence"]:
        nouns[_EITHER] = nouns.pop("XOR") + nouns.pop("equivalence")
    kinds = tuple(
        counted(count, noun, plural=noun if noun == _EITHER else f"{noun}s") for noun, count in nouns.most_common()
    )
    variables = union(summary.support for summary in summaries) | bound
    return Group(tuple(children), variables, bound, kinds, tuple(count for _, count in nouns.most_common()), widths)


def operand_count(graph: QuantifierGraph, gate: GateId, children: Sequence[EdgeId]) -> int:
    """The count of a group of `children`, for less than making it costs."""
    return len(fold_patterns(graph, gate, children) if len(children) <= _MOST_DESCRIBED else children)


def _noun(graph: QuantifierGraph, part: EdgeId | Pattern, *, thorough: bool) -> str:
    if isinstance(part, Pattern):
        return _PATTERN_NOUNS[part.symbol]
    gate = graph.edges[part].gate
    if not gate:
        return "literal"
    record = graph.gates[gate]
    is_and = record.is_and != graph.edges[part].negated
    if not any(graph.edges[child].gate for child in record.children):
        return "cube" if is_and else "clause"
    pattern = whole_pattern(graph, gate) if thorough else None
    if pattern and not graph.edges[part].negated:
        return _PATTERN_NOUNS[pattern.symbol]
    return "conjunction" if is_and else "disjunction"
