"""Workspaces of every released version open whole, and doctored ones do not."""

import json

import pytest
from generators import formulas
from graphs import random_move, state
from helpers import DATA
from hypothesis import given
from hypothesis import strategies as st

from dqviz.debugger.workspace import Workspace, read_workspace, write_workspace
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.formula.graph import ROOT
from dqviz.formula.notation import subformula
from dqviz.options import Options
from dqviz.pipeline.document import Document

RELEASED_WORKSPACE = DATA / "version-1.dqviz"


@given(formulas, st.randoms(use_true_random=True))
def test_a_workspace_restores_every_step(case, random):
    options = Options(preprocess=False, order="most", elimination_growth=1.0)
    document = Document(case.source, options)
    trace = document.trace
    document.go_to("eliminate", random.randrange(1, 20))
    for _ in range(8):
        trace.apply(random_move(random, trace.graph)._replace(forced=random.random() < 0.2))
    document.go_to("eliminate")
    trace.seek(random.randint(0, len(trace.steps)))
    loaded = read_workspace(Source("w", write_workspace(Workspace(case.source, options, "localize", trace))))
    assert (loaded.source, loaded.options) == (case.source, options)
    if trace.steps:
        assert (loaded.trace.position, loaded.trace.finished, loaded.trace.unsound) == (
            trace.position,
            trace.finished,
            trace.unsound,
        )
        assert [step[:5] for step in loaded.trace.steps] == [step[:5] for step in trace.steps]
        assert state(loaded.trace.graph)[:3] == state(trace.graph)[:3]


def test_a_workspace_of_version_1_opens_whole():
    """This file stands for what users have saved. Never regenerate it."""
    workspace = read_workspace(Source.load(RELEASED_WORKSPACE))
    trace = workspace.trace
    assert (workspace.options.order, workspace.breakpoints, workspace.draft) == ("most", {"rule merge"}, "a | b")
    assert (len(trace.steps), trace.position, trace.unsound) == (47, 3, True)
    assert subformula(trace.graph, ROOT, 9) == (
        "∀×3 ∃×4: (((a ∨ z) ∧ (b ∨ ¬z)) ∨ w) ∧ (∀c: (∃v(∅): (v ∧ b) ∨ (¬v ∧ c) ∨ ((a ∧ y) ∨ (¬a ∧ ¬y))) "
        "∧ (((a ∨ z) ∧ (b ∨ ¬z)) ∨ (¬w ∧ c)) ∧ (a ∨ b ∨ c))"
    )
    trace.seek(len(trace.steps))
    assert trace.graph.is_prenex()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.update(version=99), "please update"),
        (lambda data: data.update(format="other"), "not a dqviz workspace"),
        (lambda data: data.pop("source"), "'source' is missing"),
        (lambda data: data["trace"]["graph"]["binders"].pop(0), "damaged"),
        (lambda data: [step.__setitem__(5, "manual") for step in data["trace"]["steps"]], "does not follow the rules"),
    ],
)
def test_a_damaged_or_doctored_workspace_is_refused(change, message):
    data = json.loads(RELEASED_WORKSPACE.read_text())
    change(data)
    with pytest.raises(InputError, match=message):
        read_workspace(Source("w", json.dumps(data).encode()))
