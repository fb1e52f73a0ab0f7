"""The fewest new pins with which a design's boxes can serve a few inputs."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from dqviz.explanations.hints import Rank, ranked_signals
from dqviz.explanations.trial import Trial, Use
from dqviz.explanations.variants import Pin, fan_in, modules, with_pins
from dqviz.formula.types import VariableSet
from dqviz.problems.design import Design

_MOST_CANDIDATES = 1200  # For all boxes together. A guess at what keeps a guess under a second.
_LEAST_CANDIDATES = 40  # For each box.
_MOST_PINS = 4  # With each one more, it is many times harder to show that fewer will not do.
_CONFLICTS = 50_000  # A guess at two seconds.
_CONFLICTS_TO_IMPROVE = 50  # For each better signal that is tried.


class TooHardError(Exception):
    pass


class _Slot(NamedTuple):
    """A pin that a module may get."""

    used: int
    choices: dict[int, dict[str, int]]  # For each instance, the switch that puts each signal on it.


class _Guesser:
    def __init__(self, design: Design, rows: Sequence[VariableSet], ranked: list[dict[str, Rank]]) -> None:
        each = max(_LEAST_CANDIDATES, _MOST_CANDIDATES // len(design.boxes))
        self._design, self._ranked = design, ranked
        self._pools = [list(islice(ranks, each)) for ranks in ranked]
        trial = self._trial = Trial(design, rows, {design.signals[name] for pool in self._pools for name in pool})
        self._solver, self._ties = trial.solver, list(trial.ties())
        self._solver.append_formula([[switch] for switch in (*trial.output_switches, *trial.row_switches)])
        self._slots: list[_Slot] = []
        self._telling: list[list[int]] = [[] for _ in self._ties]  # That a slot tells the two uses apart.

    def add_slots(self) -> None:
        """One more for each module."""
        trial, add = self._trial, self._solver.add_clause
        value: dict[Use, int] = {}
        for boxes in modules(self._design):
            slot = _Slot(trial.new_switch(), {})
            self._slots.append(slot)
            for box in boxes:
                choice = slot.choices[box] = {name: trial.new_switch() for name in self._pools[box]}
                add([-slot.used, *choice.values()])
                self._solver.append_formula([[-switch, slot.used] for switch in choice.values()])
                for row in range(len(trial.rows)):
                    on_pin = value[Use(box, row)] = trial.new_switch()
                    add([slot.used, -on_pin])
                    for name, switch in choice.items():
                        signal = trial.literal(self._design.signals[name], row)
                        add([-switch, -signal, on_pin])
                        add([-switch, signal, -on_pin])
        for tie, telling in zip(self._ties, self._telling, strict=True):
            telling.append(trial.new_switch())
            add([-telling[-1], value[tie.first], value[tie.second]])
            add([-telling[-1], -value[tie.first], -value[tie.second]])

    def best(self, most: int) -> list[Pin] | None:
        """With `most` slots in use, given that fewer will not do."""
        trial, solver = self._trial, self._solver
        asked = trial.new_switch()
        for tie, telling in zip(self._ties, self._telling, strict=True):
            trial.tie(tie, [-asked, *telling])
        for clause in trial.at_most([slot.used for slot in self._slots], most):
            solver.add_clause([-asked, *clause])
        while True:
            solver.conf_budget(_CONFLICTS)
            satisfiable = solver.solve_limited([asked])
            if satisfiable is None:
                raise TooHardError
            if not satisfiable:
                return None
            chosen = self._best_switches(asked)
            pins = self._pins(chosen)
            if not _has_cycle(with_pins(self._design, pins)):
                return pins
            solver.add_clause([-switch for switch in chosen])

    def _best_switches(self, asked: int) -> list[int]:
        preferred = sorted(
            (self._ranked[box][name], switch, (slot.used, box))
            for slot in self._slots
            for box, choice in slot.choices.items()
            for name, switch in choice.items()
        )
        model, chosen = set(self._solver.get_model()), dict[tuple[int, int], int]()
        for _, switch, place in preferred:
            if place in chosen:
                continue
            self._solver.conf_budget(_CONFLICTS_TO_IMPROVE)
            if switch not in model and self._solver.solve_limited([asked, *chosen.values(), switch]):
                model = set(self._solver.get_model())
            if switch in model:
                chosen[place] = switch
        # A slot may have come into use only with the last model.
        return [*chosen.values(), *(s for _, s, place in preferred if s in model and place not in chosen)]

    def _pins(self, chosen: list[int]) -> list[Pin]:
        pins = []
        for slot in self._slots:
            names = [[name for name, switch in choice.items() if switch in chosen] for choice in slot.choices.values()]
            if all(names):
                pins.append(Pin(tuple(slot.choices), tuple(first for first, *_ in names)))
        return sorted(pins)


def fewest_pins(design: Design, rows: Sequence[VariableSet]) -> list[Pin]:
    """With the best signals that will do. None can be left out. Raises TooHardError."""
    guesser = _Guesser(design, rows, ranked_signals(design, rows))
    for most in range(1, _MOST_PINS + 1):
        guesser.add_slots()
        if pins := guesser.best(most):
            return pins
    raise TooHardError


def _has_cycle(design: Design) -> bool:
    return any(not fan_in(design, design.signals_seen(box)).isdisjoint(box.outputs) for box in design.boxes)
