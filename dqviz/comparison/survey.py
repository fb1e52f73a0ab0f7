"""The child that prepares a formula for both runs, and sees how far Localize takes its quantifiers."""

import gc
import pickle
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from dqviz.comparison.blockers import Blocker, blockers_of, remark_on
from dqviz.comparison.holds import find_holds
from dqviz.comparison.vocabulary import Vocabulary
from dqviz.engines.game import find_game
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.bits import mask_of
from dqviz.formula.graph import ROOT, QuantifierGraph
from dqviz.formula.prenex import Cnf
from dqviz.formula.skolem import Reconstruction
from dqviz.formula.types import VariableSet
from dqviz.localization.eliminate import prenexed
from dqviz.options import Options
from dqviz.pipeline.document import Document
from dqviz.pipeline.events import Read
from dqviz.pipeline.prepare import PreparedFormula
from dqviz.processes.children import Pipe
from dqviz.recovery.recover import recover


class Count(NamedTuple):
    universals: int
    existentials: int


@dataclass
class Survey:
    """The counts are of variables, however many copies each has."""

    quantified: Count  # What preprocessing and substitution leave, which both runs have.
    moved: Count  # From the root to below it.
    written_below: int  # Below the root in the file, and so in both runs.
    held: int  # Still above most of the formula.
    is_conjunction: bool
    is_game: bool  # For the engine, which then has a method of its own.
    blockers: list[Blocker]  # Largest first.
    conditions: Counter[str]  # The same quantifiers, by the name of the condition that holds them.
    remark: str


def send_survey(pipe: Pipe[Read | bytes | Survey], source: Source, options: Options) -> None:
    """The bytes are the pickled `PreparedFormula`."""
    gc.disable()  # As in a solve.
    read = read_source(source)
    pipe.send(Read(read.counts, read.warning_texts()))
    document = Document(read, options)
    shown = document.formula_at("gates")
    assert not isinstance(shown, Cnf)
    formula = prenexed(shown) if isinstance(shown, QuantifierGraph) else shown
    pipe.send(pickle.dumps(PreparedFormula(shown, formula, Reconstruction(), None)))
    pipe.send(survey_of(document, is_game=options.bounds and find_game(formula) is not None))


def survey_of(document: Document, *, is_game: bool = False) -> Survey:
    """Takes `document` from its start to the end of Localize."""
    trace, graph = document.trace, document.trace.graph
    written_below = _below_the_root(graph)
    document.go_to("localize")
    holds = find_holds(graph, trace.steps)
    blockers = blockers_of(holds, Vocabulary(graph, recover(document.input)), document.options)
    top = graph.gates.get(graph.edges[ROOT].gate)
    return Survey(
        quantified=_count(graph, mask_of(variable for _, variable in graph.binders)),
        moved=_count(graph, _below_the_root(graph) & ~written_below),
        written_below=written_below.bit_count(),
        held=len(holds.examined) + holds.unexamined,
        is_conjunction=top is not None and top.is_and and len(top.children) > 1,
        is_game=is_game,
        blockers=blockers,
        conditions=Counter(hold.condition for hold in holds.examined.values()),
        remark=remark_on(holds, blockers, graph),
    )


def _below_the_root(graph: QuantifierGraph) -> VariableSet:
    return mask_of(variable for edge, variable in graph.binders if edge != ROOT)


def _count(graph: QuantifierGraph, variables: VariableSet) -> Count:
    return Count((variables & graph.universals).bit_count(), (variables & ~graph.universals).bit_count())
