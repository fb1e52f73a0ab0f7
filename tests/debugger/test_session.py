"""The debugger's commands, without a window."""

import oracle
import pytest
from generators import formulas
from graphs import random_move
from helpers import RUNNING_EXAMPLE, example
from hypothesis import given, settings
from hypothesis import strategies as st

from dqviz.debugger.presenter import Presenter
from dqviz.debugger.session import Session
from dqviz.debugger.workspace import Workspace
from dqviz.drawing import links
from dqviz.drawing.layout import layered_layout
from dqviz.formats.source import Source
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES, TRACED_STAGES

GATES_CNF = b"p cnf 5 7\na 1 2 0\nd 3 1 0\ne 4 5 0\n-4 1 0\n-4 3 0\n4 -1 -3 0\n-5 2 0\n-5 -3 0\n5 -2 3 0\n4 5 0\n"


class CheapLayouts:
    layout = staticmethod(layered_layout)


def open_session(source):
    session = Session(Workspace(source, Options(preprocess=False)), bool)
    presenter = Presenter(session, CheapLayouts())
    presenter.wanted = {"overview", "source"}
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
    session.follow(links.ToLabel(0))
    frame = presenter.frame()
    assert "two children share a universal that y cannot see" in frame.inspection
    assert len(frame.picture.marks) == 2  # Both occurrences of x.
    assert {offer.move.rule: offer.forceable for offer in frame.offers}["distribute-exists"]


def test_a_variable_has_a_life_of_links(running):
    session, presenter = running
    session.run_to("eliminate")
    session.find("y₁")
    assert all(links.href(links.ToStep(number)) in presenter.frame().inspection for number in (1, 5, 6, 9, 11))


def test_gates_and_source_lines_lead_to_each_other():
    session, presenter = open_session(Source("f", GATES_CNF))
    session.find("5")
    assert presenter.frame().tables["source"].current == (7, 8, 9)
    session.follow(links.ToGateOfLine(6))
    assert "In the file&nbsp;</td><td>4<" in presenter.frame().inspection


def test_find_reaches_a_hidden_variable_and_back_returns():
    session, presenter = open_session(example("Adder, 32").source())
    start = presenter.frame().bookmark.view
    session.find("a27")
    assert "universal a27" in [spot.tooltip for spot in presenter.frame().picture.spots]
    session.travel(True)
    assert presenter.frame().bookmark.view == start


def test_new_options_redo_the_steps_and_tell_the_difference(running):
    session, presenter = running
    session.run_to("localize")
    session.set_options(Options(preprocess=False, split=False))
    assert presenter.frame().notice == "Localize with the new options: pushes 5 → 4, edges 17 → 16."
    assert [step.applied for step in session.document.trace.steps[:3]] == [True, True, False]


@settings(max_examples=max(60, settings().max_examples // 5))
@given(formulas | st.just(None), st.randoms(use_true_random=True))
def test_any_sequence_of_commands_gives_frames_and_keeps_the_truth_value(case, random):
    session, presenter = open_session(case.source if case else example("Faulty adder").source())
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
            (random.choice(("step", "step_gate", "step_stage")), random.choice((1, -1))),
            ("seek", random.randrange(60)),
            (random.choice(("undo", "travel", "compare", "show_root")), random.random() < 0.5),
            ("show_stage", random.choice(EARLY_STAGES + TRACED_STAGES)),
            ("move_selection", random.choice(("up", "down", "left", "right", "quantifier"))),
            (random.choice(("toggle_selection", "focus_on_selection", "break_on_selection")),),
            ("page_selection", random.choice((1, -1))),
            ("set_options", Options(preprocess=False, split=random.random() < 0.5)),
            *[("apply", random_move(random, session.graph))] * 4,
        ]
        name, *arguments = random.choice(commands)
        getattr(session, name)(*arguments)
    session.show_stage("eliminate")
    assert session.graph.is_prenex()
    assert not case or oracle.truth(session.graph) == case.truth
