"""The paper's notation as plain Unicode text."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from itertools import islice

from dqviz.formula.bits import members
from dqviz.formula.graph import Binder, QuantifierGraph
from dqviz.formula.names import label_of
from dqviz.formula.types import EdgeId, Variable, VariableSet

SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_TO_SUBSCRIPT = str.maketrans("0123456789", SUBSCRIPTS)
_INDEXED_LETTER = re.compile(r"([^\W\d_])([0-9]+)(['′]*)")
_MOST_PRIMES = 3  # More cannot be counted at a glance.
_MOST_IN_BRIEF = 3  # Variables named for a gate that is not written out. A guess.
_LONGEST_SUBFORMULA = 240  # Characters. A guess at what is still read: about three lines.


def pretty(name: str, copy: int = 0) -> str:
    """`x1` becomes x₁, and its first copy x₁′. Other names stay as they are. A label stands in for its name."""
    shown = _with_subscript(label_of(name))
    return shown + primes(copy) if copy else shown


@lru_cache(maxsize=4096)  # A guess at the names of some pictures.
def _with_subscript(name: str) -> str:
    match = _INDEXED_LETTER.fullmatch(name)
    return match[1] + match[2].translate(_TO_SUBSCRIPT) + "′" * len(match[3]) if match else str(name)


def answers_to(name: str, text: str) -> bool:
    """Whether a user who types `text` means the variable `name`."""
    return text in (name, label_of(name), pretty(name))


def primes(copy: int) -> str:
    return "′" * copy if copy <= _MOST_PRIMES else f"′{copy}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shortened(items: Iterable[str], count: int, most: int, separator: str = ", ") -> str:
    shown = list(islice(items, max(most, 0)))
    return separator.join(shown) + (f"{separator}… {count - most:,} more" if count > most else "")


def variable_list(graph: QuantifierGraph, mask: VariableSet, most: int = 12) -> str:
    return shortened((pretty(graph.names[v]) for v in members(mask)), mask.bit_count(), most)


def variable_set(graph: QuantifierGraph, mask: VariableSet, most: int = 12) -> str:
    return "{" + variable_list(graph, mask, most) + "}" if mask else "∅"


def quantifier(
    graph: QuantifierGraph,
    variable: Variable,
    binder: Binder,
    most: int = 6,
    copies: Mapping[int, int] | None = None,
    name_of: Callable[[Variable, int], str] | None = None,
) -> str:
    """∀x or ∃y(x₁,x₂). More than `most` dependencies are counted; a negative `most` leaves them out."""
    spell = name_of or (lambda variable, copy: pretty(graph.names[variable], copy))
    name = spell(variable, binder.copy)
    if graph.is_universal(variable):
        return f"∀{name}"
    if name[:1].isdigit():
        name = " " + name  # Or ∃12 would read as 312.
    count = binder.dependencies.bit_count()
    if most < 0:
        return f"∃{name}"
    if count > most:
        return f"∃{name}({counted(count, 'universal')})"
    shown = [spell(x, (copies or {}).get(x, 0)) for x in members(binder.dependencies)]
    return f"∃{name}({','.join(shown) or '∅'})"


def in_binding_order(graph: QuantifierGraph, mask: VariableSet) -> list[Variable]:
    """Universals first, which is always a valid order for the quantifiers of one edge."""
    return members(mask & graph.universals) + members(mask & ~graph.universals)


def quantifiers(
    graph: QuantifierGraph, edge: EdgeId, most: int, most_dependencies: int = 6, copies: Mapping[int, int] | None = None
) -> str:
    variables = in_binding_order(graph, graph.edges[edge].bound)
    texts = (quantifier(graph, v, graph.binders[edge, v], most_dependencies, copies) for v in variables)
    return shortened(texts, len(variables), most, " ")


def quantifier_counts(graph: QuantifierGraph, mask: VariableSet, *, short: bool = False) -> str:
    """Such as "190 universals, 8 existentials", or "190 ∀ · 8 ∃"."""
    universals = (mask & graph.universals).bit_count()
    counts = (("universal", "∀", universals), ("existential", "∃", mask.bit_count() - universals))
    if short:
        return " · ".join(f"{count:,} {symbol}" for _, symbol, count in counts if count)
    return ", ".join(counted(count, noun) for noun, _, count in counts if count)


def operator(is_and: bool) -> str:  # noqa: FBT001 (a gate's kind, not a switch)
    return "∧" if is_and else "∨"


def copies_on(graph: QuantifierGraph, edge: EdgeId, outer: Mapping[int, int]) -> Mapping[int, int]:
    """Which copy of each variable is meant below `edge`, given those meant above it."""
    if not graph.edges[edge].bound:
        return outer
    primed = {v: binder.copy for v, binder in graph.binders_on(edge).items() if binder.copy}
    return {**outer, **primed} if primed else outer


def copies_above(graph: QuantifierGraph, edge: EdgeId) -> Mapping[int, int]:
    """The copies bound along one path from the root down to `edge`."""
    copies: Mapping[int, int] = {}
    while source := graph.edges[edge].source:
        edge = min(graph.incoming[source])
        copies = copies_on(graph, edge, copies)
    return copies


def _in_brief(graph: QuantifierGraph, edge: EdgeId, copies: Mapping[int, int]) -> str:
    """The gate below `edge` as "[∧ over x₁, y₂]", or as "[∧ over 12 variables]"."""
    gate = graph.gates[graph.edges[edge].gate]
    if not graph.can_summarize():
        return f"[{operator(gate.is_and)} of {len(gate.children):,}]"
    support, _, bound = graph.below(edge)
    variables = support | bound
    if not 0 < variables.bit_count() <= _MOST_IN_BRIEF:
        return f"[{operator(gate.is_and)} over {counted(variables.bit_count(), 'variable')}]"
    names = (pretty(graph.names[variable], copies.get(variable, 0)) for variable in members(variables))
    return f"[{operator(gate.is_and)} over {', '.join(names)}]"


def subformula(graph: QuantifierGraph, edge: EdgeId, depth: int = 3, width: int = 6) -> str:
    """The formula on `edge`, with the gates below `depth` levels shown by their variables."""

    def text(edge: EdgeId, depth: int, copies: Mapping[int, int], *, bare: bool) -> str:
        record = graph.edges[edge]
        copies = copies_on(graph, edge, copies)
        if not record.gate:
            body = pretty(graph.names[record.variable], copies.get(record.variable, 0))
        elif not (gate := graph.gates[record.gate]).children:
            body = "⊤" if gate.is_and else "⊥"  # Not 1 and 0, which DIMACS uses as names.
        elif depth == 0:
            body = _in_brief(graph, edge, copies)
        else:
            parts = (text(child, depth - 1, copies, bare=False) for child in gate.children)
            body = shortened(parts, len(gate.children), width, f" {operator(gate.is_and)} ")
            if record.negated or not (bare or record.bound):
                body = f"({body})"
        if record.negated:
            body = "¬" + body
        if not record.bound:
            return body
        many = record.bound.bit_count() > width
        prefix = quantifier_counts(graph, record.bound) if many else quantifiers(graph, edge, width, 4, copies)
        return f"{prefix}: {body}" if bare else f"({prefix}: {body})"

    outer = copies_above(graph, edge)
    result = text(edge, depth, outer, bare=True)
    while len(result) > _LONGEST_SUBFORMULA and depth > 1:
        depth -= 1
        result = text(edge, depth, outer, bare=True)
    return result
