"""The cone of influence: the bits of a game's state that its constraint comes to see, in however many steps."""

from dataclasses import replace

from dqviz.engines.game import Game, Move, Turn
from dqviz.engines.twins import signed
from dqviz.formula.bits import has, mask_of, members, union
from dqviz.formula.circuit import FALSE, TRUE, is_gate
from dqviz.formula.types import Variable


def _influences(game: Game) -> list[Variable]:
    """Depth first, and the nearest step first."""
    found = {abs(game.region): None}
    roots = game.where_region_is(TRUE, [game.constraint, *(move.condition for move in game.moves)])
    while roots:
        new = [v for v in game.circuit.support(roots) if v not in found]
        found |= dict.fromkeys(new)
        roots = [move.following[v] for v in new for move in game.moves if v in move.following]
    return list(found)


def depth_first_order(game: Game) -> list[Variable]:
    """A first BDD order for automata, which have no slices to cluster."""
    played = union(turn.inputs | turn.controls for turn in game.turns)
    others = [*game.circuit.support(game.literals()), *members(game.state | played)]
    return list(dict.fromkeys([*_influences(game), *others]))


def without_idle_bits(game: Game) -> Game:
    """The same winner and Skolem functions. `game` must be plain. Its start may fix idle bits, but not tie them."""
    circuit, (move,), used = game.circuit, game.moves, mask_of(_influences(game))
    idle, start = game.state & ~used, circuit.conjuncts(game.initial())
    if mask_of(circuit.support(filter(is_gate, start))) & idle:
        return game
    values = dict.fromkeys(members(idle), FALSE) | {
        abs(x): signed(x, TRUE) for x in start if not is_gate(x) and has(idle, abs(x))
    }
    constraint, condition = circuit.transfer(circuit, [game.constraint, move.condition], values)
    return replace(
        game,
        twin=game.twin._replace(arguments={bit: z for bit, z in game.twin.arguments.items() if has(used, bit)}),
        turns=[Turn(inputs & used, controls & used) for inputs, controls in game.turns],
        constraint=constraint,
        moves=[Move(condition, {bit: value for bit, value in move.following.items() if has(used, bit)})],
    )
