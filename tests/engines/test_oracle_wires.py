"""Instantiation with definitions in the place of wires, and its refutations, against the oracle."""

from unittest.mock import patch

import oracle
import pytest
from generators import Case, black_boxes, parse, with_premises
from hypothesis import assume, given
from hypothesis import strategies as st
from solving import mutated, proves, solve_and_certify

from dqviz.engines.instantiation import cells
from dqviz.engines.instantiation.engine import solve_by_instantiation
from dqviz.engines.instantiation.wires import find_wires
from dqviz.evidence.by_instantiation import refute_wired
from dqviz.formats.certificates import write_refutation
from dqviz.formula.unfolding import as_prenex
from dqviz.options import Options

widths = st.sampled_from([0, 2, 4])  # Small formulas have only small tables, which would never be open.


@given(black_boxes | with_premises, widths, st.booleans(), st.booleans())
def test_wires_keep_the_verdict(case, width, generalize, preprocess):
    with patch.object(cells, "_WIDEST_MULTIPLEXER", width):
        solve_and_certify(case, "instantiation", Options(preprocess=preprocess, generalize=generalize))


@given(black_boxes, widths, st.randoms(use_true_random=True))
def test_a_refutation_with_wires_holds_only_for_a_false_formula(case, width, random):
    assume(not case.truth)
    formula = as_prenex(case.read())
    with patch.object(cells, "_WIDEST_MULTIPLEXER", width):
        text = write_refutation(refute_wired(formula, find_wires(formula), Options()))
    assert proves(case.read(), text) is False
    for _ in range(6):
        near, v = case.read(), random.choice(formula.prefix.variables())
        circuit = near.circuit
        flipped = circuit.transfer(circuit, [near.root], {v: -v})[0]
        near.root = random.choice((flipped, circuit.disjoin((near.root, flipped)), circuit.disjoin((near.root, v))))
        assert proves(near, mutated(text, random)) in (oracle.truth(near), None)


def test_one_copy_covers_every_value_of_the_wires():
    wires = range(12)
    text = (
        f"forall x {' '.join(f'z{i}' for i in wires)} exists {' '.join(f'y{i}(x)' for i in wires)} "
        f"out({', '.join(f'z{i}' for i in wires)}): {' | '.join(f'(z{i} ^ y{i})' for i in wires)} | (out & x)"
    )
    actions = []
    assert solve_by_instantiation(as_prenex(parse(text)), Options(), actions.append).verdict is False
    assert len(actions) <= 2


@pytest.mark.parametrize(("output", "verdict"), [("x", None), ("x & ~x", False)])
def test_cells_with_equal_arguments_are_equal_and_no_others(output, verdict):
    """Two copies, in which `out` has other terms for arguments. It can tell them apart only if y does."""
    case = Case(f"forall x z exists y(x) out(z): (z ^ y) | ((out <-> x) & (y <-> {output}))", None)
    text = "dqviz refutation 1\nu x\nu z\ne y\ne out\ny 1 1\ny 1 -1\ni 0 2 1 3 4\ni 0 2 -1 3 5\nl -1\n"
    assert proves(case.read(), text) is verdict
