"""The tutorial, followed word for word."""

from PySide6.QtGui import QAction
from window_user import Key, Modifier

from dqviz.drawing import links


def open_example(user, title):
    next(action for action in user.window.menuBar().findChildren(QAction) if action.text() == title).trigger()
    user.settle()


def test_the_running_example(user):
    open_example(user, "The running example")
    spots = len(user.frame.picture.spots)
    user.click_spot(user.tab.canvas, user.tab.canvas.spots["g7"], double=True)
    assert len(user.frame.picture.spots) == spots + 4
    for _ in range(4):
        user.press(Key.Key_Right)
    assert "x₁ occurs in every child" in user.frame.explanation
    user.press(Key.Key_F5)
    assert sorted(user.labels) == ["∀x₁", "∀x₂", "∃y₁(x₁)", "∃y₁′(x₁)", "∃y₂(x₂)"]
    user.press(Key.Key_F6)
    assert [spot.tooltip for spot in user.frame.picture.spots] == ["the constant true"]


def test_a_whole_instance(user):
    open_example(user, "Adder, 32 bits with 4 black boxes")
    user.press(Key.Key_F5)
    scopes = user.frame.picture
    user.click_spot(
        user.tab.canvas,
        next(spot for spot in scopes.spots if isinstance(spot.link, links.FocusOnCone | links.OpenGroup)),
    )
    assert not user.frame.bookmark.view.scopes
    user.press(Key.Key_Left, Modifier.AltModifier)
    assert user.frame.picture == scopes
