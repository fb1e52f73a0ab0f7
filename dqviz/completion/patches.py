"""Small functions for *targets* that see all inputs: undriven wires, and the controls of a game.

Targets are settled one by one. Each must be true or false only where the later ones could not make up for it,
which is more freedom than its Skolem function shows. It may use any signal that depends on no unsettled target.
"""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dqviz.completion.resubstitution import resubstituted
from dqviz.completion.tables import size
from dqviz.formula.bits import has, is_subset, mask_of, only
from dqviz.formula.circuit import FALSE, TRUE, Circuit
from dqviz.formula.types import Literal, Variable, VariableSet

# Guesses.
_MOST_GATES_FOR_QUANTIFYING = 100_000  # The SAT solver gets two copies of them.
_SMALL_PATCH = 8  # Logic of the specification would hardly make it smaller.


class Signal(NamedTuple):
    name: str
    literal: Literal
    targets: VariableSet  # That it depends on in the file, even if only in appearance.


@dataclass
class Patching:
    circuit: Circuit
    goals: list[Literal]  # All must hold, under every input.
    functions: dict[Variable, Literal]  # Of the inputs, with which they do.
    signals: list[Signal]  # That cost nothing. The inputs are among them.
    spare_gates: list[Literal]  # That depend on no target and may help, but would have to be built.


class Available:
    """The signals that the next target may use, as functions of the inputs."""

    def __init__(self, circuit: Circuit, signals: Sequence[Signal]) -> None:
        self._circuit, self._waiting = circuit, list(signals)
        self._image: dict[Literal, Literal] = {}
        self._settled = 0
        self.names: dict[Literal, str] = {}  # By literal; a signal and its complement have only one entry.
        self.nodes: dict[Literal, None] = {}  # Also those of the patches so far.
        self._release()

    def settle(self, target: Variable, function: Literal) -> None:
        self._image[target] = function
        self._settled |= only(target)
        self.nodes.update(dict.fromkeys(self._circuit.cone([function], self.nodes)))
        self._release()

    def _release(self) -> None:
        ready = [signal for signal in self._waiting if is_subset(signal.targets, self._settled)]
        self._waiting = [signal for signal in self._waiting if not is_subset(signal.targets, self._settled)]
        literals = self._circuit.transfer(self._circuit, [signal.literal for signal in ready], self._image)
        for signal, literal in zip(ready, literals, strict=True):
            if abs(literal) != TRUE and literal not in self.names and -literal not in self.names:
                self.names[literal] = signal.name
                self.nodes[abs(literal)] = None


def small_patches(patching: Patching, deadline: float) -> dict[Variable, Literal]:
    """Functions of the inputs, in the order in which they are to be settled."""
    best, least = patching.functions, _total_size(patching, patching.functions)
    # Quantifying lets the first targets push their work on to the last, so it is also tried without.
    for room, share in ((_MOST_GATES_FOR_QUANTIFYING, 0.7), (0, 1)) if len(patching.functions) > 1 else ((0, 1),):
        now = time.monotonic()
        if now < deadline and least > 0:
            found = _one_by_one(patching, best, room, least, now + share * (deadline - now))
            total = _total_size(patching, found)
            if total < least:
                best, least = found, total
    return best


def _total_size(patching: Patching, functions: dict[Variable, Literal]) -> int:
    available, total = Available(patching.circuit, patching.signals), 0
    for target, function in functions.items():
        total += size(patching.circuit, [function], available.nodes)
        available.settle(target, function)
    return total


class _Freedom(NamedTuple):
    """Where a target must be true, and where false, given the targets before it."""

    target: Variable
    on: Literal
    off: Literal


def _one_by_one(
    patching: Patching, functions: dict[Variable, Literal], room: int, most_size: int, deadline: float
) -> dict[Variable, Literal]:
    """Quantifying the later targets of a group may add `room` gates. Past `most_size` it gives up."""
    circuit, available = patching.circuit, Available(patching.circuit, patching.signals)
    settled: dict[Variable, Literal] = {}
    unsettled = dict(functions)
    while unsettled and time.monotonic() < deadline:
        goals = circuit.transfer(circuit, patching.goals, dict(settled))
        group = _freedoms(circuit, goals, list(unsettled) if room else list(unsettled)[:1], room)
        known = unsettled[group[0].target] if len(group) == 1 else None
        for freedom in group:
            del unsettled[freedom.target]
        for index, (target, *conditions) in enumerate(group):
            on, off = circuit.transfer(circuit, conditions, settled | unsettled)
            now = time.monotonic()
            # Most targets need little of their time, so each may take that of two.
            share = min(2 / (len(unsettled) + len(group) - index), 1)
            settled[target] = _patch(patching, available, on, off, known, now + share * (deadline - now))
            most_size -= size(circuit, [settled[target]], available.nodes)
            if most_size < 0:
                return functions
            available.settle(target, settled[target])
    return settled | unsettled


def _freedoms(circuit: Circuit, goals: list[Literal], targets: list[Variable], room: int) -> list[_Freedom]:
    """Of the last of `targets`, as many as there is room to quantify."""
    most_gates = len(circuit.inputs) + room
    group: list[_Freedom] = []
    for target in reversed(targets):
        if group and len(circuit.inputs) > most_gates:
            break
        mentioned = circuit.supports(goals)
        bucket = [goal for goal in goals if has(mentioned.get(abs(goal), 0), target)]
        on, off = (-circuit.conjoin(circuit.transfer(circuit, bucket, {target: value})) for value in (FALSE, TRUE))
        goals = [goal for goal in goals if not has(mentioned.get(abs(goal), 0), target)]
        goals.append(-circuit.conjoin((on, off)))
        group.append(_Freedom(target, on, off))
    return group[::-1]


def _patch(
    patching: Patching, available: Available, on: Literal, off: Literal, known: Literal | None, deadline: float
) -> Literal:
    circuit = patching.circuit

    def cost(function: Literal) -> int:
        return size(circuit, [function], available.nodes)

    best = min([on, -off] if known is None else [known, on, -off], key=cost)
    if cost(best) == 0 or time.monotonic() >= deadline:
        return best
    free = _within_support(circuit, available.nodes, [on, off])
    spare = _within_support(circuit, [gate for gate in patching.spare_gates if gate not in available.nodes], [on, off])
    halfway = (time.monotonic() + deadline) / 2 if spare else deadline
    best = min(best, resubstituted(circuit, on, off, free, cost, halfway) or best, key=cost)
    if spare and cost(best) > _SMALL_PATCH:
        best = min(best, resubstituted(circuit, on, off, free + spare, cost, deadline) or best, key=cost)
    return best


def _within_support(circuit: Circuit, nodes: Iterable[Literal], roots: list[Literal]) -> list[Literal]:
    """A signal that reads other inputs too is seldom of use."""
    listed, inputs = list(nodes), mask_of(circuit.support(roots))
    supports = circuit.supports(listed)
    return [node for node in listed if node != TRUE and is_subset(supports[node], inputs)]
