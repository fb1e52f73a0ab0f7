"""A step that was drawn ahead looks as it would have, and is not drawn again."""

from contextlib import closing

import pytest
from helpers import example

from dqviz.debugger.session.look_ahead import look_ahead
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Session
from dqviz.debugger.storage.workspace import Workspace
from dqviz.drawing import illustrator
from dqviz.drawing.gates.layouts import Layouts
from dqviz.formula.names import Labelled
from dqviz.options import Options


@pytest.fixture
def layouts():
    with closing(Layouts(expected=False)) as layouts:
        yield layouts


def stepping(layouts, *, scopes=True):
    session = Session(Workspace(example("Adder, 8").source(), Options(preprocess=False)), lambda _: None)
    session.run_to("localize")
    session.show_scopes(scopes=scopes)
    session.seek(5)
    return session, Presenter(session, layouts)


@pytest.mark.parametrize(("by", "scopes"), [(1, True), (-1, True), (1, False)])
def test_the_next_step_is_drawn_once_and_as_ever(layouts, monkeypatch, by, scopes):
    (plain, plain_presenter), (ahead, ahead_presenter) = (stepping(layouts, scopes=scopes) for _ in range(2))
    for _ in range(3):
        look_ahead(ahead, illustrator.Illustrator(ahead.document, layouts), backward=by < 0)
        plain.step(by)
        ahead.step(by)
        expected = plain_presenter.frame().picture
        with monkeypatch.context() as patched:
            patched.delattr(illustrator, "draw_scopes" if scopes else "build_diagram")
            assert ahead_presenter.frame().picture == expected


def test_a_new_name_outdates_what_was_drawn_ahead(layouts):
    session, presenter = stepping(layouts)
    look_ahead(session, illustrator.Illustrator(session.document, layouts), backward=False)
    session.graph.names[:] = [Labelled(name, f"new{number}") for number, name in enumerate(session.graph.names)]
    session.step(1)
    assert "new" in repr(presenter.frame().picture.shapes)
