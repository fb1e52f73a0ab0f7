"""Which copies of a variable may become one variable again, judged for a whole graph at once."""

from dqviz.formula.bits import has, including, mask_of, members
from dqviz.formula.graph import QuantifierGraph
from dqviz.formula.types import VariableSet
from dqviz.localization.rules.occurrence import distribution_conditions


def unlike(graph: QuantifierGraph) -> VariableSet:
    """The existentials whose copies have different dependency sets."""
    copied = ((v, edges) for v, edges in graph.binding_edges.items() if len(edges) > 1)
    return mask_of(v for v, edges in copied if len({graph.binders[edge, v].dependencies for edge in edges}) > 1)


def unmergeable(graph: QuantifierGraph) -> VariableSet:
    """The variables whose copies, pulled back, would meet somewhere that the rule "merge" refuses.

    Localize makes next to none. They come from non-prenex files and from manual steps.
    """
    if graph.is_prenex():
        return 0
    found = unlike(graph)
    for gate, record in graph.gates.items():
        inside = {child: bound for child in record.children if (bound := graph.through(child).bound)}
        once = twice = 0
        for bound in inside.values():
            twice |= once & bound
            once |= bound
        found |= twice & (~graph.universals if record.is_and else graph.universals)
        for y in members(twice & ~graph.universals & ~found):
            children = tuple(child for child, bound in inside.items() if has(bound, y))
            if not all(c.holds for c in distribution_conditions(graph, gate, children, graph.dependencies(y))):
                found = including(found, y)
    return found
