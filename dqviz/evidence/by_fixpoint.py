"""Refutes a lost safety game, with one lemma for each round: the twin is false outside that round's region.

A lemma follows from one play, in which the universal player answers the controls so as to
break the constraint or to leave the region of the round before.
"""

from dqviz.backends.bdd import Bdd
from dqviz.engines.fixpoint import Arena, Round
from dqviz.engines.game import Game
from dqviz.engines.twins import signed
from dqviz.evidence.derivation import MATRIX, Derivation, Premise
from dqviz.formats.certificates import Refutation
from dqviz.formula.bits import members
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.prefix import Prefix
from dqviz.formula.types import Literal, Variable
from dqviz.options import Options


def refute_game(game: Game, prefix: Prefix, options: Options) -> Refutation:
    return _Refuter(game, prefix, options).refutation()


class _Refuter:
    def __init__(self, game: Game, prefix: Prefix, options: Options) -> None:
        self._game, self._arena, self._derivation = game, Arena(game, options), Derivation(prefix)
        self._manager, self._w = self._arena.manager, abs(game.region)
        twin, derivation = game.twin, self._derivation
        original = signed(twin.original, derivation.applied(self._w, twin.arguments))
        agreement = -derivation.circuit.xor(derivation.applied(twin.copy, {}), original)
        self._twins_agree = derivation.claim(agreement, [Premise(MATRIX, twin.arguments)])
        self._last: int | None = None  # The lemma of the round before.

    def refutation(self) -> Refutation:
        manager, derivation = self._manager, self._derivation
        inside = manager.variable(self._w) if self._game.region > 0 else ~manager.variable(self._w)
        region = manager.true
        for each in self._arena.rounds():
            lost, region = region & ~each.region, each.region
            if each.stuck != manager.false:
                return self._finished(each)
            claim = self._literal(~inside | region, {self._w: derivation.applied(self._w, {})})
            earlier = [Premise(self._last)] if self._last else []
            self._last = derivation.claim(claim, [*earlier, *self._play(each, inside & lost, {})])
        raise AssertionError("the search for a refutation found the game won")

    def _finished(self, last: Round) -> Refutation:
        """One state is enough that can be neither inside nor outside."""
        manager, state, chosen = self._manager, dict[Variable, Literal](), self._manager.true
        for bit in self._game.twin.arguments:
            possible = last.stuck & chosen & manager.variable(bit) != manager.false
            state[bit] = TRUE if possible else FALSE
            chosen &= manager.variable(bit) if possible else ~manager.variable(bit)
        earlier = [Premise(self._last, state)] if self._last else []
        self._derivation.claim(FALSE, [*earlier, *self._play(last, chosen, state)])
        return self._derivation.refutation()

    def _play(self, played: Round, start: Bdd, state: dict[Variable, Literal]) -> list[Premise]:
        """The instances that show the controls losing from `start`."""
        game, manager, derivation = self._game, self._manager, self._derivation
        universals = dict(state)
        image = {**state, self._w: derivation.applied(self._w, state)}
        for index, turn in enumerate(game.turns):
            losing = start & ~self._arena.good_plays(played.staying, index) & ~self._arena.conceded
            for x, function in manager.witnesses(losing, members(turn.inputs & manager.support(losing))).items():
                universals[x] = image[x] = self._literal(function, image)
            image.update((c, derivation.applied(c, universals)) for c in members(turn.controls))
        following_bits = set(map(abs, game.twin.arguments.values()))
        premises = [Premise(MATRIX, universals)] * (
            not game.moves or not following_bits.isdisjoint(game.circuit.support([game.constraint]))
        )
        for move in game.moves:
            values = derivation.circuit.transfer(game.circuit, move.following.values(), dict(image))
            following = dict(zip(move.following, values, strict=True))
            for_copy = {abs(z): signed(z, following[bit]) for bit, z in game.twin.arguments.items()}
            premises.append(Premise(MATRIX, universals | for_copy))
            premises += [Premise(self._twins_agree, for_copy), Premise(self._last, following)] if self._last else []
        return premises

    def _literal(self, function: Bdd, image: dict[Variable, Literal]) -> Literal:
        circuit = Circuit()
        return self._derivation.circuit.transfer(
            circuit, [self._manager.to_circuit(circuit, function, {})], dict(image)
        )[0]
