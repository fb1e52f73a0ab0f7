"""Warnings for typed formulas, where a mistyped name would silently be a free variable."""

from difflib import get_close_matches

from dqviz.formats.dqbf_tokens import tokenize
from dqviz.formula.graph import QuantifierGraph

_MOST_WARNINGS = 10  # A guess: so many free variables are hardly typos.
_LEAST_SIMILARITY = 0.5  # So that a name of two characters may have one wrong.


def free_variable_warnings(text: str, graph: QuantifierGraph) -> list[tuple[int, str]]:
    """A formula with no quantifier at all is meant to be propositional."""
    bound = [graph.names[variable] for variable, edges in graph.binding_edges.items() if edges]
    free = [graph.names[variable] for variable in graph.free_variables()[:_MOST_WARNINGS]] if bound else []
    lines = {token.text: token.line for token in reversed(list(tokenize(text)))} if free else {}
    warnings = []
    for name in free:
        close = get_close_matches(name, bound, n=1, cutoff=_LEAST_SIMILARITY)
        guess = f" Did you mean {close[0]}?" if close else ""
        warnings.append((lines.get(name, 1), f"{name} is not quantified, so it is a free variable.{guess}"))
    return warnings
