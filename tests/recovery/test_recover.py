from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.names import label_of
from dqviz.recovery.recover import recover

HALF_ADDER = """#QCIR-14
forall(1, 2, 3)
depend(4, 3)
output(9)
5 = and(1, 2)
6 = xor(3, 5)
7 = or(1, 2)
8 = xor(4, 7)
9 = or(6, -8)
"""


def recovered(text):
    return recover(read_source(Source("formula", text.encode())))


def test_a_circuit_gets_roles_and_names():
    found = recovered(HALF_ADDER)
    assert found.kind == "circuit"
    assert {label_of(found.names[v]): role for v, role in found.roles.items()} == {
        "in 1": "input",
        "in 2": "input",
        "wire 1": "wire",
        "box 1.out 1": "box",
    }
    assert found.names[1:] == ["1", "2", "3", "4"]


def test_plain_clauses_are_neither_kind():
    found = recovered("p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 3 4 0\n-2 -3 4 0\n")
    assert (found.kind, found.problem, found.roles) == ("other", None, {})
