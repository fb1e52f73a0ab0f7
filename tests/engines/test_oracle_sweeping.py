"""Sweeping, and the engine that checks its candidates with it, against the oracle."""

from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from generators import black_boxes, formulas, with_premises
from hypothesis import given
from hypothesis import strategies as st
from solving import solve_and_certify

from dqviz.engines.instantiation.engine import solve_by_instantiation
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.pec import partial_adder
from dqviz.options import Options
from dqviz.pipeline.portfolio import choose_engines
from dqviz.preprocess import patterns, sweeping


def few_patterns():
    """So that simulation often errs, as it does on large circuits."""
    return patch.multiple(patterns, _FAIR_LANES=2, _SKEWS=(), _NEIGHBOURS=2)


def truth_table(circuit, literal, variables):
    rows = product((TRUE, -TRUE), repeat=variables)
    return [Circuit().transfer(circuit, [literal], dict(enumerate(row, 1)))[0] == TRUE for row in rows]


@given(st.integers(0, 2**32), st.sampled_from([0, 3, 30]), st.sampled_from([0, 8]))
def test_sweeping_keeps_every_function(seed, cut_gates, thrift):
    random, circuit, literals = Random(seed), Circuit(), [1, 2, 3, 4]
    for _ in range(25):
        operands = [random.choice((1, -1)) * x for x in random.sample(literals, random.choice((2, 2, 3)))]
        literals.append(circuit.conjoin(operands) if random.random() < 0.7 else circuit.xor(*operands[:2]))
    limits = {"_CUT_GATES": cut_gates, "_GATES_SOLVED_FOR_ONE_SIMULATED": thrift, "_CALLS_FOR_A_SOLVER": 3}
    with few_patterns(), patch.multiple(sweeping, _SMALL_SOLVER=0, **limits):
        sweeper, (*_, first, second) = sweeping.Sweeper(circuit), literals
        tables = [truth_table(circuit, x, 4) for x in (first, second)]
        assert [truth_table(circuit, x, 4) for x in sweeper.sweep([first, second])] == tables
        assert bool(sweeper.satisfying_lanes(second)) == any(tables[1])
        assert sweeper.are_equivalent(first, second) == (tables[0] == tables[1])


@given(black_boxes | with_premises | formulas, st.booleans())
def test_the_engine_keeps_the_verdict(case, preprocess):
    with few_patterns():
        solve_and_certify(case, "sweeping", Options(preprocess=preprocess))


@pytest.mark.parametrize("faulty", [False, True])
def test_simulation_leaves_few_counterexamples_on_a_large_design(faulty):
    formula, actions = partial_adder(128, 12, faulty=faulty), []
    assert choose_engines(formula, Options())[0].name == "sweeping"
    assert solve_by_instantiation(formula, Options(), actions.append, sweeping=True).verdict is not faulty
    assert len(actions) <= 4
