"""Chooses the stage whose formula is worth keeping."""

from typing import NamedTuple

from dqviz.export import literals_in
from dqviz.pipeline.document import Document
from dqviz.pipeline.statistics import sizes_of


class Size(NamedTuple):
    universals: int
    literals: int


def size_at(document: Document, stage: str, extension: str) -> Size:
    formula = document.formula_at(stage)
    return Size(sizes_of(formula)["universals"], literals_in(formula, extension))


def simplest_stage(document: Document, extension: str) -> str:
    """Of the stages no larger than the input in that format, the one with the fewest universals, then the smallest.

    Eliminate weighs the edges of the graph, and Tseitin's encoding can undo what it gained.
    """
    document.go_to("eliminate")
    stages = [stage for stage in ("eliminate", "preprocess", "input") if stage in document.statistics]
    sizes = {stage: size_at(document, stage, extension) for stage in stages}
    return min((stage for stage in stages if sizes[stage].literals <= sizes["input"].literals), key=sizes.__getitem__)
