"""Finds what to fold so that a view of gates fits the width of a figure."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from dqviz.drawing.gates.view import View, edges_in, open_gates
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.notation import operator, shortened
from dqviz.formula.types import EdgeId, GateId

_PAGES = (0, 6, 4, 2)  # For `View.page`, tried in turn. Even, so that the two terms of an XOR stay together.
_MOST_OPEN = 100  # Gates. A guess at more than any figure holds.
_MOST_LISTED = 5  # Gates, in a sentence.


def folded_to_fit(
    graph: QuantifierGraph, view: View, marked: frozenset[EdgeId], fits: Callable[[View], bool]
) -> View | None:
    """The gates farthest from the top are folded first, and those that lead to `marked` edges last."""
    leading = set().union(*(graph.ancestors(graph.edges[edge].source) for edge in marked & graph.edges.keys()))
    for kept in (leading, set()):
        for page in _PAGES:
            paged = replace(view, page=page, pinned=view.pinned | marked)
            found = _least_folded(graph, paged, {graph.edges[view.top].gate, *kept}, fits)
            if found:
                return found
    return None


def _least_folded(graph: QuantifierGraph, view: View, kept: set[GateId], fits: Callable[[View], bool]) -> View | None:
    candidates = [gate for gate in open_gates(graph, view) if gate not in kept]

    def leaving_open(count: int) -> View:
        return replace(view, collapsed=view.collapsed.union(candidates[count:]))

    if not fits(leaving_open(0)):
        return None
    counts = range(min(len(candidates), _MOST_OPEN) + 1)
    too_many = bisect_left(counts, x=True, lo=1, key=lambda count: not fits(leaving_open(count)))
    return leaving_open(too_many - 1)


def folding_in_words(graph: QuantifierGraph, view: View, folded: View) -> str:
    """Such as "fold g5 (∨ of 4), g9 (∧ of 2)". Of the gates that `folded` hides, only those in sight are named."""
    below_open = (graph.edges[edge].gate for parts in open_gates(graph, folded).values() for edge in edges_in(parts))
    gates = [gate for gate in dict.fromkeys(below_open) if gate in folded.collapsed and gate not in view.collapsed]
    named = (f"g{gate} ({operator(graph.gates[gate].is_and)} of {len(graph.gates[gate].children):,})" for gate in gates)
    advice = []
    if gates:
        advice.append(f"fold {shortened(named, len(gates), _MOST_LISTED)}")
    if folded.page:
        advice.append(f"fold all but {folded.page} children of each wider gate")
    return " and ".join(advice)
