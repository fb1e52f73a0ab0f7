"""Skolem functions as a person would write them.

A function of few inputs is free in each row that the matrix does not care about, given
the other functions, and gets the shortest expression within that freedom.
"""

from itertools import islice

from dqviz.backends.sat import Encoder, new_solver
from dqviz.checker.names import variables_named
from dqviz.completion.tables import table_of
from dqviz.explanations import expressions
from dqviz.explanations.findings import Function, Functions
from dqviz.explanations.parts import Parts
from dqviz.formats.aiger import read_aiger
from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.source import Source
from dqviz.formula.bits import has, including, mask_of
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.names import label_of
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.localization.nnf import normalize_to_nnf
from dqviz.preprocess.sweeping import Sweeper

# Guesses at what a person will read.
_MOST_LISTED = 200  # Functions.
_MOST_TABULATED = 6  # Inputs, and so 64 rows.
_LONGEST_FORMULA = 24  # Literals.
_MOST_DRAWN_GATES = 3000

# Guesses at what can be done within the time of an explanation.
_MOST_INPUTS = 10  # Of a function that is written anew from its truth table.
_MOST_SWEPT_GATES = 10 * _MOST_DRAWN_GATES  # A larger function would hardly shrink enough to be drawn.
_MOST_FAILED_MERGES = 20  # In sweeping one function.
_MOST_GATES_FOR_FREEDOM = 300_000  # Over all functions.
_CONFLICTS_FOR_A_ROW = 500


def skolem_functions(prefix: Prefix, certificate: str) -> tuple[Circuit, dict[Variable, Literal]]:
    """Of a certificate that dqviz has written."""
    aiger, circuit = read_aiger(Source("certificate", certificate.encode())), Circuit()
    inputs = variables_named(prefix, [port.name or "" for port in aiger.inputs])
    outputs = variables_named(prefix, [port.name or "" for port in aiger.outputs])
    return circuit, dict(zip(outputs, aiger.as_literals(circuit, inputs), strict=True))


def minimized_functions(parts: Parts, certificate: str) -> Functions:
    """The existentials that are no gates come first."""
    circuit, functions = skolem_functions(parts.prefix, certificate)
    formula, gates = parts.folded.formula, parts.gates
    assert isinstance(formula, Prenex)
    chosen = {y: functions[y] for y in formula.prefix.dependencies}
    listed, work = [], _MOST_GATES_FOR_FREEDOM
    for y in islice(chosen, _MOST_LISTED):
        work -= len(formula.circuit.inputs) + len(circuit.inputs)
        chosen[y], function = _minimized(circuit, parts.prefix, y, chosen, formula if work > 0 else None)
        listed.append(function)
    image = dict(chosen)
    for y in islice(gates, _MOST_LISTED - len(listed)):
        literal = circuit.transfer(formula.circuit, [gates[y]], image)[0]
        _, function = _minimized(circuit, parts.prefix, y, {y: literal}, None)
        listed.append(function)
    return Functions(tuple(listed), len(functions), len(chosen), certificate)


def _minimized(
    circuit: Circuit, prefix: Prefix, y: Variable, functions: dict[Variable, Literal], formula: Prenex | None
) -> tuple[Literal, Function]:
    literal, short, text = functions[y], "", ""
    inputs = sorted(circuit.support([literal]))
    if len(inputs) <= _MOST_INPUTS:
        table = table_of(circuit, literal, inputs)
        free = 0
        if formula and len(inputs) <= _MOST_TABULATED:
            free = _free_rows(circuit, formula, y, functions, inputs)
        expression = expressions.shortest(table & ~free, table | free, len(inputs))
        if expressions.size(expression) <= max(_LONGEST_FORMULA, len(circuit.cone([literal]))):
            literal = expressions.build(expression, circuit, inputs)
        if expressions.size(expression) <= _LONGEST_FORMULA:
            short = expressions.spell(expression, [label_of(prefix.names[x]) for x in inputs])
    elif len(circuit.cone([literal])) <= _MOST_SWEPT_GATES:
        literal = Sweeper(circuit, _MOST_FAILED_MERGES).sweep([literal])[0]
    inputs, gates = sorted(circuit.support([literal])), len(circuit.cone([literal], {TRUE: None}))
    if gates <= _MOST_DRAWN_GATES:
        text = write_dqbf(normalize_to_nnf(Prenex(Prefix(prefix.names, mask_of(inputs)), circuit, literal)))
    bits = ""
    if len(inputs) <= _MOST_TABULATED:
        table = table_of(circuit, literal, inputs[::-1])  # Reversed, so that the first input changes slowest.
        bits = "".join("1" if has(table, row) else "0" for row in range(2 ** len(inputs)))
    names = tuple(prefix.names[x] for x in inputs)
    return literal, Function(prefix.names[y], names, gates, short, bits, text)


def _free_rows(
    circuit: Circuit, formula: Prenex, y: Variable, functions: dict[Variable, Literal], inputs: list[Variable]
) -> int:
    """The table of the rows in which `y` could be flipped without falsifying the matrix."""
    with new_solver("glucose4") as solver:
        encoder = Encoder(circuit, solver.add_clause)
        encoder.require(-circuit.transfer(formula.circuit, [formula.root], {**functions, y: -functions[y]})[0])
        literals, free = encoder.literals(inputs), 0
        for row in range(2 ** len(inputs)):
            solver.conf_budget(_CONFLICTS_FOR_A_ROW)
            assumptions = [x if has(row, i) else -x for i, x in enumerate(literals)]
            if solver.solve_limited(assumptions) is False:
                free = including(free, row)
        return free
