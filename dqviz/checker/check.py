"""Verifies Skolem functions, or a conflicting set of universal assignments."""

from dqviz.checker.logic import ONE, Logic
from dqviz.formats.certificates import Aiger, Conflict
from dqviz.formats.errors import quoted
from dqviz.formula.bits import members
from dqviz.formula.prenex import Cnf, Prenex


class InvalidCertificateError(ValueError):
    pass


def check_certificate(formula: Cnf | Prenex, certificate: Aiger | Conflict) -> bool:
    """The truth value that `certificate` proves. Raises if it proves none."""
    if isinstance(certificate, Aiger):
        _check_functions(formula, certificate)
        return True
    _check_conflict(formula, certificate)
    return False


def _check_functions(formula: Cnf | Prenex, aiger: Aiger) -> None:
    prefix, logic = formula.prefix, Logic()
    universals = {prefix.names[x]: x for x in members(prefix.universals)}
    value_of = {x: logic.variable() for x in universals.values()}
    nodes = {0: (-ONE, 0)}  # For each AIGER variable: its literal here, and the universals in its cone.
    for name, code in aiger.inputs.items():
        if name not in universals:
            raise InvalidCertificateError(f"input {quoted(name)} is not a universal variable")
        nodes[code] = (value_of[universals[name]], 1 << universals[name])
    for y, dependencies in prefix.dependencies.items():
        name = prefix.names[y]
        if name not in aiger.outputs:
            raise InvalidCertificateError(f"there is no function for {quoted(name)}")
        value_of[y], cone = _build(aiger, aiger.outputs[name], nodes, logic)
        if forbidden := members(cone & ~dependencies):
            other = quoted(prefix.names[forbidden[0]])
            raise InvalidCertificateError(f"the function for {quoted(name)} uses {other}, outside its dependency set")
    for constraint in dict.fromkeys(logic.constraints(formula, value_of)):
        if constraint != ONE and not _holds_by_definition(logic, constraint) and logic.satisfiable([-constraint]):
            model = set(logic.solver.get_model())
            assignment = " ".join(name if value_of[x] in model else f"-{name}" for name, x in universals.items())
            raise InvalidCertificateError(f"the matrix is false under the universal assignment ({assignment})")


def _holds_by_definition(logic: Logic, constraint: int) -> bool:
    """Most clauses only restate a gate, and need no SAT call."""
    falsified = logic.operands.get(-constraint, frozenset())
    for literal in falsified:
        operands = logic.operands.get(abs(literal))
        if operands and (operands <= falsified if literal < 0 else any(-other in operands for other in falsified)):
            return True
    return False


def _build(aiger: Aiger, code: int, nodes: dict[int, tuple[int, int]], logic: Logic) -> tuple[int, int]:
    def literal(code: int) -> int:
        return -nodes[code & ~1][0] if code & 1 else nodes[code][0]

    entered = set()
    stack = [code & ~1]
    while stack:
        gate = stack[-1]
        if gate in nodes:
            stack.pop()
            continue
        if gate not in aiger.gates:
            raise InvalidCertificateError(f"literal {gate} is not defined")
        left, right = aiger.gates[gate]
        missing = [operand & ~1 for operand in (left, right) if operand & ~1 not in nodes]
        if not missing:
            nodes[gate] = (logic.all_of((literal(left), literal(right))), nodes[left & ~1][1] | nodes[right & ~1][1])
        elif gate in entered:
            raise InvalidCertificateError(f"gate {gate} is defined in terms of itself")
        entered.add(gate)
        stack += missing
    return literal(code), nodes[code & ~1][1]


def _check_conflict(formula: Cnf | Prenex, conflict: Conflict) -> None:
    prefix, logic = formula.prefix, Logic()
    universals = {prefix.names[x]: x for x in members(prefix.universals)}
    if sorted(conflict.universals) != sorted(universals):
        raise InvalidCertificateError("the certificate does not list exactly the universal variables of the formula")
    rows: dict[tuple[int, int], int] = {}
    constraints: list[int] = []
    for bits in conflict.assignments:
        true = sum(1 << universals[name] for name, bit in zip(conflict.universals, bits, strict=True) if bit == "1")
        value_of = {x: ONE if true >> x & 1 else -ONE for x in universals.values()}
        for y, dependencies in prefix.dependencies.items():
            if (y, true & dependencies) not in rows:
                rows[y, true & dependencies] = logic.variable()
            value_of[y] = rows[y, true & dependencies]
        constraints += logic.constraints(formula, value_of)
    if logic.satisfiable([logic.all_of(constraints)]):
        raise InvalidCertificateError("the matrix can be satisfied under all of these assignments together")
