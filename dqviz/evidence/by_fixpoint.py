"""Refutes a lost safety game, with one lemma for each round: the twin is false on these states.

A lemma follows from one play, in which the universal player answers the controls so as to
break the constraint or to reach a state of an earlier lemma. Whole regions would be too
hard to check, so the lemmas hold only what those plays reach from one stuck state.
"""

from typing import NamedTuple

from dqviz.backends.bdd import Bdd, Manager
from dqviz.engines.fixpoint import Arena
from dqviz.engines.game import Game
from dqviz.engines.twins import signed
from dqviz.evidence.derivation import MATRIX, Derivation, Premise
from dqviz.formats.certificates import Refutation
from dqviz.formula.bits import above, has, mask_of, members, only
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Literal, Variable
from dqviz.options import Options


class _Attack(NamedTuple):
    states: Bdd
    answers: dict[Variable, Bdd]  # For the inputs that matter, in the order of the play.


def refute_game(game: Game, prefix: Prefix, options: Options) -> Refutation:
    arena = Arena(game, options)
    stuck, attacks = _attacks(arena)
    derivation, twin, w = Derivation(prefix), game.twin, abs(game.region)
    circuit, lost = derivation.circuit, FALSE
    original = signed(twin.original, derivation.applied(w, twin.arguments))
    agreeing = derivation.claim(
        -circuit.xor(derivation.applied(twin.copy, {}), original), [Premise(MATRIX, twin.arguments)]
    )
    last: int | None = None
    for attack in attacks:
        state = stuck if attack is attacks[-1] else {}
        universals, image = dict(state), {**state, w: derivation.applied(w, state)}
        for turn in game.turns:
            for x in (x for x in attack.answers if has(turn.inputs, x)):
                universals[x] = image[x] = _literal(arena.manager, attack.answers[x], circuit, image)
            image.update((control, derivation.applied(control, universals)) for control in members(turn.controls))
        # A move fixes the next state, which the constraint may need otherwise.
        apart = not game.moves or set(map(abs, twin.arguments.values())) & set(game.circuit.support([game.constraint]))
        premises = [Premise(MATRIX, universals)] if apart else []
        if last:
            premises.append(Premise(last, state))
        for move in game.moves:
            following = dict(
                zip(move.following, circuit.transfer(game.circuit, move.following.values(), dict(image)), strict=True)
            )
            for_copy = {abs(z): signed(z, following[bit]) for bit, z in twin.arguments.items()}
            premises.append(Premise(MATRIX, universals | for_copy))
            premises += [Premise(agreeing, for_copy), Premise(last, following)] if last else []
        lost = circuit.disjoin((lost, _literal(arena.manager, attack.states, circuit, {})))
        inside = signed(game.region, image[w])
        last = derivation.claim(FALSE if attack is attacks[-1] else -circuit.conjoin((inside, lost)), premises)
    return derivation.refutation()


def _attacks(arena: Arena) -> tuple[dict[Variable, Literal], list[_Attack]]:
    """A state that can be neither inside nor outside, and the attacks that it takes to show so, its own last."""
    game, manager, rounds = arena.game, arena.manager, list(arena.rounds())
    if rounds[-1].stuck == manager.false:
        raise AssertionError("the search for a refutation found the game won")
    stuck, start = dict[Variable, Literal](), rounds[-1].stuck
    for bit in game.twin.arguments:
        stuck[bit] = FALSE if start & ~manager.variable(bit) != manager.false else TRUE
        start &= manager.variable(bit) if stuck[bit] == TRUE else ~manager.variable(bit)
    inside = manager.variable(abs(game.region)) if game.region > 0 else ~manager.variable(abs(game.region))
    spare = max(game.circuit.support(game.literals()) + list(game.twin.arguments)) + 1
    primed = {bit: spare + bit for bit in game.twin.arguments}
    for bit, new in primed.items():
        manager.declare_beside(new, bit)
    attacks, reached = list[_Attack](), manager.false
    while rounds:
        staying = rounds.pop().staying
        region = rounds[-1].region if rounds else manager.true
        if attacks:
            start = reached & region & inside
            reached &= ~region
        if start != manager.false:
            plays, answers = _answered(arena, staying, start)
            attacks.append(_Attack(manager.exists(only(abs(game.region)), start), answers))
            reached |= _successors(arena, plays & arena.constraint, primed) & ~region
    return stuck, attacks[::-1]


def _answered(arena: Arena, staying: Bdd, plays: Bdd) -> tuple[Bdd, dict[Variable, Bdd]]:
    """The `plays` in which the universal player answers so as to win, and those answers."""
    manager, answers = arena.manager, {}
    used = mask_of(arena.game.circuit.support(arena.game.literals()))
    for index, turn in enumerate(arena.game.turns):
        losing = plays & ~arena.good_plays(staying, index) & ~arena.conceded
        for x in members(turn.inputs & used):
            # One value for all plays keeps what they reach small, so it is taken wherever it will do.
            later = above(turn.inputs & used, x)
            low, high = (manager.exists(later, manager.cofactor(losing, x, value=value)) for value in (False, True))
            if high <= low:
                answer = manager.false
            elif low <= high:
                answer = manager.true
            else:
                answer = ~low
            answers[x] = manager.simplified(answer, plays)
            plays &= manager.variable(x).equiv(answers[x])
            losing &= plays
    return plays, answers


def _successors(arena: Arena, plays: Bdd, primed: dict[Variable, Variable]) -> Bdd:
    manager, found = arena.manager, arena.manager.false
    for move, condition in enumerate(arena.conditions):
        following = arena.following(move, arena.game.state)
        if (steps := plays & condition) != manager.false:
            bits = [manager.variable(primed[bit]).equiv(manager.simplified(f, steps)) for bit, f in following.items()]
            for bit in bits:
                steps &= bit
            found |= manager.exists(manager.support(steps) & ~mask_of(primed.values()), steps)
    return manager.substitute(found, {new: manager.variable(bit) for bit, new in primed.items()})


def _literal(manager: Manager, function: Bdd, target: Circuit, image: dict[Variable, Literal]) -> Literal:
    circuit = Circuit()
    return target.transfer(circuit, [manager.to_circuit(circuit, function, {})], dict(image))[0]
