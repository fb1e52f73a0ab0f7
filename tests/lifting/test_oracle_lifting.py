"""Any solution of the simplified formula lifts to functions that the oracle's own matrix accepts."""

from argparse import ArgumentParser
from itertools import product
from random import Random

import oracle
from generators import black_boxes, circuits, cnfs, non_prenex, qbfs, with_premises
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.solvers import Solver

from dqviz.cli import simplify
from dqviz.formats.aiger import aiger_of, read_aiger, write_aiger
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import Circuit
from dqviz.formula.unfolding import as_prenex
from dqviz.lifting.lift import lift

FLAGS = [
    [],
    ["--stage", "eliminate"],
    ["--stage", "eliminate", "--no-preprocess"],
    ["--stage", "eliminate", "--no-preprocess", "--set", "budgets=off"],
    ["--stage", "eliminate", "--no-preprocess", "--set", "bdd_nodes=4"],
    ["--stage", "eliminate", "--no-preprocess", "--set", "on_functions=off"],
    ["--stage", "eliminate", "--no-preprocess", "--set", "localization=off"],
    ["--stage", "eliminate", "--keep-outermost"],
    ["--stage", "preprocess"],
    ["--stage", "gates"],
    ["--stage", "localize", "--no-preprocess"],
    *(["--step", str(step), "--no-preprocess"] for step in (6, 10, 15)),
]
FORMATS = [
    ["--format", "dqdimacs"],
    ["--format", "dqcir"],
    ["--format", "dqbf"],
    ["--format", "dqdimacs", "--renumber"],
]
PARSER = ArgumentParser()
simplify.add_arguments(PARSER)


def matrix_of(formula):
    if hasattr(formula, "clauses"):
        return oracle.clause_matrix(formula.clauses)
    return oracle.gate_matrix({gate: ("and", inputs) for gate, inputs in formula.circuit.inputs.items()}, formula.root)


def rows_of(prefix):
    universals = oracle.bits(prefix.universals)
    return [dict(zip(universals, signs, strict=True)) for signs in product((1, -1), repeat=len(universals))]


def any_solution(formula, random):
    """As tables, with random values wherever there is a choice."""
    expansion, prefix, circuit = oracle.Expansion(), formula.prefix, Circuit()
    for row in rows_of(prefix):
        for y, mask in prefix.dependencies.items():
            row[y] = expansion.row(y, *(x * row[x] for x in oracle.bits(mask)))
        expansion.clauses.append([matrix_of(formula)(expansion, row)])
    with Solver(name="minisat22", bootstrap_with=expansion.clauses) as solver:
        solver.set_phases([cell * random.choice((1, -1)) for cell in expansion.rows.values()])
        assert solver.solve(), "the simplified formula is false"
        model = set(solver.get_model())
    cubes = {y: [] for y in prefix.dependencies}
    for (y, *cube), cell in expansion.rows.items():
        if cell in model:
            cubes[y].append(circuit.conjoin(cube))
    functions = {y: circuit.disjoin(listed) for y, listed in cubes.items()}
    return write_aiger(aiger_of(circuit, oracle.bits(prefix.universals), functions, prefix.names))


def assert_solves(formula, aiger):
    prefix, tables = formula.prefix, {}
    for row in rows_of(prefix):
        value = {0: -1, **{port.code: row[prefix.names.index(port.name)] for port in aiger.inputs}}
        for gate, operands in aiger.gates.items():
            value[gate] = min(-value[code - 1] if code % 2 else value[code] for code in operands)
        for port in aiger.outputs:
            y = prefix.names.index(port.name)
            row[y] = -value[port.code - 1] if port.code % 2 else value[port.code]
            assert tables.setdefault((y, *(row[x] for x in oracle.bits(prefix.dependencies[y]))), row[y]) == row[y]
        assert matrix_of(formula)(oracle.Expansion(), row) == 1


def lifts(folder, case, flags, seed):
    formula = as_prenex(case.read())
    assume(case.truth and formula.prefix.universals.bit_count() <= 6)
    file, out, stored = (folder / name for name in ("in", "out", "map"))
    file.write_text(case.text)
    assert simplify.run(PARSER.parse_args([str(file), "-o", str(out), "--map", str(stored), *flags])) == 0
    certificate = any_solution(as_prenex(read_source(Source.load(out)).formula), Random(seed))
    lifted = lift(Source.load(stored), Source("certificate", certificate))
    assert_solves(formula, read_aiger(Source("lifted", lifted.functions.encode())))


@settings(max_examples=settings().max_examples // 2)
@given(
    case=st.one_of(circuits, with_premises, black_boxes, cnfs, non_prenex),
    flags=st.sampled_from(FLAGS),
    written=st.sampled_from(FORMATS),
    seed=st.integers(0, 99),
)
def test_lifted_functions_solve_the_input(tmp_path, case, flags, written, seed):
    assume(not ("--renumber" in written and "--keep-outermost" in flags))
    lifts(tmp_path, case, flags + written, seed)


@settings(max_examples=settings().max_examples // 10)
@given(
    case=qbfs,
    flags=st.sampled_from(FLAGS[:3]),
    written=st.sampled_from([["qdimacs"], ["qcir"], ["qdimacs", "--renumber"]]),
)
def test_lifted_functions_solve_a_qbf_that_stayed_one(tmp_path, case, flags, written):
    lifts(tmp_path, case, [*flags, "--format", *written], 0)
