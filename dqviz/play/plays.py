"""A play as plain data, and its signals as people read them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from dqviz.formats.vcd import Trace, write_vcd
from dqviz.formula.bits import has, mask_of
from dqviz.formula.names import label_of
from dqviz.formula.types import Variable, VariableSet

GROUPS = {"input": "inputs", "control": "controls", "state": "latches"}

# a[0], a<0> and a@0, as in SYNTCOMP's files: there a latch may end in "_out", and a@0 in the range of its number.
_BIT = re.compile(r"(.+?)[\[<@](\d{1,4})(?:[\]>](?:_out)?|\.\d+\.\d+)?")


class Signal(NamedTuple):
    variable: Variable
    name: str
    role: str  # A key of GROUPS.
    is_copy: bool = False  # A latch that only stores a move or a constant, and so tells nothing new.
    reads_controls: bool = False  # A latch whose next value does.

    @property
    def label(self) -> str:
        """Controls are always shown as such, so they do without the prefix that marks them in a file."""
        label = label_of(self.name)
        return label.removeprefix("controllable_") or label


class Bus(NamedTuple):
    """Signals that are read as a number, lowest bit first; or a single one."""

    label: str
    bits: tuple[Signal, ...]

    @property
    def variables(self) -> VariableSet:
        return mask_of(bit.variable for bit in self.bits)

    @property
    def is_copy(self) -> bool:
        return all(bit.is_copy for bit in self.bits)

    def value(self, step: VariableSet) -> int:
        return mask_of(place for place, bit in enumerate(self.bits) if has(step, bit.variable))

    def split(self) -> list["Bus"]:
        return [Bus(bit.label, (bit,)) for bit in self.bits]


class Dilemma(NamedTuple):
    """A control that is wrong either way in the last step, each time for reasons of its own."""

    control: Variable
    if_low: VariableSet  # The inputs and latches that, if it is 0, give the part of the error that reads it.
    if_high: VariableSet


@dataclass(frozen=True)
class Play:
    signals: tuple[Signal, ...]
    steps: tuple[VariableSet, ...]  # The inputs, controls and latches that are 1.
    matters: tuple[VariableSet, ...] = ()  # If the last step is an error: for each step, the signals that it rests on.
    dilemma: Dilemma | None = None

    @property
    def failed(self) -> bool:
        return bool(self.matters)

    def buses(self, role: str) -> list[Bus]:
        """The signals of `role`, with those that are numbered without a gap taken together."""
        numbered: defaultdict[str | Variable, list[tuple[int, Signal]]] = defaultdict(list)
        for signal in self.signals:
            if signal.role == role:
                match = _BIT.fullmatch(signal.label)
                numbered[match[1] if match else signal.variable].append((int(match[2]) if match else 0, signal))
        buses = []
        for stem, found in numbered.items():
            places, bits = zip(*sorted(found), strict=True)
            bus = Bus(f"{stem}[{places[-1]}:{places[0]}]", bits)
            is_whole = len(bits) > 1 and places == tuple(range(places[0], places[-1] + 1))
            buses += [bus] if is_whole else bus.split()
        return buses

    def as_json(self) -> list[dict[str, int]]:
        played = [signal for signal in self.signals if signal.role != "state"]
        return [{str(signal.name): int(has(step, signal.variable)) for signal in played} for step in self.steps]

    def as_vcd(self) -> str:
        traces = [
            Trace(GROUPS[role], label_of(name), [has(step, variable) for step in self.steps])
            for variable, name, role, *_ in self.signals
        ]
        errors = [self.failed and number == len(self.steps) for number in range(1, len(self.steps) + 1)]
        return write_vcd([*traces, Trace("outputs", "error", errors)])
