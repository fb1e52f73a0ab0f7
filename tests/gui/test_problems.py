"""Designs and games in the window."""

from helpers import example
from PySide6.QtWidgets import QLineEdit
from window_user import Key

from dqviz.drawing.canvas.picture import Text
from dqviz.drawing.problem.marks import ToBox
from dqviz.drawing.timing import ToggleMove

# The error comes two steps after the input was 1, whatever the control does.
LOST_GAME = "aag 4 2 2 1 0\n2\n4\n6 2\n8 6\n8\ni0 request\ni1 controllable_grant\nl0 first\nl1 second\n"


def test_a_design_asks_for_its_specification_and_keeps_it(user):
    source = example("A design that").source()
    specification = user.folder / "adder.spec.bench"
    specification.write_bytes(source.specification.data)
    user.open(source.text(), "adder.blif")
    assert "Which circuit must it equal" in user.answer("Use adder.spec.bench")
    user.settle()
    assert (user.frame.kind, user.tab.problem.isVisible()) == ("circuit", True)
    specification.write_text(source.specification.text() + "nonsense(\n")
    user.until(lambda: "specification has changed" in user.tab.file_notice.label.text())
    user.choose("Reload")
    assert "In adder.spec.bench. Line" in user.answer("OK")
    user.choose("Save")
    user.open(user.save_as("work.dqviz"), "again.dqviz")
    assert user.tab.document.content.source.specification == source.specification and user.tab.problem.isVisible()


def test_a_lost_game_opens_on_the_quickest_win_and_is_played_on_either_side(user):
    user.open(LOST_GAME, "lost.aag")
    game = user.tab.document.game
    assert len(game.shown.position.play.steps) == 3 and game.shown.position.play.failed
    assert user.tab.problem.picture == game.shown.picture and user.window.move_bar.isVisible()
    assert user.window.status.verdict.text() == "False"
    user.choose("Export the Play")
    assert "request" in user.save_as("play.vcd").read_text()
    user.choose("Play as the Environment")
    assert game.shown.position.play.steps == ()
    if game.shown.position.upcoming:  # The move of the last play is offered again.
        move = next(spot for spot in user.tab.problem.picture.spots if isinstance(spot.link, ToggleMove))
        user.click_spot(user.tab.problem, move)
    for key in (Key.Key_M, Key.Key_M, Key.Key_Backspace, Key.Key_H, Key.Key_M):
        user.press(key)
    assert [step["request"] for step in game.shown.position.play.as_json()] == [0, 1]


def test_the_selection_is_shared_and_new_names_are_kept(user):
    user.window.bench.open_example(example("A design that"))
    user.settle()
    problem = user.tab.problem
    unmarked = problem.picture
    box = next(spot for spot in problem.picture.spots if spot.opens == ToBox("top_sum"))
    user.click_spot(problem, box._replace(y=box.y - box.height / 2 + 8), double=True)
    for kind, name in (("boxes", "<last>"), ("variables", "total")):
        user.dialog().findChild(QLineEdit, kind).setText(name)
    user.dialog().accept()
    user.settle()
    assert "<last>" in texts(problem.picture) and user.tab.document.modified
    user.choose("Gates")
    assert user.frame.selected and "total" in user.window.side.inspector.browser.toPlainText()
    user.choose("Rename Variable or Box")
    user.dialog().findChild(QLineEdit, "variables").setText("a0")
    user.dialog().accept()
    user.settle()
    assert "is taken" in user.tab.notice.label.text()
    user.choose("Save")
    user.open(user.save_as("named.dqviz"), "again.dqviz")
    user.choose("Problem")
    assert "<last>" in texts(user.tab.problem.picture) and "<last>" not in texts(unmarked)
    user.choose("Export Picture")
    user.dialog().accept()
    assert "&lt;last&gt;" in user.save_as("problem.svg").read_text() and not user.tab.document.modified


def texts(picture):
    return " ".join(shape.text for shape in picture.shapes if isinstance(shape, Text))
