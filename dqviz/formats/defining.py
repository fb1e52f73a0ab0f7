"""Makes a QBF prenex without copying the quantifiers that stand under ⊕, ↔ or a shared negation.

Negation normal form needs such a quantifier in both signs, which doubles at each level.
Here a new existential t stands for q = ∃x: φ instead, under the constraint t ↔ φ. The
players both propose a value for x, and the one who gains by q being as t says decides.
"""

from collections.abc import Mapping

from dqviz.formats import limits
from dqviz.formats.errors import InputError, Warnings
from dqviz.formats.syntax import Bound, Expression, Syntax, build_graph
from dqviz.formula.graph import QuantifierGraph

# Guesses at how much copying is better than new variables: a factor, and gates that any file may take.
_MOST_GROWTH = 8
_FREE_GATES = 1000

_Scope = Mapping[str, int]  # What each name that an inner quantifier binds stands for.


def graph_of(syntax: Syntax, root: int, warnings: Warnings, declared_free: frozenset[str] | None) -> QuantifierGraph:
    """As it is written, unless that takes far more gates than the text has."""
    attempt = Warnings(list(warnings.entries))
    graph = build_graph(syntax, root, attempt, declared_free, _MOST_GROWTH * len(syntax.expressions) + _FREE_GATES)
    if graph is None:
        syntax, root = _with_defined_quantifiers(syntax, root) or (syntax, root)
        graph = build_graph(syntax, root, warnings, declared_free, None)
        assert graph
    else:
        warnings.entries = attempt.entries
    return graph


def _with_defined_quantifiers(syntax: Syntax, root: int) -> tuple[Syntax, int] | None:
    """None if an inner quantifier has a dependency set."""
    old, new, prefix = syntax.expressions, Syntax(), list[Bound]()
    while root > 0 and old[root].operator == "quantified":
        prefix += old[root].bound
        root = old[root].operands[0]
    mentioned: list[frozenset[str]] = []
    for expression in old[: abs(root) + 1]:
        if any(bound.dependencies is not None for bound in expression.bound):
            return None
        own = [expression.name] if expression.operator == "name" else []
        names = frozenset(own).union(*(mentioned[abs(operand)] for operand in expression.operands))
        mentioned.append(names.difference(bound.name for bound in expression.bound))
    taken = {e.name for e in old if e.operator == "name"} | {bound.name for e in old for bound in e.bound}
    constraints, built = list[int](), dict[tuple[object, ...], int]()

    def variable(name: str, line: int, *, universal: bool) -> int:
        while name in taken:
            name += "'"
        taken.add(name)
        prefix.append(Bound(name, universal))
        return new.add(Expression("name", (), line, name))

    def proposed(bound: Bound, claim: int, line: int) -> int:
        ours, theirs = variable(bound.name, line, universal=False), variable(bound.name, line, universal=True)
        return new.add_gate("ite", (-claim if bound.universal else claim, ours, theirs), line)

    def key(reference: int, scope: _Scope) -> tuple[object, ...]:
        return abs(reference), *sorted((name, scope[name]) for name in mentioned[abs(reference)] if name in scope)

    def result(reference: int, scope: _Scope) -> int:
        positive = built[key(reference, scope)]
        return positive if reference > 0 else -positive

    stack: list[tuple[int, _Scope, _Scope | None]] = [(abs(root), {}, None)]
    while stack:
        index, scope, inner = stack.pop()
        operator, operands, line, name, bound = old[index]
        if len(built) > limits.MOST_UNFOLDED_GATES:
            raise InputError(
                f"copying shared gates for each scope passes the limit of {limits.MOST_UNFOLDED_GATES:,}", line
            )
        if inner is not None and bound:
            claim, body = built[key(index, scope)], result(operands[0], inner)
            constraints.append(new.add_gate("ite", (claim, body, -body), line))
        elif inner is not None:
            built[key(index, scope)] = new.add(
                Expression(operator, tuple(result(x, inner) for x in operands), line, name)
            )
        elif key(index, scope) in built:
            continue
        elif operator == "name":
            built[key(index, scope)] = scope.get(name) or new.add(old[index])
        else:
            inner = scope
            if bound:
                claim = built[key(index, scope)] = variable(name or "q", line, universal=False)
                inner = {**scope, **{each.name: proposed(each, claim, line) for each in bound}}
            stack += [(index, scope, inner), *((abs(operand), inner, None) for operand in reversed(operands))]
    matrix = new.add_gate("and", (result(root, {}), *constraints), old[abs(root)].line)
    return new, new.add(Expression("quantified", (matrix,), 1, "", tuple(prefix)))
