"""The formula that is true if a design can be completed, or a game can be won.

Designs follow Gitina et al., "Equivalence Checking of Partial Designs Using Dependency Quantified
Boolean Formulae" (2013). Games follow Bloem, Könighofer and Seidl, "SAT-Based Synthesis Methods
for Safety Specs" (2014).
"""

from collections.abc import Sequence
from typing import TypeAlias

from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import FALSE, TRUE, Circuit, is_gate
from dqviz.formula.prefix import Prefix
from dqviz.formula.prenex import Origin, Prenex
from dqviz.formula.types import Literal
from dqviz.problems.design import Box, Design
from dqviz.problems.game import SafetyGame

Problem: TypeAlias = Design | SafetyGame


def encode(problem: Problem) -> Prenex:
    """The formula has the problem's variables, and shares its circuit."""
    return _encode_design(problem) if isinstance(problem, Design) else _encode_game(problem)


def _encode_design(design: Design) -> Prenex:
    """Some wire differs from its signal, or all outputs agree. And boxes of one model are twins."""
    circuit = design.circuit
    prefix = Prefix(list(design.names), mask_of([*design.inputs, *design.wires]))
    first_of_model: dict[str, Box] = {}
    twins = []
    for box in design.boxes:
        prefix.dependencies.update(dict.fromkeys(box.outputs, mask_of(box.sees)))
        first = first_of_model.setdefault(box.model, box)
        if box.model and first is not box:
            same_pins = _equal(circuit, first.sees, box.sees)
            for pair in zip(first.outputs, box.outputs, strict=True):
                twins.append(circuit.disjoin((-same_pins, -circuit.xor(*pair))))
    failed_premises = [circuit.xor(wire, signal) for wire, signal in design.wires.items()]
    agree = circuit.conjoin([-circuit.xor(output.design, output.specification) for output in design.outputs])
    root = circuit.conjoin([circuit.disjoin([*failed_premises, agree]), *twins])
    origins = {
        abs(signal): Origin(name)
        for name, signal in reversed(design.signals.items())
        if is_gate(signal) and signal not in (TRUE, FALSE)
    }
    return Prenex(prefix, circuit, root, origins)


def _encode_game(game: SafetyGame) -> Prenex:
    """The winning states hold the initial ones, and the controls avoid the error and stay among them."""
    circuit = game.circuit
    states = [latch.state for latch in game.latches]
    next_states = [latch.next_state for latch in game.latches]
    prefix = Prefix(list(game.names), mask_of([*game.inputs, *states, *next_states]))
    prefix.dependencies = dict.fromkeys(game.controls, mask_of([*game.inputs, *states]))
    if not game.latches:
        return Prenex(prefix, circuit, -game.error)
    winning, winning_next = game.winning
    prefix.dependencies[winning] = mask_of(states)
    prefix.dependencies[winning_next] = mask_of(next_states)
    reset = [latch for latch in game.latches if latch.initial is not None]
    initial = circuit.conjoin([latch.state if latch.initial else -latch.state for latch in reset])
    step = _equal(circuit, next_states, [latch.next for latch in game.latches])
    conjuncts = [
        circuit.disjoin((-initial, winning)),
        circuit.disjoin((-winning, -game.error)),
        circuit.disjoin((-winning, -step, winning_next)),
        circuit.disjoin((-_equal(circuit, states, next_states), -circuit.xor(winning, winning_next))),
    ]
    return Prenex(prefix, circuit, circuit.conjoin(conjuncts))


def _equal(circuit: Circuit, left: Sequence[Literal], right: Sequence[Literal]) -> Literal:
    return circuit.conjoin([-circuit.xor(x, z) for x, z in zip(left, right, strict=True)])
