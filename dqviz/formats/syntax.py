"""The syntax DAG that QCIR and .dqbf files are parsed into, and its translation to a graph.

The translation pushes negations to the terminals and resolves names to binders. A shared
expression is copied only where its names mean something else.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dqviz.formats import limits
from dqviz.formats.errors import InputError, Warnings, quoted
from dqviz.formula.bits import has, including, mask_of, members
from dqviz.formula.graph import ROOT, Binder, Edge, QuantifierGraph
from dqviz.formula.prenex import Origin


def _role(*, universal: bool) -> str:
    return "forall" if universal else "exists"


class Bound(NamedTuple):
    name: str
    universal: bool
    dependencies: tuple[str, ...] | None = None  # None: every universal in scope, as in a QBF.


class Expression(NamedTuple):
    operator: str  # "name", "and", "or", "xor", "ite" or "quantified"
    operands: tuple[int, ...] = ()  # Indexes of earlier expressions; a negative one is negated.
    line: int = 0
    name: str = ""  # Of the variable, or of the gate.
    bound: tuple[Bound, ...] = ()


@dataclass
class Syntax:
    expressions: list[Expression] = field(default_factory=lambda: [Expression("and")])

    def add(self, expression: Expression) -> int:
        if len(self.expressions) > limits.MOST_GATES:
            raise InputError(f"more gates than the limit of {limits.MOST_GATES:,}", expression.line)
        self.expressions.append(expression)
        return len(self.expressions) - 1

    def add_gate(self, operator: str, operands: tuple[int, ...], line: int, name: str = "") -> int:
        """Like `add`, but with XOR and ITE spelled out in ∧ and ∨."""
        if operator == "xor" and len(operands) >= 2:
            result = operands[0]
            for operand in operands[1:]:
                result = self.add_gate("ite", (result, -operand, operand), line, name)
            return result
        if operator == "ite":
            condition, then, otherwise = operands
            cases = (self.add_gate("and", (condition, then), line), self.add_gate("and", (-condition, otherwise), line))
            return self.add_gate("or", cases, line, name)
        return self.add(Expression("or" if operator == "xor" else operator, operands, line, name))


class _Scope(NamedTuple):
    variable_of: Mapping[str, int]
    names: int  # The bound names, as a mask.
    universals: int
    renamed: tuple[int, ...]  # Variables in scope that are not the first of their name.


def build_graph(
    syntax: Syntax, root: int, warnings: Warnings, declared_free: frozenset[str] | None, most_gates: int | None
) -> QuantifierGraph | None:
    """None if it would pass `most_gates`. Free variables get a warning unless in `declared_free`; None allows all."""
    return _Builder(syntax, warnings, declared_free).build(root, most_gates)


class _Builder:
    def __init__(self, syntax: Syntax, warnings: Warnings, declared_free: frozenset[str] | None) -> None:
        self._expressions = syntax.expressions
        self._warnings, self._declared_free = warnings, declared_free
        self._graph = QuantifierGraph([""], 0)
        self._variables: dict[tuple[str, str, int], int] = {}  # By name, role and shadowing depth.
        self._first_of_name: dict[str, int] = {}
        self._first_use: dict[str, tuple[str, int]] = {}
        self._depth: dict[int, int] = {}
        self._copies: dict[int, int] = {}
        self._name_bit: dict[str, int] = {}
        self._mentioned: list[int] = []  # The bindable names in each expression.
        self._quantified: list[bool] = []
        self._survey()

    def _survey(self) -> None:
        for expression in self._expressions:
            for bound in expression.bound:
                self._name_bit.setdefault(bound.name, len(self._name_bit))
        if len(self._name_bit) * len(self._expressions) > limits.MOST_NON_PRENEX_WORK:
            raise InputError("too many quantified variables and gates for a non-prenex formula; use DQCIR", 1)
        self._taken = {*self._name_bit, *(e.name for e in self._expressions if e.operator == "name")}
        for expression in self._expressions:
            names = [expression.name] if expression.operator == "name" else []
            for bound in expression.bound:
                names += [bound.name, *(bound.dependencies or ())]
            mask = mask_of(self._name_bit[name] for name in names if name in self._name_bit)
            quantified = bool(expression.bound)
            for operand in expression.operands:
                mask |= self._mentioned[abs(operand)]
                quantified |= self._quantified[abs(operand)]
            self._mentioned.append(mask)
            self._quantified.append(quantified)

    def _variable(self, name: str, role: str, depth: int, line: int, written_as: str = "free") -> int:
        """Under a negation, `role` is the opposite of the quantifier that it is `written_as`."""
        key = (name, role, depth)
        if key not in self._variables:
            shown = name
            if name in self._first_of_name:
                while shown in self._taken:
                    shown += "'"
                self._taken.add(shown)
                if self._first_use[name] != (written_as, depth):
                    self._warnings.add(line, f"{quoted(name)} names two variables; one is renamed to {quoted(shown)}")
            self._first_use.setdefault(name, (written_as, depth))
            variable = self._variables[key] = self._graph.add_variable(shown, universal=role == "forall")
            self._first_of_name.setdefault(name, variable)
            self._depth[variable] = depth
            if role == "free" and self._declared_free is not None and name not in self._declared_free:
                self._warnings.add(line, f"not quantified, read as outermost existential: {name}")
        return self._variables[key]

    def _enter(self, reference: int, scope: _Scope) -> tuple[int, _Scope, dict[int, Binder]]:
        """Pass the quantifiers at `reference`: the expression below, its scope and the binders."""
        binders: dict[int, Binder] = {}
        if self._expressions[abs(reference)].operator != "quantified":
            return reference, scope, binders
        variable_of = dict(scope.variable_of)
        _, names, universals, renamed = scope
        while (expression := self._expressions[abs(reference)]).operator == "quantified":
            for bound in expression.bound:
                if reference < 0 and bound.dependencies is not None:
                    raise _negated_dependency_quantifier(bound, expression.line)
                universal = bound.universal if reference > 0 else not bound.universal
                depth = self._depth[variable_of[bound.name]] + 1 if bound.name in variable_of else 0
                role, written_as = _role(universal=universal), _role(universal=bound.universal)
                variable = self._variable(bound.name, role, depth, expression.line, written_as)
                dependencies = 0 if universal else self._dependencies(bound, variable_of, universals, expression)
                binders[variable] = Binder(dependencies)
                variable_of[bound.name] = variable
                names = including(names, self._name_bit[bound.name])
                if universal:
                    universals = including(universals, variable)
                if variable != self._first_of_name[bound.name]:
                    renamed += (variable,)
            reference = expression.operands[0] if reference > 0 else -expression.operands[0]
        return reference, _Scope(variable_of, names, universals, renamed), binders

    def _dependencies(self, bound: Bound, variable_of: Mapping[str, int], universals: int, where: Expression) -> int:
        if bound.dependencies is None:
            return universals
        mask = 0
        for name in bound.dependencies:
            problem = ""
            if name == bound.name:
                problem = "itself"
            elif name in variable_of and not has(universals, variable_of[name]):
                problem = f"{quoted(name)}, which is not a universal variable"
            elif name in variable_of:
                mask = including(mask, variable_of[name])
            elif name in self._name_bit:
                problem = f"{quoted(name)}, whose quantifier does not enclose it"
            else:
                self._warnings.add(where.line, f"{quoted(name)} is free, so the dependency on it has no effect")
            if problem:
                raise InputError(f"{quoted(bound.name)} depends on {problem}", where.line)
        return mask

    def _key(self, reference: int, scope: _Scope) -> tuple[object, ...]:
        index = abs(reference)
        universals = scope.universals if self._quantified[index] else 0
        return reference, scope.names & self._mentioned[index], scope.renamed, universals

    def _bind(self, edge: int, binders: dict[int, Binder]) -> None:
        if binders:
            for variable, binder in binders.items():
                self._copies[variable] = self._copies.get(variable, -1) + 1
                binders[variable] = binder._replace(copy=self._copies[variable])
            self._graph.bind_all(edge, binders, mask_of(binders))

    def build(self, root: int, most_gates: int | None) -> QuantifierGraph | None:
        graph = self._graph
        built: dict[tuple[object, ...], Edge] = {}
        top, top_scope, top_binders = self._enter(root, _Scope({}, 0, 0, ()))
        stack: list[tuple[int, _Scope, list[tuple[int, _Scope, dict[int, Binder]]] | None]] = [(top, top_scope, None)]
        while stack:
            reference, scope, operands = stack.pop()
            key, expression = self._key(reference, scope), self._expressions[abs(reference)]
            if key in built:
                continue
            if most_gates and len(built) > most_gates:
                return None
            if len(built) > limits.MOST_UNFOLDED_GATES:
                cause = f"copying shared gates for each scope passes the limit of {limits.MOST_UNFOLDED_GATES:,}"
                raise InputError(cause, expression.line)
            if expression.operator == "name":
                name = expression.name
                variable = scope.variable_of.get(name) or self._variable(name, "free", 0, expression.line)
                built[key] = Edge(0, 0, variable, negated=reference < 0)
            elif operands is None:
                operands = [self._enter(x if reference > 0 else -x, scope) for x in expression.operands]
                stack.append((reference, scope, operands))
                stack.extend((operand, inner, None) for operand, inner, _ in reversed(operands))
            else:
                targets = [built[self._key(operand, inner)] for operand, inner, _ in operands]
                is_and = (expression.operator == "and") == (reference > 0)
                gate = graph.add_gate(
                    is_and=is_and, targets=targets, origin=Origin(expression.name, (expression.line,))
                )
                for edge, (_, _, binders) in zip(graph.gates[gate].children, operands, strict=True):
                    self._bind(edge, binders)
                built[key] = Edge(0, gate)
        graph.write("edges", ROOT, built[self._key(top, top_scope)])
        self._bind(ROOT, top_binders)
        for variable in members(mask_of(v for v, last in self._copies.items() if last)):
            graph.write("counters", variable, self._copies[variable])
        return graph


def _negated_dependency_quantifier(bound: Bound, line: int) -> InputError:
    return InputError(
        f"the dependency quantifier of {quoted(bound.name)} stands under a negation (or in ↔, ⊕ or left of →), "
        "and DQBF is not closed under negation",
        line,
    )
