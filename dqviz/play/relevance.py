"""The values that the error of a play rests on, found by walking back from it."""

from dqviz.backends.sat import Encoder, new_solver
from dqviz.formula.bits import has, mask_of, members
from dqviz.formula.types import Literal, Variable, VariableSet
from dqviz.play.plays import Dilemma
from dqviz.play.strategy import states_of
from dqviz.problems.game import SafetyGame

_MOST_CONFLICTS = 2_000  # For one question; a value that takes more to do without is kept. A guess.
_MOST_QUESTIONS = 2_000  # In the search for a dilemma. A guess.


def what_matters(game: SafetyGame, steps: list[VariableSet]) -> list[VariableSet]:
    """For each step, signals whose values alone give those latches of the next step that matter, or else the error."""
    reasons = _Reasons(game)
    wanted, matters = [game.error], []
    for step in reversed(steps):
        needed = reasons.of(wanted, step)
        matters.append(needed)
        latches = [latch for latch in game.latches if has(needed, latch.state)]
        wanted = [latch.next if has(step, latch.state) else -latch.next for latch in latches]
    return matters[::-1]


def find_dilemma(game: SafetyGame, step: VariableSet, matters: VariableSet) -> Dilemma | None:
    """For the step of the error, and what matters in it."""
    if matters & mask_of(game.controls):
        return None
    # The rest of the error, often that the environment keeps its promises, would blur the two reasons.
    conjuncts = game.circuit.conjuncts(game.error)
    reasons, support = _Reasons(game), game.circuit.supports(conjuncts)
    for control in game.controls[: _MOST_QUESTIONS // (2 * matters.bit_count() + 1)]:
        wanted = [conjunct for conjunct in conjuncts if has(support.get(abs(conjunct), 0), control)]
        low, high = (reasons.given(choice, wanted, step, matters) for choice in (-control, control))
        if low & ~high and high & ~low:
            return Dilemma(control, low, high)
    return None


class _Reasons:
    def __init__(self, game: SafetyGame) -> None:
        self._game = game
        self._solver = new_solver("glucose4")
        self._encoder = Encoder(game.circuit, self._solver.add_clause)

    def of(self, wanted: list[Literal], step: VariableSet) -> VariableSet:
        """A minimal set of the signals of `step` that makes all of `wanted` true."""
        game, failing = self._game, self._encoder.fresh()
        self._solver.add_clause([-failing, *self._encoder.literals(-literal for literal in wanted)])
        # Latches are left out first, since each needs a reason of its own in the step before.
        uncontrolled = self._values([*states_of(game), *game.inputs], step)
        values = self._values(game.controls, step) | uncontrolled
        # Where no choice of the controls would have helped, the one that was made is not the reason.
        kept = self._core(failing, list(uncontrolled))
        if kept is None:
            kept = self._core(failing, list(values))
        if kept is None:
            kept = list(values)
        return self._minimal(failing, kept, values)

    def given(self, choice: Literal, wanted: list[Literal], step: VariableSet, enough: VariableSet) -> VariableSet:
        """A minimal part of `enough` that makes all of `wanted` true after `choice`. Empty if it needs no choice."""
        failing, failing_anyhow = self._encoder.fresh(), self._encoder.fresh()
        self._solver.add_clause([-failing_anyhow, *self._encoder.literals(-literal for literal in wanted)])
        for literal in (failing_anyhow, *self._encoder.literals([choice])):
            self._solver.add_clause([-failing, literal])
        values = self._values(list(members(enough)), step)
        needed = self._minimal(failing, list(values), values)
        kept = [value for value, variable in values.items() if has(needed, variable)]
        return needed if self._core(failing_anyhow, kept) is None else 0

    def _minimal(self, failing: int, kept: list[int], values: dict[int, Variable]) -> VariableSet:
        """Shrinks `kept`, which rules out `failing`, and retires the question."""
        for value in list(kept):
            smaller = self._core(failing, [other for other in kept if other != value]) if value in kept else None
            if smaller is not None:
                kept = smaller
        self._solver.add_clause([-failing])
        return mask_of(values[value] for value in kept)

    def _values(self, variables: list[Variable], step: VariableSet) -> dict[int, Variable]:
        """The solver's literal for the value of each."""
        literals = self._encoder.literals(v if has(step, v) else -v for v in variables)
        return dict(zip(literals, variables, strict=True))

    def _core(self, failing: int, values: list[int]) -> list[int] | None:
        """Some of `values` that rule out `failing`, in their order."""
        self._solver.conf_budget(_MOST_CONFLICTS)
        if self._solver.solve_limited([failing, *reversed(values)]) is not False:
            return None
        core = set(self._solver.get_core() or ())
        return [value for value in values if value in core]
