"""Says what kind of problem a formula is."""

from dqviz.formula.notation import counted
from dqviz.problems.design import Design
from dqviz.recovery.recover import Recovery


def sentence(recovery: Recovery) -> str:
    problem = recovery.problem
    if problem is None:
        return "No circuit with black boxes and no safety game was found behind this formula."
    inputs = counted(len(problem.inputs), "input")
    if isinstance(problem, Design):
        boxes, outputs = (
            counted(len(problem.boxes), "black box", "black boxes"),
            counted(len(problem.outputs), "output"),
        )
        return f"A circuit with {inputs} and {boxes}, whose {outputs} must equal a specification."
    controls, latches = counted(len(problem.controls), "control"), counted(len(problem.latches), "latch", "latches")
    return f"A safety game with {latches}, where {controls} must avoid an error against {inputs}."
