"""Workspaces of every released version open whole, and doctored ones do not."""

import json

import oracle
import pytest
from generators import formulas
from graphs import random_move, state
from helpers import DATA, EXAMPLES, RUNNING_EXAMPLE, example, run_dqviz
from hypothesis import given, settings
from hypothesis import strategies as st

from dqviz.backends import bdd
from dqviz.callbacks import ignore
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.workspace import Workspace, read_workspace, write_workspace
from dqviz.formats.errors import InputError
from dqviz.formats.source import Source
from dqviz.formula.graph import ROOT
from dqviz.formula.names import label_of
from dqviz.formula.notation import subformula
from dqviz.options import Options
from dqviz.pipeline.document import Document

RELEASED_WORKSPACE = DATA / "version-1.dqviz"


@given(formulas, st.randoms(use_true_random=True))
def test_a_workspace_restores_every_step(case, random):
    options = Options(
        preprocess=False, order="most", bdd_nodes=random.choice((3, 100)), on_functions=random.random() < 0.8
    )
    document = Document(case.source, options)
    trace = document.trace
    document.go_to("eliminate", random.randrange(1, 20))
    for _ in range(random.choice((0, 8))):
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
        assert [step._replace(edits=()) for step in loaded.trace.steps] == [
            step._replace(edits=()) for step in trace.steps
        ]
        assert state(loaded.trace.graph)[:3] == state(trace.graph)[:3]


def test_a_workspace_of_version_1_opens_whole():
    """This file stands for what users have saved. Never regenerate it."""
    workspace = read_workspace(Source.load(RELEASED_WORKSPACE))
    trace = workspace.trace
    assert (workspace.options.order, workspace.breakpoints, workspace.draft) == ("most", {"rule merge"}, "a | b")
    assert (len(trace.steps), trace.position, trace.unsound) == (47, 3, True)
    assert subformula(trace.graph, ROOT, 9).partition(": ")[2] == (
        "(((a ∨ z) ∧ (b ∨ ¬z)) ∨ w) ∧ (∀c: (∃v(∅): (v ∧ b) ∨ (¬v ∧ c) ∨ ((a ∧ y) ∨ (¬a ∧ ¬y))) "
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


def workspace_with_results(back_end):
    document = Document(example("Faulty adder").source(), Options(bdd=back_end))
    document.go_to("eliminate")
    return write_workspace(Workspace(example("Faulty adder").source(), document.options, "eliminate", document.trace))


def test_a_workspace_of_version_2_opens_whole():
    """This file stands for what users have saved. Never regenerate it."""
    trace = read_workspace(Source.load(DATA / "version-2.dqviz")).trace
    stored = {step.move.rule for step in trace.steps if step.move.result}
    assert stored >= {"substitute", "merge-gates", "rewrite", "eliminate-run", "eliminate-root", "eliminate-exists"}
    assert {"expand", "return"} <= {step.move.rule for step in trace.steps if step.applied}
    truths = set()
    for position in range(len(trace.steps) + 1):
        trace.seek(position)
        truths.add(oracle.truth(trace.graph))
    assert len(truths) == 1


@pytest.mark.parametrize(("saved_with", "opened_with"), [("auto", "python"), ("python", "auto")])
def test_a_workspace_opens_the_same_with_any_back_end(saved_with, opened_with, monkeypatch):
    data = workspace_with_results(saved_with)
    resolved = bdd.back_end(opened_with)
    monkeypatch.setattr(bdd, "back_end", lambda choice: resolved)
    assert write_workspace(read_workspace(Source("w", data))) == data


@settings(max_examples=settings().max_examples // 5)
@given(st.randoms(use_true_random=True))
def test_a_doctored_result_is_refused_or_harmless(random):
    data = json.loads((DATA / "version-2.dqviz").read_text())
    steps = data["trace"]["steps"]
    index = random.choice([index for index, step in enumerate(steps) if step[7:] and step[8]])
    del steps[index + 1 :]
    data["trace"].update(position=index + 1, finished={})
    honest = read_workspace(Source("w", json.dumps(data).encode())).trace.graph
    gates, conjuncts = steps[index][8]
    if gates and random.random() < 0.3:
        random.choice(gates)[0] ^= True
    else:
        targets = random.choice([conjuncts, *(gate[1] for gate in gates)])
        place = random.randint(0, len(targets))
        targets[place : place + 1] = [random.choice((1, -1)) * random.randint(1, 8)]
    try:
        doctored = read_workspace(Source("w", json.dumps(data).encode())).trace.graph
    except InputError as error:
        assert "result" in error.cause or "rules" in error.cause
    else:
        for _ in range(20):
            true = {v for v in range(len(honest.names)) if random.random() < 0.5}
            assert value_of(doctored, ROOT, true) == value_of(honest, ROOT, true)


def value_of(graph, edge, true):
    _, gate, variable, negated, _ = graph.edges[edge]
    if not gate:
        return (variable in true) != negated
    return (all if graph.gates[gate].is_and else any)(value_of(graph, e, true) for e in graph.gates[gate].children)


def test_every_command_takes_a_workspace(tmp_path):
    path, output = tmp_path / "work.dqviz", tmp_path / "out.dqbf"
    document = Document(Source.load(RUNNING_EXAMPLE), Options())
    document.go_to("localize")
    document.trace.seek(3)
    path.write_bytes(write_workspace(Workspace(Source.load(RUNNING_EXAMPLE), Options(), "localize", document.trace)))
    assert len(run_dqviz("trace", path).stdout.splitlines()) == len(document.trace.steps)
    for flags, text in (
        ((), "| (forall x2: "),
        (("--step", 0), "forall x1 forall x2"),
        (("--stage", "eliminate"), "true"),
    ):
        run_dqviz("simplify", path, "-o", output, *flags)
        assert text in output.read_text()
    assert run_dqviz("render", path, "-o", tmp_path / "out.svg").returncode == 0
    assert "3. " in (tmp_path / "out.svg").read_text()
    assert run_dqviz("solve", path, "--certificate", tmp_path / "proof").returncode == 10
    assert run_dqviz("check", path, tmp_path / "proof").returncode == 0
    assert "universals:   2" in run_dqviz("info", path).stdout
    assert " SAT " in run_dqviz("bench", path, "-o", tmp_path / "out.csv", "--config", "auto=jobs=1").stderr
    run_dqviz("simplify", RELEASED_WORKSPACE, "-o", output)
    assert "UNSOUND" in output.read_text()


def test_stored_steps_are_not_passed_off_as_those_of_another_specification():
    ended = run_dqviz("trace", DATA / "version-3.dqviz", "--spec", EXAMPLES / "adder.spec.bench")
    assert ended.returncode == 2 and "--spec cannot replace" in ended.stderr


def test_a_workspace_of_version_3_opens_whole():
    workspace = read_workspace(Source.load(DATA / "version-3.dqviz"))
    assert (workspace.source.name, workspace.source.specification.name) == ("adder.blif", "adder.spec.bench")
    assert (workspace.view, workspace.solution.verdict, workspace.trace.position) == ("gates", False, 3)
    assert workspace.solution.engine and [solve.verdict for solve in workspace.tab.solves] == ["False"]
    assert (workspace.tab.task, workspace.tab.shows_problem, workspace.tab.unsaved) == ("Verdict", True, None)
    session = Session(workspace, ignore)
    assert "last_sum" in [box.name for box in session.problem.recovery.problem.boxes]
    assert "carry_in" in map(label_of, session.graph.names)


@pytest.mark.parametrize(
    "damage",
    [{"renamed": {"variables": {"cin": "a\nb"}, "boxes": {}}}, {"renamed": []}, {"tab": {}}, {"specification": 3}],
)
def test_damage_to_what_version_3_adds_is_refused(damage):
    data = json.loads((DATA / "version-3.dqviz").read_text()) | damage
    with pytest.raises(InputError, match="damaged"):
        read_workspace(Source("w", json.dumps(data).encode()))
