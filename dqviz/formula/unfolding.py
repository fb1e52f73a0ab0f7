"""A non-prenex formula as a prenex one, by the definition of its semantics: every binder gets a variable of its own.

Certificates speak of these variables, so their names must never change.
"""

from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from dqviz.formula.bits import is_subset, mask_of, members
from dqviz.formula.circuit import Circuit
from dqviz.formula.convert import Formula, prenex_of
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import EdgeId, GateId, Literal, Variable, VariableSet

MOST_UNFOLDED_EDGES = 2_000_000  # Unfolding can be exponential. A guess at what still takes only seconds.


class TooLargeToUnfoldError(ValueError):
    pass


class Unfolding(NamedTuple):
    formula: Prenex
    conjuncts: list[Literal]  # One for each child of a conjunction at the root, or else the root alone.
    enclosing: dict[Variable, VariableSet]  # The universals that each existential could depend on.


class _Scope(NamedTuple):
    variable_of: dict[Variable, Variable]
    universals: VariableSet
    built: dict[GateId, Literal]  # The gates without quantifiers, which all paths within the scope share.


def as_prenex(formula: Formula) -> Cnf | Prenex:
    """The formula that a certificate is about."""
    if not isinstance(formula, QuantifierGraph):
        return formula
    return prenex_of(formula) if formula.is_prenex() else unfold(formula).formula


def unfold(graph: QuantifierGraph) -> Unfolding:
    """From left to right, the first binder of v makes the variable v, the second v#2, and so on."""
    prefix, circuit, enclosing = Prefix(), Circuit(), dict[Variable, VariableSet]()
    copies, taken = Counter[Variable](), set(graph.names)

    def name(variable: Variable) -> str:
        copies[variable] += 1
        while copies[variable] > 1 and f"{graph.names[variable]}#{copies[variable]}" in taken:
            copies[variable] += 1
        return graph.names[variable] + (f"#{copies[variable]}" if copies[variable] > 1 else "")

    def entered(edge: EdgeId, outer: _Scope) -> _Scope:
        bound = graph.edges[edge].bound
        if not bound:
            return outer
        own = {x: prefix.add_universal(name(x)) for x in members(bound & graph.universals)}
        scope = _Scope({**outer.variable_of, **own}, outer.universals | mask_of(own.values()), {})
        for y in members(bound & ~graph.universals):
            dependencies = mask_of(scope.variable_of[x] for x in members(graph.binders[edge, y].dependencies))
            scope.variable_of[y] = prefix.add_existential(name(y), dependencies)
            enclosing[scope.variable_of[y]] = scope.universals
        return scope

    free = {variable: prefix.add_existential(name(variable), 0) for variable in graph.free_variables()}
    stack, literals, operands = [(ROOT, _Scope(free, 0, {}), False)], list[Literal](), list[Literal]()
    for _ in range(2 * MOST_UNFOLDED_EDGES):
        if not stack:
            root = graph.gates.get(graph.edges[ROOT].gate)
            return Unfolding(
                Prenex(prefix, circuit, literals[0]), operands if root and root.is_and else literals, enclosing
            )
        edge, scope, leaving = stack.pop()
        _, gate, variable, negated, _ = graph.edges[edge]
        if leaving:
            is_and, children = graph.gates[gate][:2]
            operands = [literals.pop() for _ in children][::-1]
            literals.append((circuit.conjoin if is_and else circuit.disjoin)(operands))
            if not graph.below(edge).bound:
                scope.built[gate] = literals[-1]
        elif not gate:
            renamed = entered(edge, scope).variable_of[variable]
            literals.append(-renamed if negated else renamed)
        else:
            scope = entered(edge, scope)
            if gate in scope.built:
                literals.append(scope.built[gate])
            else:
                stack.append((edge, scope, True))
                stack += [(child, scope, False) for child in reversed(graph.gates[gate].children)]
    raise TooLargeToUnfoldError(f"with a variable for each binder it has more than {MOST_UNFOLDED_EDGES:,} edges")


def as_linear_qbf(graph: QuantifierGraph) -> Prenex | None:
    """With its quantifiers in one chain, if each existential sees all that is bound further out, as in a QBF."""
    above = dict.fromkeys([0, *graph.gates], 0)
    for edge in [ROOT, *(child for gate in reversed(graph.bottom_up()) for child in graph.gates[gate].children)]:
        source, gate, _, _, bound = graph.edges[edge]
        sets = sorted(
            (graph.binders[edge, y].dependencies for y in members(bound & ~graph.universals)), key=int.bit_count
        )
        if not all(is_subset(small, large) for small, large in pairwise([above[source], *sets])):
            return None
        if gate:
            above[gate] |= above[source] | (bound & graph.universals)
    formula, _, enclosing = unfold(graph)
    dependencies, before = formula.prefix.dependencies, 0
    for _, existentials in groupby(enclosing, key=enclosing.__getitem__):
        for y in sorted(existentials, key=lambda y: dependencies[y].bit_count()):
            before = dependencies[y] = before | dependencies[y]
    return formula
