"""The twin finder, and the engines that share the tables of twins, against the oracle."""

from dataclasses import replace
from random import Random

import oracle
import pytest
from generators import parse
from helpers import run_dqviz
from hypothesis import given
from hypothesis import strategies as st
from solving import solve_and_certify
from twin_generators import fewer_examples, flawed_games, games, random_game, twin_formulas

from dqviz.engines.instantiation.engine import solve_by_instantiation
from dqviz.engines.twins import twins_as_written
from dqviz.formula.convert import prenex_of
from dqviz.formula.prenex import Cnf, as_circuit
from dqviz.options import Options


def twins_of(text):
    formula = parse(text)

    def name(literal):
        return "~" * (literal < 0) + formula.names[abs(literal)]

    return [
        (name(twin.copy), name(twin.original), {name(x): name(z) for x, z in twin.arguments.items()})
        for twin in twins_as_written(formula)
    ]


@fewer_examples
@given(case=games | flawed_games | twin_formulas)
def test_no_solution_tells_twins_apart(case):
    formula = case.read()
    twins = twins_as_written(formula)
    assert not {twin.copy for twin in twins} & {abs(twin.original) for twin in twins}
    formula = as_circuit(formula) if isinstance(formula, Cnf) else formula
    circuit, dependencies = formula.circuit, formula.prefix.dependencies
    for twin in twins:
        # Demand that the two differ on the row where all arguments of the original are true.
        original_row = circuit.conjoin(twin.arguments)
        copied_row = circuit.conjoin(twin.arguments.values())
        assert sum(1 << abs(z) for z in twin.arguments.values()) == dependencies[twin.copy]
        for sign in (1, -1):
            apart = [circuit.disjoin([-original_row, sign * twin.original])]
            apart.append(circuit.disjoin([-copied_row, -sign * twin.copy]))
            assert not oracle.truth(replace(formula, root=circuit.conjoin([formula.root, *apart])))


@pytest.mark.parametrize("clausal", [False, True])
def test_the_twins_of_a_scrambled_game_are_found(clausal):
    found = [len(twins_as_written(random_game(Random(seed), 3, clausal=clausal).read())) for seed in range(40)]
    assert found == [1] * 40


def test_arguments_are_matched_by_meaning():
    prefix = "forall a b p q exists w(a, b) v(p, q): "
    matched = [("v", "~w", {"a": "~q", "b": "p"})]
    assert twins_of(prefix + "(a <-> ~q) & (p <-> b) -> (w <-> ~v)") == matched
    assert twins_of(prefix + "(w | v | (a <-> q) | (p <-> ~b)) & ~(w & v & (a | q) & (~a | ~q) & (p <-> b))") == matched
    assert twins_of(prefix + "(a <-> ~q) & (p <-> b) -> (w -> v)") == []
    assert twins_of(prefix + "(a <-> ~q) & (p <-> b) & (a | b) -> (w <-> v)") == []


def test_one_premise_may_guard_several_pairs():
    found = twins_of("forall a p exists u(a) v(a) x(p) y(p): (a <-> p) -> (u <-> y) & (v <-> x)")
    assert sorted(found) == [("x", "v", {"a": "p"}), ("y", "u", {"a": "p"})]


@fewer_examples
@pytest.mark.parametrize("engine", ["instantiation", "expansion"])
@given(case=twin_formulas | games | flawed_games, preprocess=st.booleans())
def test_engines_with_shared_tables(engine, case, preprocess):
    solve_and_certify(case, engine, Options(preprocess=preprocess))


def test_a_triangle_in_a_huge_graph_takes_few_counterexamples():
    """Two colours, on a graph of 2^40 nodes in which all different nodes of even parity are neighbours."""
    left, right = ([f"{name}{i}" for i in range(40)] for name in "ab")
    same = "(" + " & ".join(f"({a} <-> {b})" for a, b in zip(left, right, strict=True)) + ")"
    prefix = f"forall {' '.join(left + right)} exists w({', '.join(left)}) v({', '.join(right)})"
    matrix = f"({same} -> (w <-> v)) & ({same} | ({' ^ '.join(left)}) | ({' ^ '.join(right)}) | (w ^ v))"
    actions = []
    assert solve_by_instantiation(prenex_of(parse(f"{prefix}: {matrix}")), Options(), actions.append).verdict is False
    assert len(actions) < 10


def test_info_lists_twins(tmp_path):
    path = tmp_path / "twins.dqbf"
    path.write_text("forall a p exists w(a) v(p): (a <-> ~p) -> (w <-> v)")
    assert "v is w with -p for a\n" in run_dqviz("info", path).stdout
