"""Reads a formula with twins as a safety game, if it is one.

Let w′(s′) be the twin of w(s), and let no other existential see s′. Then each conjunct that
mentions w′ is a move: it calls w on the next state. A premise s′ = f usually defines that
state, and is substituted; bits that it leaves open are the universal player's last choice.
It is a game if a larger w′ never hurts, and if the other existentials see the state and
can be ordered by what else they see. They are the controls.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from dqviz.backends.sat import Prover
from dqviz.engines.twins import Twin, find_twins, inverse, signed
from dqviz.formula.bits import has, is_subset, mask_of, members, without
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prenex import Prenex
from dqviz.formula.types import Literal, Variable, VariableSet


class Move(NamedTuple):
    """Where `condition` holds, the state `following` must be in the region."""

    condition: Literal
    following: dict[Variable, Literal]  # For each bit of the state. A bit left open is a variable of s′.


class Turn(NamedTuple):
    """The universal player sets `inputs`, and the existential one answers with `controls`."""

    inputs: VariableSet
    controls: VariableSet


@dataclass
class Game:
    """The literals are in `circuit`, over the state, the turns' variables and the existential of `region`."""

    circuit: Circuit
    twin: Twin
    region: Literal  # The twin's original, signed so that the existential player wants it true in the next state.
    turns: list[Turn]  # In order. The last has no controls, and has the open bits of s′ among its inputs.
    constraint: Literal  # What must hold even if all next states are in the region.
    moves: list[Move]
    conceded: Literal = FALSE  # Where the first turn's inputs have lost already. The rest is exact only elsewhere.

    @property
    def state(self) -> VariableSet:
        return mask_of(self.twin.arguments)

    def literals(self) -> list[Literal]:
        """The concessions, the constraint, and then each move's condition and next state."""
        in_moves = [x for move in self.moves for x in (move.condition, *move.following.values())]
        return [self.conceded, self.constraint, *in_moves]

    def where_region_is(self, value: Literal, literals: list[Literal]) -> list[Literal]:
        return self.circuit.transfer(self.circuit, literals, {abs(self.region): signed(self.region, value)})

    def initial(self) -> Literal:
        """Where the constraint demands the region."""
        return -self.where_region_is(FALSE, [self.constraint])[0]

    def is_plain(self) -> bool:
        """Whether a step is inputs, controls and one next state, and only the start is in the region by force."""
        if len(self.moves) != 1 or len(self.turns) != 2 or self.turns[1].inputs:
            return False
        moves_from_outside = self.where_region_is(FALSE, [self.moves[0].condition]) != [FALSE]
        return not moves_from_outside and is_subset(mask_of(self.circuit.support([self.initial()])), self.state)


def find_game(formula: Prenex) -> Game | None:
    classes = formula.prefix.classes()
    if sum(not is_subset(small, large) for small, large in pairwise(classes)) > 2:  # Only w′ is outside the chain.
        return None
    for twin in find_twins(formula):
        for oriented in (twin, inverse(twin)):
            turns = _turns(formula, oriented)
            game = _game(formula, oriented, turns) if turns else None
            if game:
                return game
    return None


def _turns(formula: Prenex, twin: Twin) -> list[Turn] | None:
    prefix = formula.prefix
    seen, following = prefix.dependencies[abs(twin.original)], prefix.dependencies[twin.copy]
    turns = []
    for dependencies, existentials in prefix.classes().items():
        if dependencies == following and existentials == [twin.copy]:
            continue
        if dependencies & following or not is_subset(seen, dependencies):
            return None
        if controls := without(mask_of(existentials), abs(twin.original)):
            turns.append(Turn(dependencies & ~seen, controls))
        seen = dependencies
    return [*turns, Turn(prefix.universals & ~seen, 0)]


def _game(formula: Prenex, twin: Twin, turns: list[Turn]) -> Game | None:
    circuit = Circuit()
    root = circuit.transfer(formula.circuit, [formula.root], {})[0]
    prover, support = Prover(circuit), circuit.supports([root])
    same_arguments = circuit.conjoin([-circuit.xor(x, z) for x, z in twin.arguments.items()])
    twins_agree = circuit.disjoin((-same_arguments, -circuit.xor(twin.original, twin.copy)))
    constraints, moves, wanted = [], [], set()
    for conjunct in circuit.conjuncts(root):
        if not has(support[abs(conjunct)], twin.copy):
            constraints.append(conjunct)
        elif not prover.refutes(twins_agree, -conjunct):
            image, rest = _definitions(circuit, prover, support, conjunct, twin)
            low, high = (circuit.transfer(circuit, [rest], {**image, twin.copy: value})[0] for value in (FALSE, TRUE))
            if prover.refutes(low, -high):
                wanted.add(twin.original)
            elif prover.refutes(high, -low):
                wanted.add(-twin.original)
                low, high = high, low
            else:
                return None
            following = circuit.transfer(circuit, twin.arguments.values(), image)
            constraints.append(high)
            moves.append(Move(-low, dict(zip(twin.arguments, following, strict=True))))
    if len(wanted) != 1:
        return None
    game = Game(circuit, twin, wanted.pop(), [], circuit.conjoin(constraints), moves)
    occurring = mask_of(circuit.support(game.literals()))
    game.turns = [Turn(inputs & occurring, controls & occurring) for inputs, controls in turns]
    return game


def _definitions(
    circuit: Circuit, prover: Prover, support: dict[Literal, VariableSet], conjunct: Literal, twin: Twin
) -> tuple[dict[Variable, Literal], Literal]:
    """The bits of s′ that `conjunct` says nothing about unless they have a certain value, and what it says then."""
    hidden = mask_of([twin.copy, *map(abs, twin.arguments.values())])
    premises: defaultdict[VariableSet, list[Literal]] = defaultdict(list)
    for disjunct in circuit.disjuncts(conjunct):
        premises[support[abs(disjunct)] & hidden].append(disjunct)
    # Each bit's function is left as it is, or all of them would be rebuilt for every bit.
    unchanged = {node: node for node, below in support.items() if not below & hidden}
    image, rest = {}, []
    for mentioned, disjuncts in premises.items():
        excuse = circuit.disjoin(disjuncts)
        if mentioned.bit_count() == 1 and not has(mentioned, twin.copy):
            (z,) = members(mentioned)
            if_false, if_true = (
                circuit.transfer(circuit, [excuse], unchanged | {z: value})[0] for value in (FALSE, TRUE)
            )
            if prover.refutes(-if_false, -if_true):
                image[z] = if_false
                excuse = FALSE if prover.refutes(if_false, if_true) else circuit.conjoin((if_false, if_true))
        rest.append(excuse)
    return image, circuit.disjoin(rest)
