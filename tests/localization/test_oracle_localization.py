"""Every stage and every single step, automatic or manual, against the oracle."""

from dataclasses import replace
from unittest.mock import patch

import oracle
from generators import circuits, formulas, non_prenex, tiny_non_prenex, with_premises
from graphs import random_move, state
from hypothesis import given, reject
from hypothesis import strategies as st

from dqviz.callbacks import ignore
from dqviz.formula.graph import ROOT
from dqviz.formula.semantics import Semantics, TooLargeError
from dqviz.localization import localize
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, Document
from dqviz.pipeline.elimination_run import solve_in_stages
from dqviz.pipeline.events import Wanted
from dqviz.pipeline.journal import Journal
from dqviz.pipeline.prepare import prepared_formula

SWITCHES = [
    "budgets",
    "distribute_exists",
    "distribute_forall",
    "split",
    "separate",
    "on_functions",
    "localization",
]
MOSTLY_ON = ["eliminate_exists", "eliminate_forall"]
back_ends = st.sampled_from(["auto", "oxidd", "python"])
option_mixes = st.just(Options(preprocess=False)) | st.builds(
    Options,
    preprocess=st.just(value=False),
    order=st.sampled_from(["fewest", "most", "file"]),
    bdd=back_ends,
    bdd_nodes=st.sampled_from([2, 4, 1000, 1000]),
    elimination_growth=st.sampled_from([0.0, 1.0, 3.0]),
    **{name: st.booleans() for name in SWITCHES},
    **{name: st.sampled_from([True] * 7 + [False]) for name in MOSTLY_ON},
)


def assert_consistent(graph):
    assert set(graph.bottom_up()) == set(graph.gates), "unreachable gates are left"
    fresh = graph.snapshot()
    assert all(graph.below(edge) == fresh.below(edge) for edge in graph.edges), "a cached summary is stale"


@given(formulas, option_mixes)
def test_every_stage_and_step_keeps_the_truth_value(case, options):
    document = Document(case.source, options)
    document.options = replace(options, preprocess=True)  # For the substitution of defined universals.
    for stage in (*EARLY_STAGES, "macrogates"):
        assert oracle.truth(document.graph_at(stage)) == case.truth, stage
    graph = document.trace.graph
    with patch.object(localize, "FREE_EDGES", 0):
        for step in document.run("eliminate"):
            if step.applied:
                assert oracle.truth(graph) == case.truth, step
                assert step.sizes[1] == len(graph.edges) - 1
    assert graph.is_prenex()
    assert_consistent(graph)


@given(formulas, option_mixes)
def test_stepping_back_and_forth_restores_the_graph_exactly(case, options):
    document = Document(case.source, options)
    trace = document.trace
    states = [state(trace.graph)]
    states += [state(trace.graph) for _ in document.run("eliminate")]
    for position in [*reversed(range(len(states))), len(states) - 1]:
        trace.seek(position)
        assert state(trace.graph) == states[position]
        assert_consistent(trace.graph)


@given(circuits | with_premises | non_prenex, back_ends, st.randoms(use_true_random=True))
def test_manual_steps_keep_the_truth_value_and_can_be_undone(case, back_end, random):
    document = Document(case.source, Options(preprocess=False, bdd=back_end))
    trace = document.trace
    document.go_to("eliminate", random.choice((0, random.randrange(25))))
    before = []
    for _ in range(40):
        earlier = (state(trace.graph), len(trace.steps))
        if trace.apply(random_move(random, trace.graph), document.options).applied:
            before.append(earlier)
            assert oracle.truth(trace.graph) == case.truth, trace.steps[-1]
            assert_consistent(trace.graph)
    options = replace(document.options, engine="elimination")
    prepared = replace(prepared_formula(trace.graph, options, Wanted(), ignore), resumed=True)
    from_here = solve_in_stages(prepared, options, Journal([], ignore), ignore)
    document.go_to("eliminate")
    assert oracle.truth(trace.graph) == from_here.verdict == case.truth
    assert trace.graph.is_prenex()
    final = state(trace.graph)
    for earlier in reversed(before):
        trace.undo()
        assert (state(trace.graph), len(trace.steps)) == earlier
    for _ in before:
        trace.redo()
    trace.seek(len(trace.steps))
    assert state(trace.graph) == final


@given(circuits | with_premises | non_prenex, st.randoms(use_true_random=True))
def test_forced_steps_leave_a_well_formed_graph_and_are_marked(case, random):
    trace = Document(case.source, Options(preprocess=False)).trace
    for _ in range(25):
        if trace.apply(random_move(random, trace.graph)._replace(forced=True)).applied:
            assert oracle.truth(trace.graph) == case.truth or trace.unsound


@given(tiny_non_prenex)
def test_both_semantics_agree_with_each_other_and_the_oracle(case):
    try:
        semantics = Semantics(case.read())
    except TooLargeError:
        reject()
    functions = semantics.by_definition()
    assert functions == semantics.by_characterization()
    assert bool(functions) == case.truth


@given(circuits)
def test_the_unbudgeted_algorithm_never_renames(case):
    document = Document(case.source, Options(preprocess=False, budgets=False, on_functions=False, order="fewest"))
    assert "rename" not in [step.move.rule for step in document.run("eliminate")]
    assert all(edge == ROOT for edge, _ in document.trace.graph.binders)
