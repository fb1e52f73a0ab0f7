"""Reads a formula as a safety game: winning states hold the initial ones, avoid the error and lead to such states."""

from itertools import product

from dqviz.backends.sat import Prover
from dqviz.engines.game import find_game
from dqviz.formula.bits import members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.problems.game import Latch, SafetyGame


def find_safety_game(formula: Prenex) -> SafetyGame | None:
    return _with_latches(formula) or _without_latches(formula)


def _with_latches(formula: Prenex) -> SafetyGame | None:
    found = find_game(formula)
    if found is None or len(found.moves) != 1 or len(found.turns) > 2:
        return None
    if any(turn.inputs for turn in found.turns[1:]):  # In a safety game, the controls see every input.
        return None
    circuit, prefix, (move,) = found.circuit, formula.prefix, found.moves
    winning = abs(found.region)
    inside = TRUE if found.region > 0 else FALSE
    safe, moving, *following = circuit.transfer(
        circuit, [found.constraint, move.condition, *move.following.values()], {winning: inside}
    )
    not_initial, moving_outside = circuit.transfer(circuit, [found.constraint, move.condition], {winning: -inside})
    prover = Prover(circuit)
    if not prover.refutes(safe, -moving) or not prover.refutes(not_initial, moving_outside):
        return None
    initial = {abs(x): x > 0 for x in circuit.conjuncts(-not_initial)}
    if not initial.keys() <= found.twin.arguments.keys():
        return None
    game = SafetyGame(list(prefix.names), circuit, error=-safe, winning=(winning, found.twin.copy))
    game.latches = [
        Latch(state, abs(next_state), initial.get(state), value)
        for (state, next_state), value in zip(found.twin.arguments.items(), following, strict=True)
    ]
    game.controls = [y for y in prefix.dependencies if y not in game.winning]
    game.inputs = members(prefix.universals & ~found.state & ~prefix.dependencies[found.twin.copy])
    return game


def _without_latches(formula: Prenex) -> SafetyGame | None:
    """Without a state, "winning" and its twin are constants that the matrix demands. Only they show the game."""
    prefix, circuit = formula.prefix, Circuit()
    classes = prefix.classes()
    if not prefix.universals or classes.keys() != {0, prefix.universals} or len(classes[0]) != 2:
        return None
    cases = (dict(zip(classes[0], values, strict=True)) for values in product((TRUE, FALSE), repeat=2))
    possible = [x for case in cases for x in circuit.transfer(formula.circuit, [formula.root], case) if x != FALSE]
    if len(possible) != 1:
        return None
    inputs, controls = members(prefix.universals), classes[prefix.universals]
    return SafetyGame(list(prefix.names), circuit, inputs, controls, error=-possible[0], winning=tuple(classes[0]))
