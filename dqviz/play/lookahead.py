"""Best moves by looking a few steps ahead with SAT, where BDDs of the whole state are out of reach.

The game unrolled for k steps is a QBF with two blocks a step. It is solved by expanding each block
only for the replies that refuted earlier candidates, as in RAReQS.
"""

from collections.abc import Iterator
from itertools import count, zip_longest
from time import monotonic

from dqviz.backends.sat import Encoder, new_solver
from dqviz.formula.bits import mask_of
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.play.strategy import Outlook, constants, one_step, states_of
from dqviz.problems.game import SafetyGame

_CONFLICTS = 5_000  # Between two looks at the clock. A guess at a tenth of a second.

_Blocks = list[list[Variable]]  # The players take turns to set them.


class _OutOfTimeError(Exception):
    pass


class Lookahead:
    def __init__(self, game: SafetyGame) -> None:
        self._game = game
        self._forcing: dict[VariableSet, tuple[VariableSet, Outlook]] = {}  # What is known of lost states.

    def start(self, seconds: float) -> tuple[VariableSet, Outlook]:
        latches = self._game.latches
        ones = mask_of(latch.state for latch in latches if latch.initial)
        unset = [latch.state for latch in latches if latch.initial is None]
        reset = [latch.state for latch in latches if latch.initial is not None]
        move, outlook = self._force(constants(reset, ones), [*unset, *self._game.inputs], seconds)
        state = ones | move & mask_of(unset)
        if outlook.is_lost:
            self._forcing[state] = move & mask_of(self._game.inputs), outlook
        return state, outlook

    def attack(self, state: VariableSet, previous: VariableSet, seconds: float) -> tuple[VariableSet, Outlook]:
        if state in self._forcing:
            return self._forcing[state]
        move, outlook = self._force(constants(states_of(self._game), state), self._game.inputs, seconds)
        if outlook.is_lost:
            self._forcing[state] = move, outlook
        return move, outlook

    def defend(self, seen: VariableSet, previous: VariableSet, seconds: float) -> VariableSet:
        game, search = self._game, _Search(self._game, seconds)
        best = previous & mask_of(game.controls)
        try:
            for blocks, error in search.unrolled(constants([*states_of(game), *game.inputs], seen), [game.controls]):
                move = search.winning_move(blocks, -error)
                if move is None:
                    break
                best = mask_of(move)
        except _OutOfTimeError:
            pass
        return best

    def _force(self, known: dict[int, Literal], chosen: list[Variable], seconds: float) -> tuple[VariableSet, Outlook]:
        search, safe_steps = _Search(self._game, seconds), 0
        try:
            for blocks, error in search.unrolled(known, [chosen, self._game.controls]):
                move = search.winning_move(blocks, error)
                if move is not None:
                    return mask_of(move), Outlook(safe_steps, exact=True)
                safe_steps += 1
        except _OutOfTimeError:
            pass
        return 0, Outlook(safe_steps, exact=False)


class _Search:
    def __init__(self, game: SafetyGame, seconds: float) -> None:
        self._game, self._deadline = game, monotonic() + seconds
        self._circuit = Circuit()
        self._unused = count(len(game.names))

    def unrolled(self, image: dict[Variable, Literal], blocks: _Blocks) -> Iterator[tuple[_Blocks, Literal]]:
        """For one step, two steps and so on: the blocks, and that the error has come. The first step is given."""
        errors = []
        while True:
            error, state = one_step(self._game, self._circuit, image)
            errors.append(error)
            yield blocks, self._circuit.disjoin(errors)
            inputs, controls = self._copies(self._game.inputs), self._copies(self._game.controls)
            blocks = [*blocks, list(inputs.values()), list(controls.values())]
            image = state | inputs | controls

    def winning_move(self, blocks: _Blocks, goal: Literal) -> set[Variable] | None:
        """The ones of the first block with which its player can make `goal` true, if there are any."""
        self._check_time()
        if goal in (TRUE, FALSE):
            return set() if goal == TRUE else None
        own = set(blocks[0])
        blocks = _occurring(blocks, set(self._circuit.support([goal])))
        # With the opponent's help it is one SAT question, and that mostly settles that there is no move.
        candidate = self._satisfy(goal, blocks[0])
        expanded_blocks, expanded_goal = [blocks[0]], TRUE
        while candidate is not None and len(blocks) > 1:
            reply = self.winning_move(blocks[1:], -self._assigned(goal, blocks[0], candidate, {}))
            if reply is None:
                break
            copies = [self._copies(block) for block in blocks[2:]]
            renaming = {variable: copy for block in copies for variable, copy in block.items()}
            expanded_goal = self._circuit.conjoin((expanded_goal, self._assigned(goal, blocks[1], reply, renaming)))
            added = [list(block.values()) for block in copies]
            expanded_blocks = [[*old, *new] for old, new in zip_longest(expanded_blocks, added, fillvalue=())]
            candidate = self.winning_move(expanded_blocks, expanded_goal)
        return None if candidate is None else candidate & own

    def _assigned(self, goal: Literal, block: list[Variable], ones: set[Variable], renaming: dict[int, int]) -> Literal:
        values = {variable: TRUE if variable in ones else FALSE for variable in block}
        return self._circuit.transfer(self._circuit, [goal], values | renaming)[0]

    def _copies(self, variables: list[Variable]) -> dict[Variable, Variable]:
        return {variable: next(self._unused) for variable in variables}

    def _satisfy(self, goal: Literal, variables: list[Variable]) -> set[Variable] | None:
        with new_solver("glucose4") as solver:
            encoder = Encoder(self._circuit, solver.add_clause)
            encoder.require(goal)
            satisfiable = None
            while satisfiable is None:
                self._check_time()
                solver.conf_budget(_CONFLICTS)
                satisfiable = solver.solve_limited()
            model = solver.get_model()
        return {variable for variable in variables if encoder.is_true(model, variable)} if satisfiable else None

    def _check_time(self) -> None:
        if monotonic() > self._deadline:
            raise _OutOfTimeError


def _occurring(blocks: _Blocks, support: set[Variable]) -> _Blocks:
    """Without other variables. A player's blocks merge where the opponent has nothing to set between them."""
    kept: _Blocks = [[]]
    for number, block in enumerate(blocks):
        variables = [variable for variable in block if variable in support]
        if number % 2 == (len(kept) - 1) % 2:
            kept[-1] += variables
        elif variables:
            kept.append(variables)
    return kept
