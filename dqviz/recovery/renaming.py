"""The names that people give to variables and boxes."""

from collections.abc import Mapping
from dataclasses import replace

from dqviz.formula.names import Labelled, label_of
from dqviz.problems.design import Box, Design
from dqviz.recovery.recover import Recovery


def first_name(box: Box) -> str:
    """What the box was called before any renaming."""
    return box.name.original if isinstance(box.name, _NewName) else box.name


class _NewName(str):
    original: str


def rename(recovery: Recovery, variables: Mapping[str, str], boxes: Mapping[str, str]) -> Recovery:
    """A copy with new labels for `variables`, by their names, and new names for `boxes`, by their first names.

    Labels that were made from these follow: "box 1.out 2" follows its box, and "in 3*" follows "in 3".
    """
    problem, names = recovery.problem, list(recovery.names)
    if isinstance(problem, Design):
        problem = replace(problem, boxes=[_renamed_box(box, boxes, names) for box in problem.boxes])
    names = [Labelled(name, variables[name]) if variables.get(name) else name for name in names]
    if problem is None:
        return replace(recovery, names=names)
    if isinstance(problem, Design):
        sources = {wire: signal for wire, signal in problem.wires.items() if 0 < signal < len(names)}
    else:
        sources = {latch.next_state: latch.state for latch in problem.latches}
    for copy, source in sources.items():
        old, label = label_of(recovery.names[source]), label_of(names[copy])
        if names[copy] not in variables and label.startswith(old):
            names[copy] = Labelled(names[copy], label_of(names[source]) + label.removeprefix(old))
    if isinstance(problem, Design):
        current: dict[str, str] = {name: Labelled(name, label) for name, label in variables.items() if label}
        current.update({names[variable]: names[variable] for variable in problem.roles()})
        problem.signals = {current.get(name, name): signal for name, signal in problem.signals.items()}
    return replace(recovery, problem=replace(problem, names=names), names=names)


def _renamed_box(box: Box, boxes: Mapping[str, str], names: list[str]) -> Box:
    if not boxes.get(first_name(box)):
        return box
    new = _NewName(boxes[first_name(box)])
    new.original = first_name(box)
    for y in box.outputs:
        if label_of(names[y]).startswith(f"{box.name}."):
            names[y] = Labelled(names[y], new + label_of(names[y]).removeprefix(box.name))
    return replace(box, instance=new)


def show_names(recovery: Recovery, *lists: list[str]) -> None:
    """Put its labels on the names of any stage's variables."""
    shown = {name: name for name in recovery.names}
    for names in lists:
        names[:] = [shown.get(name, name) for name in names]
