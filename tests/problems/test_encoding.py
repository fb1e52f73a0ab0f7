from oracle import truth

from dqviz.engines.game import find_game
from dqviz.engines.twins import find_twins
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.problems.building import DesignBuilder, add_latches
from dqviz.problems.design import Design, Output
from dqviz.problems.encoding import encode
from dqviz.problems.game import SafetyGame


def used_twice(first_pins, second_pins, wanted):
    """Two instances of one model over the inputs 1, 2 and 3, each driving an output."""
    design = Design()
    builder = DesignBuilder(design)
    for name in "abc":
        builder.add_input(name)
    for index, pins in enumerate((first_pins, second_pins)):
        box = builder.add_box(f"u{index}", "part", [("pin", signal) for signal in pins], [f"y{index}"])
        design.outputs.append(Output(f"y{index}", box.outputs[0], wanted(design.circuit)[index]))
    return design


def test_a_module_used_twice_is_one_function():
    assert truth(encode(used_twice([1, 2], [2, 1], lambda _: (1, 2))))
    assert not truth(encode(used_twice([1, 2], [2, 1], lambda _: (1, 1))))
    assert not truth(encode(used_twice([1, 2], [2, 3], lambda _: (1, 3))))


def test_pins_on_one_signal_and_constant_pins_tie_only_their_own_rows():
    assert truth(encode(used_twice([1, 1], [2, 3], lambda c: (1, c.conjoin((2, 3))))))
    assert not truth(encode(used_twice([1, 1], [2, 3], lambda c: (1, c.xor(2, 3)))))
    assert truth(encode(used_twice([1, TRUE], [2, FALSE], lambda _: (1, -2))))
    assert not truth(encode(used_twice([1, TRUE], [2, TRUE], lambda _: (1, -2))))


def test_the_solver_finds_the_twins():
    assert len(find_twins(encode(used_twice([1, 2], [2, 3], lambda _: (1, 2))))) == 1


def test_a_wire_has_the_name_of_its_signal():
    design = Design()
    builder = DesignBuilder(design)
    a, b = builder.add_input("a"), builder.add_input("b")
    first = builder.add_box("", "first", [("both", design.circuit.conjoin((a, b)))], ["y"])
    builder.add_box("", "second", [("a", a), ("y", first.outputs[0])], ["z"])
    roles = {design.names[variable]: role for variable, role in design.roles().items()}
    assert roles == {"a": "input", "b": "input", "both": "wire", "y": "box", "y'": "wire", "z": "box"}


def delay(initial):
    """The latch takes input ⊕ control, and must stay 0."""
    game = SafetyGame(["", "i", "c", "s"], inputs=[1], controls=[2], error=3)
    add_latches(game, [(3, initial, game.circuit.xor(1, 2))])
    return game


def test_a_game_is_won_only_from_safe_initial_states():
    assert [truth(encode(delay(initial))) for initial in (False, True, None)] == [True, False, False]


def test_the_solver_finds_the_game():
    assert find_game(encode(delay(initial=False)))
