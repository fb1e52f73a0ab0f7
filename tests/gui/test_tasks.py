"""The three tasks: what each shows, and that it all fits."""

from helpers import RUNNING_EXAMPLE, example
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractButton, QSpinBox, QTabBar
from window_user import Key, Modifier

TASKS = ("Formula", "Localization", "Verdict")


def in_sight(user):
    return {title for title, panel in user.window.side.panels.items() if panel.in_sight}


def test_an_action_goes_to_its_task_which_shows_only_its_own_panels(user):
    user.open(RUNNING_EXAMPLE)
    first = user.tab
    assert (first.document.place.task, in_sight(user)) == ("Formula", {"Summary", "Variables"})
    user.press(Key.Key_Right)
    assert (first.document.place.task, in_sight(user)) == ("Localization", {"This step", "Steps"})
    user.press(Key.Key_J, Modifier.ControlModifier)
    assert in_sight(user) == {"This step"}
    user.press(Key.Key_8, Modifier.ControlModifier)
    assert (first.document.place.task, in_sight(user)) == ("Verdict", {"Result"})
    user.open("a", "other")
    assert in_sight(user) == {"Summary", "Variables"}
    user.window.tabs.bar.moveTab(0, 1)
    user.choose("Next Tab")
    assert (user.tab, user.window.tabs.indexOf(first), in_sight(user)) == (first, 1, {"Result"})


def test_the_graph_has_half_of_the_window_and_stays_put(user):
    user.window.bench.open_example(example("The running"))
    user.settle()
    corners, names = set(), []
    for task in TASKS:
        user.choose(task)
        user.qtbot.wait(10)
        assert user.tab.canvas.width() * user.tab.canvas.height() >= 1280 * 720 / 2
        corners.add(user.tab.mapTo(user.window, QPoint()).toTuple())
        names += [button.text() for button in user.window.findChildren(QAbstractButton) if button.isVisible()]
    assert [names.count(name) for name in ("Localize", "Eliminate", "Solve")] == [1, 1, 1]
    user.open("a")
    assert corners == {user.tab.mapTo(user.window, QPoint()).toTuple()}


def test_no_control_is_cut_in_a_window_of_half_the_size(user):
    """That is what is left of 1280×720 at a scale factor of 2."""
    user.window.resize(640, 360)
    user.open(RUNNING_EXAMPLE)
    for task in TASKS:
        user.choose(task)
        user.qtbot.wait(10)
        assert user.window.size().toTuple() == (640, 360)
        controls = [*user.window.findChildren(QAbstractButton), *user.window.side.findChildren(QTabBar)]
        for control in (control for control in controls if control.isVisible()):
            assert user.window.rect().contains(QRect(control.mapTo(user.window, QPoint()), control.size()))
            assert control.width() >= control.sizeHint().width(), (task, control.accessibleName() or control.text())
    boxes = user.window.bench.open_experiments().findChildren(QSpinBox)
    user.qtbot.wait(10)
    assert boxes and all(box.height() >= box.minimumSizeHint().height() for box in boxes)
