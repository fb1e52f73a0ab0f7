"""The debugger's commands, without a window."""

import oracle
import pytest
from generators import formulas
from graphs import random_move
from helpers import RUNNING_EXAMPLE, example
from hypothesis import given, settings
from hypothesis import strategies as st

from dqviz.callbacks import ignore
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.workspace import Workspace
from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Box, Text
from dqviz.drawing.gates.layout import layered_layout
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES

GATES_CNF = b"p cnf 5 7\na 1 2 0\nd 3 1 0\ne 4 5 0\n-4 1 0\n-4 3 0\n4 -1 -3 0\n-5 2 0\n-5 -3 0\n5 -2 3 0\n4 5 0\n"
# The commands that take one boolean, with its keyword.
SWITCHES = {
    "undo": "backward",
    "travel": "backward",
    "compare": "comparing",
    "show_root": "whole",
    "show_scopes": "scopes",
}


class CheapLayouts:
    layout = staticmethod(layered_layout)


def open_session(source):
    session = Session(Workspace(source, Options(preprocess=False)), ignore)
    presenter = Presenter(session, CheapLayouts())
    presenter.wanted = {"overview", "source", "stuck", "prefix"}
    return session, presenter


@pytest.fixture
def running():
    return open_session(Source.load(RUNNING_EXAMPLE))


def test_stepping_by_step_macrogate_and_stage(running):
    session, presenter = running
    visited = []
    for command, by in (
        ("step", 1),
        ("step_gate", 1),
        ("step_gate", 1),
        ("step_gate", -1),
        ("step_stage", 1),
        ("step_stage", 1),
        ("step_stage", -1),
        ("step_stage", -1),
        ("step_stage", -1),
    ):
        getattr(session, command)(by)
        visited.append(presenter.frame().bookmark[:2])
    assert visited == [("localize", n) for n in (1, 4, 5, 4, 8)] + [
        ("eliminate", 16),
        ("localize", 8),
        ("macrogates", 0),
        ("nnf", 0),
    ]


@pytest.mark.parametrize(("breakpoint", "position"), [("rule push-forall", 3), ("gate 1", 5), ("variable 4", 2)])
def test_a_run_halts_at_a_breakpoint(running, breakpoint, position):
    session, presenter = running
    session.toggle_breakpoint(breakpoint)
    session.run_to("eliminate")
    frame = presenter.frame()
    assert (frame.bookmark.position, frame.at_breakpoint) == (position, True)


@pytest.mark.parametrize(("text", "numbers"), [("y2", "2 8 13"), ("g9 refused", "4"), ("distribute", "1")])
def test_filtering_steps(running, text, numbers):
    session, presenter = running
    session.run_to("eliminate")
    session.set_filter("steps", text)
    presenter.frame()
    assert [row.cells[0] for row in presenter.rows("steps", 0, 99)] == numbers.split()


def test_a_stuck_quantifier_names_its_condition_and_the_culprit():
    session, presenter = open_session(example("An unsound distribution").source())
    session.follow(links.ToQuantifier(0, session.graph.names.index("y")))
    frame = presenter.frame()
    assert "two children share a universal that y cannot see" in frame.inspection
    dashed = [shape for shape in frame.picture.shapes if isinstance(shape, Box) and shape.dashed]
    assert len(dashed) == 2  # Both occurrences of x, so the equivalence is unfolded.
    assert {offer.move.rule: offer.forceable for offer in frame.offers}["distribute-exists"]


def test_a_variable_has_a_life_of_links(running):
    session, presenter = running
    session.run_to("eliminate")
    session.find("y₁")
    assert all(links.href(links.ToStep(number)) in presenter.frame().inspection for number in (1, 5, 6, 9, 11))


def test_a_life_begins_with_what_preprocessing_did_and_its_lines():
    session, presenter = open_session(Source("f", GATES_CNF))
    session.show_stage("input")
    session.find("4")
    life = presenter.frame().inspection.partition("Its life")[2]
    assert "It became a gate" in life and all(links.href(links.ToLine(line)) in life for line in (5, 6, 7))


def test_a_rule_on_functions_is_offered_by_hand_and_tells_its_sizes():
    session, presenter = open_session(Source("f", b"forall a b: exists y(a): (y | b) & (a | (a & b) | (a & ~b))"))
    session.follow(links.ToEdge(0))
    offers = {offer.move.rule: offer.move for offer in presenter.frame().offers if not offer.obstacle}
    session.apply(offers["eliminate-run"])
    before, after = session.current_step.sizes
    assert before > after and f"<b>{before}</b> edges to <b>{after}</b>" in presenter.frame().this_step
    assert presenter.rows("steps", 0, 1)[0].cells[2].startswith(f"{before} → {after} edges: ")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("c varname 1 open(gate)\nc varname 2 rain\np cnf 2 2\na 2 0\ne 1 0\n1 2 0\n-1 -2 0\n", "open(gate)"),
        ("#QCIR-G14\nforall(2)\nexists(1)\noutput(3)\n3 = xor(1, 2)\n# 1 : door_A\n# 2 : rain\n", "door_A"),
        ("#QCIR-G14\n# 1 grant\n# 2 rain\nforall(2)\noutput(4)\n3 = xor(1, 2)\n4 = exists(1; 3)\n", "grant"),
    ],
)
def test_names_from_comments_are_shown_and_found(text, label):
    session, presenter = open_session(Source("f", text.encode()))
    session.show_stage("input")
    for sought in (label, "1"):
        session.find(sought)
        frame = presenter.frame()
        assert f"<h3>∃{label}(rain)" in frame.inspection and "In the file it is 1." in frame.inspection
    assert {label, "rain"} <= {shape.text for shape in frame.picture.shapes if isinstance(shape, Text)}


def test_gates_and_source_lines_lead_to_each_other():
    session, presenter = open_session(Source("f", GATES_CNF))
    session.find("5")
    assert presenter.frame().tables["source"].current == (7, 8, 9)
    session.follow(links.ToGateOfLine(6))
    assert "In the file&nbsp;</td><td>4<" in presenter.frame().inspection


@pytest.mark.parametrize("scopes", [False, True])
def test_find_selects_a_hidden_quantifier_and_back_returns(scopes):
    session, presenter = open_session(example("Adder, 32").source())
    session.show_scopes(scopes=scopes)
    session.show_stage("localize")
    start = presenter.frame().bookmark.view
    graph, drawn = session.graph, session.navigation.drawn
    keys = {v: f"q{edge}" + f":{v}" * scopes for edge, v in graph.binders if len(graph.binding_edges[v]) == 1}
    hidden = next(v for v, key in keys.items() if key not in drawn)
    session.find(graph.names[hidden])
    frame = presenter.frame()
    edge, variable = frame.bookmark.selection
    assert (edge, variable) in graph.binders and variable == hidden
    assert frame.selected[0].startswith(f"q{edge}")
    session.travel(backward=True)
    assert presenter.frame().bookmark.view == start


def test_a_box_of_the_scopes_opens_as_gates():
    session, presenter = open_session(example("Adder, 32").source())
    frame = presenter.frame()
    assert frame.bookmark.view.scopes
    link = next(spot.link for spot in frame.picture.spots if isinstance(spot.link, links.OpenGroup))
    session.follow(link)
    assert not presenter.frame().bookmark.view.scopes
    assert session.navigation.view.groups == {session.graph.edges[link.child].source: link.child}


@pytest.mark.parametrize("scopes", [False, True])
def test_before_and_after_both_mark_every_step(scopes):
    session, presenter = open_session(example("Adder, 8").source())
    session.show_scopes(scopes=scopes)
    session.compare(comparing=True)
    session.show_stage("eliminate")
    count = len(session.document.trace.steps)
    for number in [*range(1, count, 7), count]:
        session.seek(number)
        frame = presenter.frame()
        assert frame.picture.marks and frame.before.marks, number


def test_stepping_past_refusals_and_to_the_next_match(running):
    session, presenter = running
    session.seek(3)
    session.step_applied(1)
    assert presenter.frame().bookmark.position == 5
    session.set_filter("steps", "y2")
    session.step_match(1)
    assert presenter.frame().bookmark.position == 8
    session.step_match(-1)
    session.step_match(-1)
    frame = presenter.frame()
    assert (frame.bookmark.position, frame.notice) == (2, "No step matches the filter before this one.")


def test_like_steps_share_a_row_until_it_is_clicked():
    text = "forall a b c d e f: exists y(): " + " | ".join(f"({x} & y)" for x in "abcdef")
    session, presenter = open_session(Source("f", text.replace("& y", "& z").encode()))
    session.show_stage("localize")
    count = presenter.frame().tables["steps"].rows
    run = next(row for row in presenter.rows("steps", 0, 99) if isinstance(row.link, links.ToggleRun))
    session.follow(run.link)
    assert presenter.frame().tables["steps"].rows - count == int(run.cells[2].split()[0]) >= 5


def test_the_stuck_quantifiers_are_counted_sorted_and_chosen_by_reason():
    session, presenter = open_session(example("An unsound distribution").source())
    assert "2 of 2 quantifiers cannot move" in presenter.frame().stuck
    session.sort_stuck(0, descending=False)
    assert [row.cells[0] for row in presenter.rows("stuck", 0, 9)] == ["∃y", "∀x"]
    session.follow(links.ListStuck("disjoint"))
    assert [row.cells for row in presenter.rows("stuck", 0, 9)] == [
        ("∃y", "g3", "3", "2", "two children share a universal that it cannot see")
    ]


def test_new_options_redo_the_steps_and_tell_the_difference(running):
    session, presenter = running
    session.run_to("localize")
    session.set_options(Options(preprocess=False, split=False))
    assert presenter.frame().notice == "Localize with the new options: pushes 5 → 4, edges 17 → 16."
    assert [step.applied for step in session.document.trace.steps[:3]] == [True, True, False]


@settings(max_examples=max(60, settings().max_examples // 5))
@given(formulas | st.just(None), st.randoms(use_true_random=True))
def test_any_sequence_of_commands_gives_frames_and_keeps_the_truth_value(case, random):
    session, presenter = open_session(case.source if case else example(random.choice(("Faulty", "Adder, 8"))).source())
    seen = []
    for _ in range(25):
        frame = presenter.frame()
        assert all(len(presenter.rows(name, 0, 5)) == min(table.rows, 5) for name, table in frame.tables.items())
        # Links from older frames too, as a slow click would send them.
        seen += [
            link
            for picture in (frame.picture, frame.prefix, frame.overview)
            if picture
            for spot in picture.spots
            for link in (spot.link, spot.opens)
            if link
        ]
        commands = [
            ("follow", random.choice(seen)),
            ("follow", random.choice(seen[-20:])),
            ("follow", links.ToGateOfLine(random.randint(1, 20))),
            (random.choice(("step", "step_gate", "step_stage", "step_applied", "step_match")), random.choice((1, -1))),
            ("seek", random.randrange(60)),
            (random.choice(list(SWITCHES)), random.random() < 0.5),
            ("show_stage", random.choice(EARLY_STAGES + TRACED_STAGES)),
            ("move_selection", random.choice(("up", "down", "left", "right", "quantifier"))),
            (random.choice(("toggle_selection", "focus_on_selection", "break_on_selection", "clear_marks")),),
            (random.choice(("show_values", "flip_selection")), None),
            ("resume", frame.bookmark),
            ("page_selection", random.choice((1, -1))),
            ("set_options", Options(preprocess=False, split=random.random() < 0.5)),
            *[("apply", random_move(random, session.graph))] * 4,
        ]
        name, *arguments = random.choice(commands)
        if name in SWITCHES:
            getattr(session, name)(**{SWITCHES[name]: arguments[0]})
        else:
            getattr(session, name)(*arguments)
    session.show_stage("eliminate")
    assert session.graph.is_prenex()
    assert not case or oracle.truth(session.graph) == case.truth
