"""The editor: every action is about the text on screen."""

from helpers import DATA, FALSE_CNF, RUNNING_EXAMPLE
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QTableView,
)
from window_user import Key, Modifier


def test_the_editor_shows_errors_in_place_and_applies_text(user):
    QGuiApplication.clipboard().setText("forall x:\n  x & & y")
    user.choose("Paste as New Formula")
    user.until(lambda: user.tab and "Line 2" in user.tab.editor.message.text())
    assert user.tab.editor.text.extraSelections()[0].cursor.selectedText() == "& y"
    user.tab.editor.text.setPlainText("∀x ∃y(x): x ↔ y")
    user.press(Key.Key_Return, Modifier.ControlModifier)
    assert (user.labels, user.tab.document.modified) == (["∀x ∃y(x)"], True)
    user.choose("Semantics")
    model = user.dialog().findChild(QTableView).model()
    assert (model.rowCount(), model.index(0, 0).data(), model.index(0, 1).data()) == (4, "x", "✓ Skolem function")


TRUE_TEXT, FALSE_TEXT = "forall x: exists y(x): y <-> x", "forall x: exists y(): y <-> x"


def test_solve_takes_the_text_on_screen_and_no_old_verdict_stays(user):
    user.type_formula(TRUE_TEXT)
    user.press(Key.Key_F7)
    assert user.window.status.verdict.text() == "True, verified"
    user.tab.editor.text.setPlainText(FALSE_TEXT)
    assert user.window.status.verdict.text() == ""
    assert "True" not in user.window.side.result.line.verdict.text()
    assert user.tab.outdated.isVisible() and not user.tab.canvas.isEnabled()
    user.press(Key.Key_F7)
    assert (user.window.status.verdict.text(), user.tab.outdated.isVisible()) == ("False, verified", False)


def test_malformed_text_is_not_solved_as_the_earlier_one(user):
    user.type_formula(TRUE_TEXT)
    user.tab.editor.text.setPlainText("forall x: &")
    user.press(Key.Key_F7)
    assert (user.window.status.verdict.text(), "Line 1" in user.tab.editor.message.text()) == ("", True)


def test_the_extension_picks_what_is_saved(user):
    user.type_formula("# mine\n" + TRUE_TEXT)
    user.choose("Save")
    path = user.save_as("my.dqbf")
    user.until(lambda: not user.tab.document.modified)
    assert path.read_text() == "# mine\n" + TRUE_TEXT
    user.tab.editor.text.setPlainText(FALSE_TEXT)
    user.choose("Save")
    user.until(lambda: path.read_text() == FALSE_TEXT)
    for name, start in (("my.dqcir", "#QCIR"), ("my.dqviz", "{")):
        user.choose("Save As")
        assert user.save_as(name).read_text().startswith(start)


def test_a_workspace_under_a_formula_name_opens_and_is_not_written_there_again(user):
    path = user.open(DATA / "version-1.dqviz", "old.dqbf")
    assert user.frame.steps
    user.choose("Save")
    assert user.save_as("new.dqviz").read_text().startswith("{")
    assert path.read_text() == (DATA / "version-1.dqviz").read_text()


def test_a_mistyped_name_gets_a_warning(user):
    user.type_formula("forall x: exists y1(x):\n yl <-> x")
    warning = "yl is not quantified, so it is a free variable. Did you mean y1?"
    assert warning in user.tab.file_notice.label.text()
    user.until(lambda: user.tab.editor.message.text() == f"⚠ Line 2: {warning}")


def test_edit_as_text_gives_the_state_after_a_step(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Next Step")
    labels = [label.replace("′", "") for label in user.labels]
    user.choose("Edit as Text")
    user.until(lambda: user.tab.editor.isVisible())
    assert [label.replace("′", "") for label in user.labels] == labels


def test_text_in_another_format_can_be_applied_and_solved(user):
    user.type_formula(FALSE_CNF)
    user.press(Key.Key_F7)
    assert (user.window.status.verdict.text(), user.tab.outdated.isVisible()) == ("False, verified", False)
