"""Splits off the plays of a game in which the universal player gives up.

A specification says "if the inputs keep these assumptions, then the controls keep those
guarantees", and a bit of the state remembers a broken assumption for good. That bit's
next value reads every assumption, and would multiply the size of each BDD that it is
composed into. Among the plays that concede nothing, it is a constant.
"""

from dataclasses import replace

from dqviz.backends.sat import Prover
from dqviz.engines.game import Game, Move
from dqviz.engines.twins import signed
from dqviz.formula.bits import is_subset, mask_of
from dqviz.formula.circuit import FALSE, TRUE


def with_concessions(game: Game) -> Game:
    circuit, w = game.circuit, abs(game.region)
    inside, outside = {w: signed(game.region, TRUE)}, {w: signed(game.region, FALSE)}
    demanded = circuit.transfer(circuit, [game.constraint], inside)[0]
    uncontrolled = game.state | game.turns[0].inputs
    excuses = [x for x in circuit.disjuncts(demanded) if is_subset(mask_of(circuit.support([x])), uncontrolled)]
    if not excuses:
        return game
    excused, prover = circuit.disjoin(excuses), Prover(circuit)
    conceded = circuit.conjoin((game.region, excused))
    values = [sign * value for move in game.moves for value in move.following.values() for sign in (1, -1)]
    fixed = prover.implied(conceded, values)
    trap = [
        signed(sign, bit)
        for bit in game.twin.arguments
        for sign in (1, -1)
        if all(sign * move.following[bit] in fixed for move in game.moves)
    ]
    # Every concession leads into the trap. If it concedes for ever too, no round takes it from the region.
    if not prover.refutes(-excused, *trap):
        return game
    unexcused = {abs(x): signed(x, FALSE) for x in excuses}

    def simplified(move: Move) -> Move:
        if not prover.refutes(move.condition, -game.region):
            return move
        following = circuit.transfer(circuit, circuit.transfer(circuit, move.following.values(), inside), unexcused)
        return Move(move.condition, dict(zip(move.following, following, strict=True)))

    constraint = circuit.ite(
        game.region,
        circuit.transfer(circuit, [demanded], unexcused)[0],
        circuit.transfer(circuit, [game.constraint], outside)[0],
    )
    return replace(game, constraint=constraint, moves=list(map(simplified, game.moves)), conceded=conceded)
