"""Skolem functions as a person would write them.

A function of few inputs is free in each row that the matrix does not care about, given
the other functions, and gets the shortest expression within that freedom.
"""

from itertools import islice

from dqviz.backends.sat import Encoder, new_solver
from dqviz.explanations import expressions
from dqviz.explanations.findings import Function, Functions
from dqviz.explanations.parts import Parts
from dqviz.formats.aiger import read_aiger
from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.source import Source
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.notation import pretty
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf, Prenex
from dqviz.formula.types import Literal, Variable
from dqviz.localization.nnf import normalize_to_nnf
from dqviz.options import Options
from dqviz.preprocess.gates import extract_gates
from dqviz.preprocess.sweeping import Sweeper

_MOST_LISTED = 200
_MOST_INPUTS = 10  # Of a function that is written anew.
_MOST_TABULATED = 6
_LONGEST_FORMULA = 24  # Literals.
_MOST_DRAWN_GATES = 3000
_MOST_GATES_FOR_FREEDOM = 300_000  # Over all functions.
_CONFLICTS_FOR_A_ROW = 500


def skolem_functions(prefix: Prefix, certificate: str) -> tuple[Circuit, dict[Variable, Literal]]:
    """Of a certificate that dqviz has written."""
    aiger, circuit = read_aiger(Source("certificate", certificate.encode())), Circuit()
    number = {prefix.names[variable]: variable for variable in prefix.variables()}
    inputs, outputs = ([number[port.name or ""] for port in ports] for ports in (aiger.inputs, aiger.outputs))
    return circuit, dict(zip(outputs, aiger.as_literals(circuit, inputs), strict=True))


def minimized_functions(parts: Parts, certificate: str) -> Functions:
    """The existentials that are no gates come first."""
    circuit, functions = skolem_functions(parts.prefix, certificate)
    formula, gates = parts.formula, dict[Variable, Literal]()
    if isinstance(formula, Cnf):
        extracted = extract_gates(formula, Options(preprocess=False))
        formula, gates = extracted.formula, extracted.reconstruction.entries[0][1]
    chosen = {y: functions[y] for y in formula.prefix.dependencies}
    listed, work = [], _MOST_GATES_FOR_FREEDOM
    for y in islice(chosen, _MOST_LISTED):
        work -= len(formula.circuit.inputs) + len(circuit.inputs)
        chosen[y], function = _minimized(circuit, parts.prefix, y, chosen, formula if work > 0 else None)
        listed.append(function)
    image = dict(chosen)
    for y in islice(gates, _MOST_LISTED - len(listed)):
        literal = circuit.transfer(formula.circuit, [gates[y]], image)[0]
        listed.append(_minimized(circuit, parts.prefix, y, {y: literal}, None)[1])
    return Functions(tuple(listed), len(functions))


def _minimized(
    circuit: Circuit, prefix: Prefix, y: Variable, functions: dict[Variable, Literal], formula: Prenex | None
) -> tuple[Literal, Function]:
    literal, short, text = functions[y], "", ""
    inputs = sorted(circuit.support([literal]))
    if len(inputs) <= _MOST_INPUTS:
        table = _table(circuit, literal, inputs)
        free = _free_rows(circuit, formula, y, functions, inputs) if formula and len(inputs) <= _MOST_TABULATED else 0
        expression = expressions.shortest(table & ~free, table | free, len(inputs))
        if expressions.size(expression) <= max(_LONGEST_FORMULA, len(circuit.cone([literal]))):
            literal = expressions.build(expression, circuit, inputs)
        if expressions.size(expression) <= _LONGEST_FORMULA:
            short = expressions.spell(expression, [pretty(prefix.names[x]) for x in inputs])
    elif len(circuit.cone([literal])) <= 10 * _MOST_DRAWN_GATES:
        literal = Sweeper(circuit, 20).sweep([literal])[0]
    inputs, gates = sorted(circuit.support([literal])), len(circuit.cone([literal], {TRUE: None}))
    if gates <= _MOST_DRAWN_GATES:
        text = write_dqbf(normalize_to_nnf(Prenex(Prefix(prefix.names, mask_of(inputs)), circuit, literal)))
    bits = ""
    if len(inputs) <= _MOST_TABULATED:
        bits = f"{_table(circuit, literal, inputs[::-1]):0{1 << len(inputs)}b}"[::-1]
    names = tuple(prefix.names[x] for x in inputs)
    return literal, Function(prefix.names[y], names, gates, short, bits, text)


def _table(circuit: Circuit, literal: Literal, inputs: list[Variable]) -> int:
    everything = (1 << (1 << len(inputs))) - 1
    table = dict(zip(inputs, expressions.columns(len(inputs)), strict=True))
    for gate in circuit.cone([literal]):
        table[gate] = everything
        for x in circuit.inputs[gate]:
            table[gate] &= table[x] if x > 0 else ~table[-x]
    return table[literal] if literal > 0 else everything ^ table[-literal]


def _free_rows(
    circuit: Circuit, formula: Prenex, y: Variable, functions: dict[Variable, Literal], inputs: list[Variable]
) -> int:
    with new_solver("glucose4") as solver:
        encoder = Encoder(circuit, solver.add_clause)
        encoder.require(-circuit.transfer(formula.circuit, [formula.root], {**functions, y: -functions[y]})[0])
        literals, free = encoder.literals(inputs), 0
        for row in range(1 << len(inputs)):
            solver.conf_budget(_CONFLICTS_FOR_A_ROW)
            free |= (solver.solve_limited([x if row >> i & 1 else -x for i, x in enumerate(literals)]) is False) << row
        return free
