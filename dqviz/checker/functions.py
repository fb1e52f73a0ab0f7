"""Verifies Skolem functions, which prove a formula true, and Herbrand functions, which prove a QBF false."""

from collections.abc import Mapping

from dqviz.checker.diagrams import refuted_by_bdds
from dqviz.checker.logic import ONE, InvalidCertificateError, Logic
from dqviz.checker.names import variables_named
from dqviz.checker.sweeping import refuted_by_sweeping
from dqviz.formats.aiger import Aiger, Port
from dqviz.formats.errors import InputError, quoted
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable, VariableSet

# Guesses at what tells an easy check from a hard one.
_CONFLICTS_BEFORE_SWEEPING = 300
_LEAST_SIZE_TO_SWEEP = 1_000
# Conflicts of the SAT solver, then seconds of BDDs. Either can be the far quicker one, and both fit in a minute.
_TURNS = ((10_000, 3), (40_000, 40))


def check_functions(formula: Cnf | Prenex, aiger: Aiger) -> bool:
    """The truth value that they prove. Functions for universals are Herbrand's."""
    prefix, logic = formula.prefix, Logic()
    universals, existentials = members(prefix.universals), list(prefix.dependencies)
    inputs, outputs = _ports(prefix, aiger.inputs, universals), _ports(prefix, aiger.outputs, existentials)
    herbrand = bool(mask_of(outputs) & prefix.universals) or (not outputs and bool(existentials) and not universals)
    given = set(existentials if herbrand else universals)
    for port, variable in zip(aiger.inputs, inputs, strict=True):
        if variable not in given:
            kind = "an existential" if herbrand else "a universal"
            raise InvalidCertificateError(f"input {quoted(port.name or str(port.code))} is not {kind} variable")
    if not herbrand:
        visible = prefix.dependencies
    elif prefix.is_linear():
        classes = {mask: mask_of(variables) for mask, variables in prefix.classes().items()}
        visible = {x: sum(block for mask, block in classes.items() if not has(mask, x)) for x in universals}
    else:
        raise InvalidCertificateError("Herbrand functions prove nothing unless the prefix is linear")
    value_of = {variable: logic.variable() for variable in sorted(given)}
    value_of |= _functions(
        prefix, aiger, dict(zip(inputs, aiger.inputs, strict=True)), outputs, visible, value_of, logic
    )
    constraints = logic.constraints(formula, value_of)
    if herbrand:
        failures = [logic.all_of(constraints)]
    else:
        failures = [-c for c in dict.fromkeys(constraints) if c != ONE and not _holds_by_definition(logic, c)]
    everything = mask_of(given)
    chosen = {abs(value_of[v]) for v, seen in visible.items() if seen != everything}  # The others are mostly gates.
    size = len(formula.clauses) if isinstance(formula, Cnf) else len(formula.circuit.inputs)
    # Small functions in a large formula make an equivalence check.
    if size >= max(_LEAST_SIZE_TO_SWEEP, len(aiger.gates)) and not herbrand:
        failures = [failure for failure in failures if not _is_swept_away(logic, failure)]
    if any(_is_satisfiable(logic, failure, chosen) for failure in failures):
        model = set(logic.solver.get_model())
        assignment = " ".join(prefix.names[v] if value_of[v] in model else f"-{prefix.names[v]}" for v in sorted(given))
        outcome = "true under the existential" if herbrand else "false under the universal"
        raise InvalidCertificateError(f"the matrix is {outcome} assignment ({assignment})")
    return not herbrand


def _is_swept_away(logic: Logic, failure: Literal) -> bool:
    satisfiable = logic.satisfiable_within(failure, _CONFLICTS_BEFORE_SWEEPING)
    return refuted_by_sweeping(logic, failure) if satisfiable is None else not satisfiable


def _is_satisfiable(logic: Logic, failure: Literal, functions: set[int]) -> bool:
    for conflicts, seconds in _TURNS:
        satisfiable = logic.satisfiable_within(failure, conflicts)
        if satisfiable is not None:
            return satisfiable
        if refuted_by_bdds(logic, failure, functions, seconds):
            return False
    return logic.satisfiable([failure])


def _ports(prefix: Prefix, ports: list[Port], in_order: list[Variable]) -> list[Variable]:
    """A port without a name stands for the variable at its place in the prefix."""
    named = variables_named(prefix, (port.name or "" for port in ports))
    by_place = [*in_order, *[0] * len(ports)]
    variables = [by_place[place] if ports[place].name is None else v for place, v in enumerate(named)]
    if len(set(variables) - {0}) < len(variables) - variables.count(0):
        raise InvalidCertificateError("two inputs, or two outputs, stand for one variable")
    return variables


def _functions(
    prefix: Prefix,
    aiger: Aiger,
    inputs: Mapping[Variable, Port],
    outputs: list[Variable],
    visible: Mapping[Variable, VariableSet],
    value_of: Mapping[Variable, int],
    logic: Logic,
) -> dict[Variable, int]:
    """A literal for each key of `visible`, whose function may use only the variables there."""
    code_of = {
        variable: port.code for variable, port in zip(outputs, aiger.outputs, strict=True) if variable in visible
    }
    nodes = {0: (-ONE, 0), **{port.code: (value_of[v], 1 << v) for v, port in inputs.items()}}  # With their supports.

    def literal(code: int) -> int:
        return -nodes[code ^ 1][0] if code & 1 else nodes[code][0]

    try:
        for gate in aiger.cone(list(code_of.values())):
            left, right = aiger.gates[gate]
            nodes[gate] = (logic.all_of((literal(left), literal(right))), nodes[left & ~1][1] | nodes[right & ~1][1])
    except InputError as error:
        raise InvalidCertificateError(error.cause) from None
    for variable, allowed in visible.items():
        name = quoted(prefix.names[variable])
        if variable not in code_of:
            raise InvalidCertificateError(f"there is no function for {name}")
        if forbidden := members(nodes[code_of[variable] & ~1][1] & ~allowed):
            where = "outside its dependency set" if variable in prefix.dependencies else "which comes after it"
            raise InvalidCertificateError(f"the function for {name} uses {quoted(prefix.names[forbidden[0]])}, {where}")
    return {variable: literal(code) for variable, code in code_of.items()}


def _holds_by_definition(logic: Logic, constraint: int) -> bool:
    """Most clauses only restate a gate, and need no SAT call."""
    falsified = logic.operands.get(-constraint, frozenset())
    for literal in falsified:
        operands = logic.operands.get(abs(literal))
        if operands and (operands <= falsified if literal < 0 else any(-other in operands for other in falsified)):
            return True
    return False
