"""Chooses the stage whose formula is worth keeping."""

from typing import NamedTuple

from dqviz.export import literals_in
from dqviz.formula.convert import Formula
from dqviz.pipeline.document import Document
from dqviz.pipeline.statistics import sizes_of


class Size(NamedTuple):
    universals: int
    literals: int


def size_of(formula: Formula, extension: str) -> Size:
    return Size(sizes_of(formula)["universals"], literals_in(formula, extension))


def simplest_stage(document: Document, extension: str) -> str:
    document.go_to("eliminate")
    return simplest_so_far(document, extension)


def simplest_so_far(document: Document, extension: str) -> str:
    """Of the stages no larger than the input in that format, the one with the fewest universals, then the smallest.

    Eliminate weighs the edges of the graph, and Tseitin's encoding can undo what it gained.
    """
    stages = ["eliminate", "preprocess", "input"] if "preprocess" in document.statistics else ["eliminate", "input"]
    sizes = {stage: size_of(document.formula_at(stage), extension) for stage in stages}
    return min((stage for stage in stages if sizes[stage].literals <= sizes["input"].literals), key=sizes.__getitem__)
