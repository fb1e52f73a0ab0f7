"""What people call the parts of a problem."""

from collections import Counter
from collections.abc import Mapping

from dqviz.formula.circuit import FALSE, is_gate
from dqviz.formula.names import Labelled, label_of
from dqviz.formula.notation import primes
from dqviz.formula.types import Literal, Variable
from dqviz.problems.design import Design, Output
from dqviz.problems.game import SafetyGame


def name_game(game: SafetyGame) -> None:
    _number(game.names, game.inputs, "in")
    _number(game.names, game.controls, "control")
    _number(game.names, [latch.state for latch in game.latches], "latch")
    for latch in game.latches:
        _label(game.names, latch.next_state, label_of(game.names[latch.state]) + primes(1))
    for copy, y in enumerate(game.winning):
        _label(game.names, y, "winning" + primes(copy))


def name_design(design: Design, gates: Mapping[str, Literal]) -> None:
    """`gates` has what the file calls them. A wire that only passes a variable on is called after it."""
    names = design.names
    worded = {name for name in (*names[1:], *gates) if not label_of(name).isdecimal()}
    _number(names, design.inputs, "in")
    models: dict[str, str] = {}
    for number, box in enumerate(design.boxes, 1):
        box.instance = f"box {number}"
        if box.model:
            box.model = models.setdefault(box.model, f"module {len(models) + 1}")
        _number(names, box.outputs, f"{box.instance}.out")
    sources = dict.fromkeys([*design.inputs, *(y for box in design.boxes for y in box.outputs)])
    pins = [x for box in design.boxes for x in box.sees if is_gate(design.wires.get(x, x))]
    others = [wire for wire, signal in design.wires.items() if signal not in sources]
    _number(names, list(dict.fromkeys([*pins, *others])), "wire")  # People look most at those that a box sees.
    rank = {x: index for index, x in enumerate(dict.fromkeys([*sources, *pins]))}
    rank.update({wire: rank.get(abs(signal), 0) for wire, signal in design.wires.items() if wire not in rank})
    for box in design.boxes:
        if not box.model:  # Twins' pins must stay in step.
            box.sees.sort(key=rank.__getitem__)
    copies: Counter[Variable] = Counter()
    for wire, signal in design.wires.items():
        if signal in sources:
            copies[signal] += 1
            star = "*" if copies[signal] == 1 else f"*{copies[signal]}"  # Primes mark the copies that rules make.
            _label(names, wire, label_of(names[signal]) + star)
    seen = [signal for box in design.boxes for signal in design.signals_seen(box)]
    own = set(design.circuit.cone([*seen, *(output.design for output in design.outputs)]))
    design.signals = {names[x]: x for x in sources}
    design.signals.update({names[wire]: signal for wire, signal in design.wires.items() if abs(signal) in own})
    named = set(map(abs, design.signals.values()))
    for name, signal in gates.items():
        if abs(signal) in own and abs(signal) not in named:
            named.add(abs(signal))
            design.signals[Labelled(name, f"gate {name}") if label_of(name).isdecimal() else name] = signal
    _name_outputs(design, worded)


def _name_outputs(design: Design, worded: set[str]) -> None:
    """An output takes the sign of the signal that drives it, and its name if the file gives one in words."""
    inputs = set(design.inputs)
    name_of = {signal: name for name, signal in reversed(design.signals.items()) if signal not in inputs}
    for index, (title, driven, wanted) in enumerate(design.outputs):
        sign = -1 if -driven in name_of and wanted != FALSE else 1
        name = name_of.pop(sign * driven, "")
        design.outputs[index] = Output(label_of(name) if name in worded else title, sign * driven, sign * wanted)


def _number(names: list[str], variables: list[Variable], noun: str) -> None:
    for number, variable in enumerate(variables, 1):
        _label(names, variable, f"{noun} {number}")


def _label(names: list[str], variable: Variable, label: str) -> None:
    """What the file calls it in words stays."""
    if label_of(names[variable]).isdecimal():
        names[variable] = Labelled(names[variable], label)
