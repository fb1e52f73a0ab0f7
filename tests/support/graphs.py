"""Comparing quantifier graphs, and taking random steps on them."""

from dqviz.localization.rules.table import rules_for
from dqviz.localization.steps import Move

# Taken often, these would leave nothing for the other rules.
_SWEEPING = ("eliminate-exists", "eliminate-forall", "eliminate-run", "eliminate-root", "expand", "return")


def state(graph):
    indexes = [
        {key: set(edges) for key, edges in index.items() if edges} for index in (graph.incoming, graph.binding_edges)
    ]
    return dict(graph.gates), dict(graph.edges), dict(graph.binders), dict(graph.counters), indexes


def random_move(random, graph):
    edge, variable = random.choice([*graph.binders] * 6 + [(edge, 0) for edge in [0, 0, *graph.edges]])
    gate = graph.gates.get(graph.edges[edge].gate)
    children = tuple(child for child in gate.children if random.random() < 0.6) if gate and not variable else ()
    rules = [rule for rule in rules_for(graph, variable) if rule not in _SWEEPING or random.random() < 0.2]
    return Move(random.choice(rules), edge, variable, children)
