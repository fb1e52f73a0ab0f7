"""Reads a formula as a safety game: winning states hold the initial ones, avoid the error and lead to such states."""

from dqviz.backends.sat import Prover
from dqviz.engines.game import find_game
from dqviz.formula.bits import members
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.prenex import Prenex
from dqviz.problems.game import Latch, SafetyGame


def find_safety_game(formula: Prenex) -> SafetyGame | None:
    found = find_game(formula)
    if found is None or len(found.moves) != 1 or len(found.turns) > 2:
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
