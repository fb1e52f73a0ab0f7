"""What people call the variables of a problem."""

from dqviz.formula.names import Labelled, label_of
from dqviz.formula.types import Variable
from dqviz.problems.design import Design
from dqviz.problems.encoding import Problem


def titles(problem: Problem) -> dict[Variable, str]:
    """A name for each variable that says its role."""
    found = {x: f"in {number}" for number, x in enumerate(problem.inputs, 1)}
    if isinstance(problem, Design):
        found.update({x: f"wire {number}" for number, x in enumerate(problem.wires, 1)})
        for box in problem.boxes:
            found.update({y: f"{box.name}.out {number}" for number, y in enumerate(box.outputs, 1)})
        return found
    found.update({y: f"control {number}" for number, y in enumerate(problem.controls, 1)})
    for number, latch in enumerate(problem.latches, 1):
        found[latch.state], found[latch.next_state] = f"latch {number}", f"latch {number}'"
    found.update(zip(problem.winning, ("winning", "winning'"), strict=False))
    return found


def name_by_role(problem: Problem) -> None:
    """Label the variables that the file only numbers."""
    for variable, title in titles(problem).items():
        name = problem.names[variable]
        if label_of(name).isdecimal():
            problem.names[variable] = Labelled(name, title)
