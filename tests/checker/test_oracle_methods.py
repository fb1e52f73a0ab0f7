"""The checker's BDDs, and its sweeping, refute exactly what has no model."""

from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dqviz.backends.bdd import back_end
from dqviz.checker import diagrams, sweeping
from dqviz.checker.logic import ONE, Logic

needs_cudd = pytest.mark.skipif(back_end("auto") != "cudd", reason="the checker uses no other BDDs")


def random_conjunction(logic, random):
    """With multiplexers, and inputs equated with gates that may read them."""
    inputs = [logic.variable() for _ in range(5)]
    nodes = list(inputs)

    def literal(among=nodes):
        return random.choice(among) * random.choice((1, -1))

    for _ in range(random.randint(1, 10)):
        condition = literal()
        choice = [-logic.all_of((condition, literal())), -logic.all_of((-condition, literal()))]
        nodes.append(abs(logic.all_of(random.choice((choice, [literal(), literal()])))))
    equalities = [logic.equal(literal(inputs), literal()) for _ in range(random.randint(0, 4))]
    root = logic.all_of([*equalities, *(literal() for _ in range(random.randint(1, 2)))])
    return inputs, root, set(random.sample(nodes, 4))


def has_model(logic, inputs, root):
    def value(literal, values):
        node = abs(literal)
        true = values[node] if node in values else all(value(operand, values) for operand in logic.operands[node])
        return true == (literal > 0)

    rows = product((False, True), repeat=len(inputs))
    return any(value(root, {ONE: True, **dict(zip(inputs, row, strict=True))}) for row in rows)


@given(st.randoms(use_true_random=True), st.sampled_from([0, 2, 30]), st.sampled_from([0, 8]))
def test_sweeping_refutes_exactly_what_has_no_model(random, cut_gates, thrift):
    logic = Logic()
    inputs, root, _ = random_conjunction(logic, random)
    rare = {"_FAIR_LANES": 1, "_SKEWS": (), "_LANES_FOR_AN_EXAMPLE": 1}  # So that simulation often errs.
    with patch.multiple(
        sweeping, _CUT_GATES=cut_gates, _SOLVED_FOR_ONE_SIMULATED=thrift, _CALLS_FOR_A_SOLVER=3, **rare
    ):
        assert sweeping.refuted_by_sweeping(logic, root) != has_model(logic, inputs, root)


@needs_cudd
@given(st.randoms(use_true_random=True))
def test_bdds_refute_exactly_what_has_no_model(random):
    logic = Logic()
    inputs, root, functions = random_conjunction(logic, random)
    with patch.object(diagrams, "_LEAST_SHARE", 0):
        assert diagrams.refuted_by_bdds(logic, root, functions, 60) != has_model(logic, inputs, root)


@needs_cudd
def test_bdds_that_run_out_of_time_refute_nothing():
    logic = Logic()
    x, y = logic.variable(), logic.variable()
    contradiction = logic.all_of((logic.all_of((x, y)), -x))
    with patch.object(diagrams, "_LEAST_SHARE", 0):
        assert not diagrams.refuted_by_bdds(logic, contradiction, set(), -1)
