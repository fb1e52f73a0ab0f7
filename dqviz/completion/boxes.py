"""Small functions for the models of boxes. A *filling* is over the model's input ports, numbered from 1."""

import time
from collections.abc import Mapping, Sequence
from functools import partial

from dqviz.completion import tables
from dqviz.completion.resubstitution import resubstituted
from dqviz.formula.bits import all_rows
from dqviz.formula.circuit import TRUE, Circuit
from dqviz.formula.types import Literal, Variable
from dqviz.preprocess.sweeping import Sweeper
from dqviz.problems.design import Box, Design

_MOST_FAILED_MERGES = 50  # A guess at what keeps sweeping one filling within a second.


class Fillings:
    """They start as the Skolem functions, which are in the design's circuit."""

    def __init__(self, design: Design, skolem: Mapping[Variable, Literal]) -> None:
        self._design = design
        self.circuit = Circuit()
        self.of_model: dict[str, list[Literal]] = {}
        self._patches = {box.outputs[0]: skolem[box.outputs[0]] for box in design.boxes if box.is_undriven_wire}
        for box in design.boxes:
            if box.model and box.model not in self.of_model:
                ports = {variable: port for port, variable in enumerate(box.sees, 1)}
                self.of_model[box.model] = self.circuit.transfer(
                    design.circuit, map(skolem.__getitem__, box.outputs), ports
                )

    def applied(self, image: dict[Literal, Literal], flipped: Variable = 0) -> dict[Literal, Literal]:
        """`image`, extended by what each box's outputs then are in the design's circuit."""
        circuit = self._design.circuit
        for box in self._design.boxes:
            if box.model:
                pins = circuit.transfer(circuit, self._design.signals_seen(box), image)
                values = circuit.transfer(self.circuit, self.of_model[box.model], dict(enumerate(pins, 1)))
                image.update(
                    {y: -value if y == flipped else value for y, value in zip(box.outputs, values, strict=True)}
                )
        return image

    def minimize(self, deadline: float) -> None:
        """First each function as it is, and then with the freedom that the design leaves it."""
        places = [(model, index) for model, filling in self.of_model.items() for index in range(len(filling))]
        for model, index in places:
            if time.monotonic() < deadline:
                self._offer(model, index, self._rewritten(self.of_model[model][index]))
        for done, (model, index) in enumerate(places):
            now = time.monotonic()
            if now < deadline and self._size(model, index, self.of_model[model][index]) > 0:
                # Most functions need little of their time, so each may take that of two.
                self._use_freedom(model, index, now + min(2 / (len(places) - done), 1) * (deadline - now))

    def _size(self, model: str, index: int, function: Literal) -> int:
        """What `function` adds to the other outputs of its model."""
        others = self.of_model[model][:index] + self.of_model[model][index + 1 :]
        return tables.size(self.circuit, [function], set(self.circuit.cone(others)))

    def _offer(self, model: str, index: int, function: Literal) -> None:
        filling = self.of_model[model]
        filling[index] = min(function, filling[index], key=partial(self._size, model, index))

    def _rewritten(self, function: Literal) -> Literal:
        ports = sorted(self.circuit.support([function]))
        if len(ports) > tables.MOST_INPUTS:
            return Sweeper(self.circuit, _MOST_FAILED_MERGES).sweep([function])[0]
        table = tables.table_of(self.circuit, function, ports)
        return tables.small_circuit(self.circuit, table, all_rows(len(ports)) ^ table, ports)

    def _use_freedom(self, model: str, index: int, deadline: float) -> None:
        """The ports are variables of a question of their own, and a row matters where they equal a box's pins."""
        design, function = self._design, self.of_model[model][index]
        boxes = [box for box in design.boxes if box.model == model]
        ports = range(1, len(boxes[0].sees) + 1)
        question = Circuit()
        image = {x: len(ports) + x for x in design.inputs}
        cases = []
        for pins, matters in self._uses(boxes, index):
            *signals, observed = question.transfer(design.circuit, [*pins, matters], image)
            equal = [-question.xor(port, signal) for port, signal in zip(ports, signals, strict=True)]
            cases.append(question.conjoin([*equal, observed]))
        care = question.disjoin(cases)
        value, *others = question.transfer(self.circuit, [function, *self.of_model[model][:index]], {})
        shared = question.cone(others)
        cost = partial(lambda free, literal: tables.size(question, [literal], free), set(shared))
        on, off = question.conjoin((care, value)), question.conjoin((care, -value))
        if found := resubstituted(question, on, off, [*ports, *shared], cost, deadline):
            self._offer(model, index, self.circuit.transfer(question, [found], {})[0])

    def _uses(self, boxes: Sequence[Box], index: int) -> list[tuple[list[Literal], Literal]]:
        """For each box its pins, and where its output matters. Changes to twins could add up, so theirs always does."""
        design, circuit = self._design, self._design.circuit
        image = self.applied(dict(self._patches))
        matters = TRUE
        if len(boxes) == 1:
            outputs = [output.design for output in design.outputs]
            flipped = circuit.transfer(circuit, outputs, self.applied(dict(self._patches), boxes[0].outputs[index]))
            matters = circuit.disjoin(map(circuit.xor, circuit.transfer(circuit, outputs, image), flipped))
        return [(circuit.transfer(circuit, design.signals_seen(box), image), matters) for box in boxes]
