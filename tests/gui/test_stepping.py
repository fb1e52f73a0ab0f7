"""Stepping, and rules applied by hand."""

from helpers import RUNNING_EXAMPLE, example
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QListWidget,
    QMenu,
)
from window_user import Key, Modifier

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Text


def test_walking_the_running_example_by_keyboard(user):
    user.open(RUNNING_EXAMPLE)
    assert user.labels == ["∀x₁ ∀x₂ ∃y₁(x₁) ∃y₂(x₂)"]
    user.press(Key.Key_Right)
    assert sorted(user.labels) == ["∀x₁ ∀x₂ ∃y₂(x₂)", "∃y₁(x₁)", "∃y₁′(x₁)"]
    assert (user.frame.motion.text, len(user.frame.motion.targets)) == ("∃y₁", 2)
    explanation = user.window.side.this_step.browser.toPlainText()
    assert all(part in explanation for part in ("Distribute ∃ over ∨", "equisatisfiable", "∀,occ", "Before", "After"))
    user.press(Key.Key_Right, Modifier.ControlModifier)
    assert sorted(user.labels) == ["∀x₁", "∀x₂", "∃y₁(x₁)", "∃y₁′(x₁)", "∃y₂(x₂)"]
    user.press(Key.Key_D, Modifier.ControlModifier)
    assert user.tab.before.isVisible() and user.frame.before
    user.press(Key.Key_Q)
    assert "x₁ occurs in every child" in user.window.side.inspector.browser.toPlainText()
    user.press(Key.Key_End)
    assert (user.labels, user.window.bench.player.position.text()) == ([], "16 / 16")
    user.press(Key.Key_Left)
    assert user.labels == ["∀x₁"]
    user.press(Key.Key_Home)
    assert user.labels == ["∀x₁ ∀x₂ ∃y₁(x₁) ∃y₂(x₂)"]


def test_apply_anyway_flips_the_verdict_and_marks_everything(user):
    user.force_distribution()
    assert user.tab.unsound.isVisible()
    user.click_link(user.window.side.this_step, links.CheckStep())
    assert user.tab.notice.label.text() == "Step 1 changes the verdict from false to true."
    user.press(Key.Key_F7)
    assert user.window.status.verdict.text() == "True (UNSOUND)"
    user.choose("Export Formula")
    assert user.save_as("out.dqdimacs").read_text().startswith("c UNSOUND")
    assert any(isinstance(shape, Text) and "UNSOUND" in shape.text for shape in user.frame.picture.shapes)
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert (user.tab.unsound.isVisible(), user.window.status.verdict.text()) == (False, "")
    user.press(Key.Key_F7)
    user.choose("Redo Manual Step")
    assert user.window.status.verdict.text() == "Input: False, verified"


def test_splitting_by_hand_and_the_menu_of_rules(user):
    user.open(RUNNING_EXAMPLE)
    user.press(Key.Key_Down, Modifier.ShiftModifier)
    user.press(Key.Key_S)
    for row in (1, 3):
        user.dialog().findChild(QListWidget).item(row).setCheckState(Qt.CheckState.Checked)
    user.dialog().accept()
    user.settle()
    user.click_quantifier("y₂")
    user.choose("Apply Rule")
    entries = {action.text(): action for action in user.dialog(QMenu).actions()}
    assert not entries["Drop unused ∃: y₂ occurs below the edge"].isEnabled()
    entries["Push ∃"].trigger()
    user.dialog(QMenu).close()
    user.choose("Eliminate")
    assert (user.frame.manual_steps, user.labels) == (2, [])


def test_playing_halts_at_a_breakpoint(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Break on “Push ∀”")
    user.window.bench.player.change_speed(9)
    user.press(Key.Key_P)
    user.until(lambda: not user.window.bench.player.playing)
    assert user.frame.bookmark.position == 3


def test_legal_rules_come_first_and_forcing_is_set_apart(user):
    user.open(example("An unsound distribution").source().text())
    user.click_quantifier("y")
    user.choose("Apply Rule")
    menu = user.dialog(QMenu)
    forcing = menu.actions()[-1]
    assert forcing.text() == "Apply Anyway (Unsound)" and forcing.menu().actions()
    for key in (Key.Key_Down, Key.Key_Return):
        user.qtbot.keyClick(menu, key)
    user.settle()
    assert (user.frame.manual_steps, user.frame.unsound) == (1, False)


def test_a_refused_split_gives_its_reason(user):
    user.open(RUNNING_EXAMPLE)
    user.press(Key.Key_Down, Modifier.ShiftModifier)
    user.press(Key.Key_S)
    user.dialog().findChild(QListWidget).item(0).setCheckState(Qt.CheckState.Checked)
    user.dialog().accept()
    user.settle()
    assert "choose two or more children" in user.tab.notice.label.text()


def test_steps_name_the_copy_and_speak_plainly(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Localize")
    counts = " ".join(user.window.side.this_step.browser.toPlainText().split())
    assert "3 “Push ∃” steps" in counts and "1 “Push ∀” step " in counts
    model = user.window.side.steps.view.model()
    user.until(lambda: model.index(5, 2).data())
    assert model.index(5, 2).data().startswith("∃y₁′ is")
    user.choose("First Step")
    user.choose("Next Step")
    assert "the universals that it contains" in user.window.side.this_step.browser.toPlainText()


def test_the_table_of_stuck_quantifiers_sorts_and_selects(user):
    user.open(example("An unsound distribution").source().text())
    user.choose("Stuck Panel")
    view = user.window.side.stuck.view
    view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
    user.until(lambda: view.model().index(0, 0).data() == "∃y")
    view.clicked.emit(view.model().index(0, 0))
    user.settle()
    assert "Why is this stuck?" in user.window.side.inspector.browser.toPlainText()
