from dqviz.formula.bits import above, all_rows, has, including, input_columns, mask_of, members, up_to, without
from dqviz.formula.circuit import Circuit
from dqviz.formula.walks import children_first, reachable


def test_masks_behave_as_sets():
    variables = {1, 3, 70}
    mask = mask_of(variables)
    for v in (1, 2, 3, 70, 71):
        assert has(mask, v) is (v in variables)
        assert set(members(including(mask, v))) == variables | {v}
        assert set(members(without(mask, v))) == variables - {v}
        assert set(members(above(mask, v))) == {w for w in variables if w > v}
    assert members(up_to(3)) == [1, 2, 3]


def test_truth_tables_of_inputs():
    assert input_columns(2) == [0b1010, 0b1100]
    assert all_rows(2) == 0b1111


def test_supports_of_a_cone():
    circuit = Circuit()
    inner = circuit.conjoin([1, -2])
    outer = circuit.disjoin([inner, 3])
    circuit.conjoin([inner, 4])
    found = {node: members(mask) for node, mask in circuit.supports([outer]).items()}
    assert found == {1: [1], 2: [2], 3: [3], inner: [1, 2], -outer: [1, 2, 3]}


def test_walks_meet_a_shared_node_once():
    children = {1: [2, 3], 2: [4], 3: [4], 4: [], 5: [1]}
    assert children_first([1], children.get) == [4, 2, 3, 1]
    assert reachable([2, 3], children.get) == {2, 3, 4}
