from random import Random

import pytest
from recoverable import TWO_BOXES, recovered

from dqviz.formula.bits import mask_of
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Cnf
from dqviz.recovery.recover import recover_formula


def test_a_box_comes_after_the_one_that_feeds_it():
    design = recovered(TWO_BOXES).problem
    assert [box.outputs for box in design.boxes] == [[5], [6]]
    assert design.signals_seen(design.boxes[1]) == [2, 5]
    assert [abs(output.design) for output in design.outputs] == [6]


def test_an_output_that_is_always_wrong_is_not_folded_away():
    clauses = [
        "-5 1 0\n-5 2 0\n5 -1 -2 0\n-6 1 0\n-6 2 0\n6 -1 -2 0",  # The same gate in design and specification.
        "-7 5 6 0\n-7 -5 -6 0\n7 -5 6 0\n7 5 -6 0",  # It is demanded to differ.
        "-4 3 2 0\n-4 -3 -2 0\n4 -3 2 0\n4 3 -2 0",
        "-8 7 0\n-8 -4 0\n8 -7 4 0\n8 0\n",
    ]
    design = recovered("p cnf 8 18\na 1 2 0\nd 3 1 0\ne 4 5 6 7 8 0\n" + "\n".join(clauses)).problem
    assert sorted(output.design == -output.specification for output in design.outputs) == [False, True]


def test_a_game_without_latches_shows_by_its_winning_states():
    found = recovered("#QCIR-14\nexists(w, v)\nforall(i)\nexists(c)\noutput(o)\ne = xor(i, c)\no = and(w, v, -e)\n")
    assert {found.names[v]: role for v, role in found.roles.items()} == {
        "w": "winning",
        "v": "winning",
        "i": "input",
        "c": "control",
    }


def test_a_game_whose_control_does_not_see_an_input_is_another_kind():
    matrix = "(s | w) & (~w | ~(c ^ i)) & (~w | (t ^ i) | v) & ((s ^ t) | ~(w ^ v))"
    assert recovered(f"forall i s t: exists c(s, i) w(s) v(t): {matrix}").kind == "game"
    assert recovered(f"forall i s t: exists c(s) w(s) v(t): {matrix}").kind == "other"


@pytest.mark.parametrize("seed", range(20))
def test_random_clauses_are_neither_kind(seed):
    random = Random(seed)
    dependencies = {y: mask_of(random.sample(range(1, 7), 3)) for y in range(7, 13)}
    prefix = Prefix(["", *map(str, range(1, 13))], mask_of(range(1, 7)), dependencies)
    clauses = [tuple(x * random.choice((1, -1)) for x in random.sample(range(1, 13), 3)) for _ in range(5 + seed)]
    found = recover_formula(Cnf(prefix, clauses))
    assert (found.kind, found.problem, found.roles) == ("other", None, {})


def test_premises_may_be_repeated_for_each_output_and_named_outputs_keep_their_names():
    gates = "g = and(a, b)\np = xor(z, g)\ne = xor(sum, a)\nf = xor(carry, g)\n"
    gates += "l = or(p, -e)\nr = or(p, -f)\no = and(l, r)"
    design = recovered(f"#QCIR-14\nforall(a, b, z)\ndepend(sum, a)\ndepend(carry, z)\noutput(o)\n{gates}\n").problem
    assert [design.names[wire] for wire in design.wires] == ["z"]
    assert [(output.name, design.names[output.design]) for output in design.outputs] == [("sum",) * 2, ("carry",) * 2]
