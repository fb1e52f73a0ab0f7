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
        boxes = counted(len(problem.boxes), "black box", "black boxes")
        outputs = "output" if len(problem.outputs) == 1 else f"{len(problem.outputs):,} outputs"
        return f"A circuit with {inputs} and {boxes}, whose {outputs} must equal a specification."
    controls, latches = counted(len(problem.controls), "control"), counted(len(problem.latches), "latch", "latches")
    return f"A safety game with {latches}, where {controls} must avoid an error against {inputs}."
