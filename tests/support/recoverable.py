"""Small designs and games, for encoding and recovering."""

from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.circuit import Circuit
from dqviz.problems.building import DesignBuilder, add_latches
from dqviz.problems.design import Design, Output
from dqviz.problems.game import SafetyGame
from dqviz.recovery.recover import recover

# The first box sees 1 ∧ 2, the second sees 2 and the first, and must give 1 ∨ 2.
TWO_BOXES = """#QCIR-14
forall(1, 2, 3, 4)
depend(5, 3)
depend(6, 2, 4)
output(12)
7 = and(1, 2)
8 = xor(3, 7)
9 = xor(4, 5)
10 = or(1, 2)
11 = xor(6, 10)
12 = or(8, 9, -11)
"""


def recovered(text):
    return recover(read_source(Source("formula", text.encode())))


def logic(random, circuit: Circuit, signals, gates):
    """`signals`, and so many new gates over them."""
    signals = list(signals)
    for _ in range(gates):
        a, b, c = (random.choice(signals) * random.choice((1, -1)) for _ in range(3))
        gate = random.choice([circuit.conjoin((a, b)), circuit.xor(a, b), circuit.ite(a, b, c)])
        if circuit.support([gate]):
            signals.append(gate)
    return signals


def random_design(random, inputs=3, boxes=2, gates=4):
    """Boxes feed each other, and now and then share a model. Most outputs are right if each box is an XOR."""
    design = Design()
    builder, circuit = DesignBuilder(design), design.circuit
    signals = [builder.add_input(f"i{number}") for number in range(inputs)]
    wanted = logic(random, circuit, signals, 3 * gates)[inputs:]
    filling = {}
    for number in range(boxes):
        signals = logic(random, circuit, signals, gates)
        pins = [(f"pin{number}{pin}", signal) for pin, signal in enumerate(random.sample(signals, 2))]
        box = builder.add_box(f"u{number}", random.choice(["shared", f"own{number}"]), pins, [f"y{number}"])
        signals += box.outputs
        driven = random.choice([box.outputs[0], circuit.disjoin((box.outputs[0], random.choice(signals)))])
        filling[box.outputs[0]] = circuit.transfer(circuit, [circuit.xor(*design.signals_seen(box))], filling)[0]
        filled = circuit.transfer(circuit, [driven], filling)[0]
        design.outputs.append(Output(f"o{number}", driven, random.choice([filled, filled, random.choice(wanted)])))
    return design


def random_game(random, latches=2, gates=6):
    states = list(range(4, 4 + latches))
    game = SafetyGame(["", "i", "j", "c", *(f"s{state}" for state in states)], inputs=[1, 2], controls=[3])
    signals = logic(random, game.circuit, [1, 2, 3, *states], gates)
    game.error = game.circuit.conjoin(random.sample(signals, 2))
    add_latches(game, [(state, random.choice([False, True]), random.choice(signals)) for state in states])
    return game
