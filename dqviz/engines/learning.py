"""Learns a game's winning region as clauses, with SAT solvers and no BDD (Bloem, Könighofer and Seidl, VMCAI 2014).

One solver looks for a state of the region and an input that may lead out of it. If the other finds controls that stay
inside, that answer is kept for all like cases. If not, all like states leave the region. Hardware with hundreds of
latches is often won by a few of them, and then this takes a few rounds.
"""

from collections.abc import Sequence
from functools import partial

from dqviz.backends.sat import Encoder, new_solver
from dqviz.engines.game import Game
from dqviz.engines.outcome import Action, Outcome, Report
from dqviz.engines.twins import signed
from dqviz.formula.bits import members, only
from dqviz.formula.circuit import FALSE, TRUE
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import Literal, VariableSet

_Cube = list[Literal]


class _Oracle:
    """A SAT solver that is asked in the literals of a circuit."""

    def __init__(self, game: Game) -> None:
        self._solver = new_solver("minisat22")
        self._encoder = Encoder(game.circuit, self._solver.add_clause)
        self.require = self._encoder.require

    def allows(self, literals: Sequence[Literal]) -> bool:
        return bool(self._solver.solve(self._encoder.literals(literals)))

    def values(self, variables: VariableSet) -> _Cube:
        model = self._solver.get_model()
        return [v if self._encoder.is_true(model, v) else -v for v in members(variables)]

    def needed(self, fixed: _Cube, cube: _Cube) -> _Cube:
        """A minimal part of `cube` that is still not allowed together with `fixed`."""
        core = self._core(fixed, cube)
        assert core is not None, "the cube is allowed"
        for literal in list(core):
            if literal in core:
                smaller = self._core(fixed, [other for other in core if other != literal])
                core = core if smaller is None else smaller
        return core

    def _core(self, fixed: _Cube, cube: _Cube) -> _Cube | None:
        if self.allows(fixed + cube):
            return None
        core = set(self._solver.get_core() or ())
        return [x for x, number in zip(cube, self._encoder.literals(cube), strict=True) if number in core]


def solve_by_learning(game: Game, report: Report) -> Outcome:
    """`game` must be plain."""
    circuit, (move,), (turn, _) = game.circuit, game.moves, game.turns
    safe, moving, *values = game.where_region_is(TRUE, [game.constraint, move.condition, *move.following.values()])
    following = dict(zip(move.following, values, strict=True))
    initial = game.initial()
    defender, start = _Oracle(game), _Oracle(game)
    defender.require(safe)
    region, harms = TRUE, [-safe]
    while True:
        # The attacker aims at the region as it was, so that the answers stay good. Then a new one starts over.
        attacker, before = _Oracle(game), region
        attacker.require(circuit.conjoin((region, circuit.disjoin(harms))))
        answers: list[tuple[Literal, _Cube]] = []
        while attacker.allows([]):
            state, inputs = attacker.values(game.state), attacker.values(turn.inputs)
            if defender.allows(inputs + state):
                controls = defender.values(turn.controls)
                answered = circuit.conjoin(attacker.needed(controls, state + inputs))
                attacker.require(-answered)
                answers.append((answered, controls))
                continue
            cube = defender.needed(inputs, state)
            if start.allows([initial, *cube]):
                return Outcome(verdict=False)
            lost = circuit.conjoin(cube)
            harms.append(circuit.conjoin([moving, *(signed(bit, following[abs(bit)]) for bit in cube)]))
            region = circuit.conjoin((region, -lost))
            attacker.require(-lost)
            defender.require(circuit.conjoin((-lost, -harms[-1])))
            report(Action("clause", {"clauses": len(harms) - 1, "answers": len(answers)}, only(abs(game.region))))
        if region == before:
            return Outcome(verdict=True, skolem=partial(_skolem_functions, game, region, answers))


def _skolem_functions(game: Game, region: Literal, answers: list[tuple[Literal, _Cube]]) -> Reconstruction:
    """The first answer that fits decides. Where none does, no controls can do harm."""
    circuit = game.circuit
    functions = dict.fromkeys(members(game.turns[0].controls), FALSE)
    for answered, controls in reversed(answers):
        for control in controls:
            functions[abs(control)] = circuit.ite(answered, signed(control, TRUE), functions[abs(control)])
    functions[abs(game.region)] = signed(game.region, region)
    functions[game.twin.copy] = game.twin.function(circuit, functions[abs(game.region)])
    return Reconstruction([(circuit, functions)])
