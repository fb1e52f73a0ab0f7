"""The window, driven as a user would drive it."""

import gc
import json
import random
import shutil
import sys

import oracle
import psutil
import pytest
from generators import parse
from helpers import FALSE_CNF, RUNNING_EXAMPLE, TRUE_CNF, descendants, example, is_alive, pigeonhole
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QListWidget,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QTabBar,
    QTableView,
    QTextEdit,
)

from dqviz.drawing.picture import Text
from dqviz.gui.application import create_window, report_exception
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.jobs.job import wait_for_jobs

PATIENCE = 90_000  # Milliseconds; reached only when something is broken.
Key, Modifier = Qt.Key, Qt.KeyboardModifier


class User:
    def __init__(self, qtbot, folder):
        self.qtbot, self.folder = qtbot, folder
        self.window = create_window(str(folder / "data"))

    @property
    def tab(self):
        return self.window.current_tab()

    @property
    def frame(self):
        return self.window.current_frame()

    @property
    def labels(self):
        return [shape.text for shape in self.frame.picture.shapes if isinstance(shape, Text) and shape.text[0] in "∀∃"]

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.until(lambda: all(tab.document.idle for tab in self.window.document_tabs()))

    def open(self, content, name="formula"):
        path = self.folder / name
        path.write_text(content if isinstance(content, str) else content.read_text())
        self.window.files.open(str(path))
        self.settle()
        return path

    def press(self, key, modifier=Modifier.NoModifier, wait=True):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        self.qtbot.keyClick(self.window.focusWidget() or self.window, key, modifier)
        if wait:
            self.settle()

    def choose(self, action):
        assert self.window.menus.actions[action].isEnabled()
        self.window.menus.actions[action].trigger()
        self.settle()

    def click_link(self, panel, link):
        assert f'href="{link}"' in panel.browser.toHtml()
        panel.browser.anchorClicked.emit(QUrl(link))
        self.settle()

    def click_spot(self, canvas, spot, double=False):
        place = canvas.to_screen(spot.x, spot.y).toPoint()
        (self.qtbot.mouseDClick if double else self.qtbot.mouseClick)(canvas, Qt.MouseButton.LeftButton, pos=place)
        self.settle()

    def dialog(self, kind=QDialog):
        def showing():
            return [each for each in self.window.findChildren(kind) if each.isVisible()]

        self.until(showing)
        return showing()[-1]

    def answer(self, label):
        box = self.dialog(QMessageBox)
        text = box.text()
        next(button for button in box.buttons() if button.text() == label).click()
        return text

    def save_as(self, name):
        chooser, path = self.dialog(QFileDialog), self.folder / name
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        chooser.accept()
        self.until(path.exists)
        self.settle()
        return path

    def force_distribution(self):
        self.open(example("An unsound distribution").source().text())
        self.click_spot(self.tab.canvas, self.tab.canvas.spots["q0"])
        self.click_link(self.window.docks.inspector, "force:distribute-exists")

    def quit(self):
        for tab in self.window.document_tabs():
            self.window.remove_tab(tab)
        self.window.close()
        self.window.deleteLater()


@pytest.fixture
def user(qtbot, tmp_path):
    user = User(qtbot, tmp_path)
    yield user
    user.quit()
    assert wait_for_jobs(60), "a worker thread was left behind"
    user.until(lambda: not descendants())
    gc.collect()
    gc.enable()


def test_open_localize_eliminate_solve_export(user):
    user.open(example("Faulty adder").source().text())
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"
    user.press(Key.Key_F6)
    user.press(Key.Key_F7)
    assert user.window.verdict.text() == user.window.docks.result.verdict.text() == "False, verified"
    assert user.window.docks.result.table.rowCount() >= 2
    user.choose("Statistics Panel")
    table = user.window.docks.statistics.table
    assert [table.item(row, 0).text() for row in range(table.rowCount())][-3:] == ["Localize", "Eliminate", "Solve"]
    user.choose("Export Formula")
    assert oracle.truth(parse(user.save_as("out.dqcir").read_text())) is False
    for name, start in (("out.svg", b"<?xml"), ("out.png", b"\x89PNG")):
        user.choose("Export Picture")
        user.dialog().accept()
        assert user.save_as(name).read_bytes().startswith(start)
    user.choose("Export Statistics")
    assert json.loads(user.save_as("out.json").read_text())["stages"][-1]["stage"] == "solve"
    user.choose("Export Certificate")
    assert user.save_as("out.txt").read_text().startswith("dqviz conflict")
    user.choose("Copy Picture")
    user.until(lambda: not QGuiApplication.clipboard().image().isNull())
    QGuiApplication.clipboard().clear()


def test_stop_during_a_long_solve(user):
    user.open(pigeonhole(14))
    before = set(descendants())
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.progress)
    user.press(Key.Key_Escape)
    assert (user.window.verdict.text(), user.window.docks.result.details.text()) == ("Unknown", "Stopped.")
    assert set(descendants()) <= before


def test_closing_during_a_solve_leaves_no_process(user):
    user.open(pigeonhole(14))
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.progress)
    user.window.close()
    assert wait_for_jobs(60)
    user.until(lambda: not descendants())


def test_walking_the_running_example_by_keyboard(user):
    user.open(RUNNING_EXAMPLE)
    assert user.labels == ["∀x₁ ∀x₂ ∃y₁(x₁) ∃y₂(x₂)"]
    user.press(Key.Key_Right)
    assert sorted(user.labels) == ["∀x₁ ∀x₂ ∃y₂(x₂)", "∃y₁(x₁)", "∃y₁′(x₁)"]
    assert (user.frame.motion.text, len(user.frame.motion.targets)) == ("∃y₁", 2)
    explanation = user.window.docks.explanation.browser.toPlainText()
    assert all(part in explanation for part in ("Distribute ∃ over ∨", "equisatisfiable", "∀,occ", "Before", "After"))
    user.press(Key.Key_Right, Modifier.ControlModifier)
    assert sorted(user.labels) == ["∀x₁", "∀x₂", "∃y₁(x₁)", "∃y₁′(x₁)", "∃y₂(x₂)"]
    user.press(Key.Key_D, Modifier.ControlModifier)
    assert user.tab.before.isVisible() and user.frame.before
    user.press(Key.Key_Q)
    assert "x₁ occurs in every child" in user.window.docks.inspector.browser.toPlainText()
    user.press(Key.Key_End)
    assert (user.labels, user.window.player.position.text()) == ([], "16 / 16")
    user.press(Key.Key_Left)
    assert user.labels == ["∀x₁"]
    user.press(Key.Key_Home)
    assert user.labels == ["∀x₁ ∀x₂ ∃y₁(x₁) ∃y₂(x₂)"]


def test_apply_anyway_flips_the_verdict_and_marks_everything(user):
    user.force_distribution()
    assert user.tab.unsound.isVisible()
    user.click_link(user.window.docks.explanation, "check:0")
    assert user.tab.notice.label.text() == "Step 1 changes the verdict from false to true."
    user.press(Key.Key_F7)
    assert user.window.verdict.text() == "True (UNSOUND)"
    user.choose("Export Formula")
    assert user.save_as("out.dqdimacs").read_text().startswith("c UNSOUND")
    assert any(isinstance(shape, Text) and "UNSOUND" in shape.text for shape in user.frame.picture.shapes)
    user.press(Key.Key_Z, Modifier.ControlModifier)
    assert (user.tab.unsound.isVisible(), user.window.verdict.text()) == (False, "")
    user.press(Key.Key_F7)
    user.choose("Redo Manual Step")
    assert user.window.verdict.text() == "Input: False, verified"


def test_splitting_by_hand_and_the_menu_of_rules(user):
    user.open(RUNNING_EXAMPLE)
    user.press(Key.Key_Down, Modifier.ShiftModifier)
    user.press(Key.Key_S)
    for row in (1, 3):
        user.dialog().findChild(QListWidget).item(row).setCheckState(Qt.CheckState.Checked)
    user.dialog().accept()
    user.settle()
    user.click_spot(user.tab.canvas, user.tab.canvas.spots["q0"])
    user.choose("Apply Rule")
    entries = {action.text(): action for action in user.dialog(QMenu).actions()}
    assert not entries["Drop unused ∃: y₂ occurs below the edge"].isEnabled()
    entries["Push ∃"].trigger()
    user.dialog(QMenu).close()
    user.choose("Eliminate")
    assert (user.frame.manual_steps, user.labels) == (2, [])


def test_playing_halts_at_a_breakpoint(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("On “Push ∀”")
    user.window.player.change_speed(9)
    user.press(Key.Key_P)
    user.until(lambda: not user.window.player.playing)
    assert user.frame.bookmark.position == 3


def test_a_bad_file_gets_its_line_and_what_was_open_stays(user):
    user.open(TRUE_CNF)
    tab = user.tab
    user.open("p cnf 1 1\n<b>1 0\n", "bad")
    assert "Line 2: expected an integer but found '<b>1'" in user.answer("OK")
    assert user.window.document_tabs() == [tab]


def test_dropping_a_file_and_noticing_that_it_changed(user):
    path = user.folder / "dropped é.cnf"
    path.write_text(TRUE_CNF.replace("4 4", "4 5"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Modifier.NoModifier)
    )
    user.settle()
    assert "may be cut short" in user.tab.file_notice.label.text()
    assert "Preprocessing alone shows that this formula is true" in user.tab.notice.label.text()
    assert user.window.settings.recent_files() == [str(path)]
    path.write_text(FALSE_CNF)
    user.until(lambda: "changed on disk" in user.tab.file_notice.label.text())
    user.tab.file_notice.button.click()
    user.settle()
    user.choose("Preprocess")
    assert user.labels == ["∀1 ∀2 ∃3(1)"]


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


def test_a_large_graph_expands_pans_and_finds(user):
    user.window.open_example(example("Adder, 32"))
    user.settle()
    canvas, shown = user.tab.canvas, len(user.frame.picture.spots)
    assert shown < 500
    canvas.fit()
    user.click_spot(canvas, next(spot for spot in user.frame.picture.spots if "collapsed" in spot.tooltip), double=True)
    assert len(user.frame.picture.spots) > shown
    canvas.zoom(6)
    user.until(canvas.minimap_frame)
    origin = QPointF(canvas.origin)
    user.qtbot.mouseClick(
        canvas, Qt.MouseButton.LeftButton, pos=canvas.minimap_frame().topLeft().toPoint() + QPoint(3, 3)
    )
    assert canvas.origin != origin
    user.window.find_box.setText("b30")
    user.window.find_box.returnPressed.emit()
    user.settle()
    assert canvas.visible_area().contains(*canvas.spots[user.frame.focus][:2])
    user.choose("Overview Panel")
    user.until(lambda: user.window.docks.overview.canvas.picture.spots)


def test_unsaved_steps_are_asked_about_saved_and_reopened(user):
    user.force_distribution()
    user.choose("Close Tab")
    user.answer("Cancel")
    labels = user.labels
    user.choose("Close Tab")
    user.answer("Save")
    path = user.save_as("work.dqviz")
    user.until(lambda: user.tab is None)
    (user.folder / "formula").unlink()
    user.window.files.open(str(path))
    user.settle()
    assert (user.labels, user.frame.unsound, user.frame.can_undo, user.tab.document.modified) == (
        labels,
        True,
        True,
        False,
    )


def test_a_failed_save_loses_nothing(user):
    user.force_distribution()
    user.tab.document.save(str(user.folder / "missing" / "work.dqviz"))
    user.settle()
    assert "cannot be written" in user.tab.notice.label.text()
    assert user.tab.document.modified


def test_a_killed_session_is_restored_with_its_manual_steps(user):
    user.force_distribution()
    user.choose("Localize")
    before = user.frame
    process = psutil.Process(user.tab.document.session.pid)
    family = [process, *process.children()]  # Its layout process holds the pipe open until it has died too.
    process.kill()
    user.until(lambda: not any(map(is_alive, family)))
    user.choose("Previous Step")
    user.choose("Next Step")
    assert (user.frame.bookmark.position, user.frame.unsound, user.frame.manual_steps) == (before.steps, True, 1)


def test_a_session_killed_at_work_gives_a_message_and_goes_on(user):
    user.open(RUNNING_EXAMPLE)
    process = psutil.Process(user.tab.document.session.pid)
    process.suspend()
    user.press(Key.Key_F5, wait=False)
    user.until(lambda: "Localize" in user.window.activity_label.text())
    process.kill()
    user.settle()
    assert "The background process was killed" in user.tab.notice.label.text()
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"


def test_unsaved_steps_are_offered_again_after_a_crash(user):
    user.force_distribution()
    recovery = user.folder / "data" / "recovery"
    shutil.copytree(next(recovery.iterdir()), recovery / "crashed", ignore=shutil.ignore_patterns("lock"))
    user.window.remove_tab(user.tab)
    user.window.files.offer_recovery()
    user.answer("Recover")
    user.settle()
    assert (user.frame.manual_steps, user.tab.document.modified, user.tab.document.name) == (1, True, "formula")
    assert not list((recovery / "crashed").glob("*.dqviz"))


@pytest.mark.parametrize(
    "damage", ["{", '{"recent": 3, "dark": "x", "panels": "AAAA", "options": {"jobs": -1, "split": false}}']
)
def test_damaged_settings_do_no_harm(user, damage):
    user.quit()
    (user.folder / "data" / "settings.json").write_text(damage)
    user.window = create_window(str(user.folder / "data"))
    user.open(RUNNING_EXAMPLE)
    assert (user.frame.options.jobs, user.frame.options.split) == (0, damage == "{")
    assert user.window.docks.variables.isVisible()


def test_options_theme_and_panels_are_remembered(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Options")
    user.dialog().findChild(QCheckBox, "distribute_exists").setChecked(False)
    user.dialog().accept()
    user.choose("Dark Theme")
    user.choose("Variables Panel")
    user.window.close()
    user.window = create_window(str(user.folder / "data"))
    user.open(RUNNING_EXAMPLE)
    user.choose("Next Step")
    assert "switched off" in user.frame.explanation
    assert user.tab.canvas.grab().toImage().pixelColor(1, 1).lightness() < 60
    assert (user.window.docks.variables.isVisible(), user.window.docks.steps.isVisible()) == (False, True)


def test_rearranging_the_panels_leaves_no_stray_tab_bar(user):
    for _ in range(2):
        user.open(RUNNING_EXAMPLE)
        user.choose("Reset Panels")
        user.qtbot.wait(50)
        bars = user.window.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly)
        assert [bar.count() for bar in bars if bar.isVisible() and bar.geometry().intersects(user.window.rect())] == [6]
        user.choose("Close Tab")


def test_an_unexpected_exception_gives_a_report_to_copy(user):
    try:
        raise ZeroDivisionError("unforeseen")
    except ZeroDivisionError:
        report_exception(*sys.exc_info())
    next(button for button in user.dialog().findChildren(QPushButton) if "Copy" in button.text()).click()
    assert "ZeroDivisionError: unforeseen" in QGuiApplication.clipboard().text()


def test_every_action_has_its_own_shortcut_and_every_view_a_name(user):
    user.open(RUNNING_EXAMPLE)
    user.window.open_experiments()
    shortcuts = [action.shortcut().toString() for action in user.window.menus.actions.values()]
    assert all(shortcuts) and len(set(shortcuts)) == len(shortcuts)
    views = [
        view for kind in (Canvas, QTableView, QTextEdit, QPlainTextEdit) for view in user.window.findChildren(kind)
    ]
    assert [view for view in views if not view.accessibleName()] == []


def test_experiments_run_and_a_point_opens_its_instance(user):
    (user.folder / "a.dqbf").write_text(RUNNING_EXAMPLE.read_text())
    tab = user.window.open_experiments()
    tab.form.paths.setPlainText(str(user.folder))
    tab.form.output.setText(str(user.folder / "out.csv"))
    tab.form.timeout.setValue(60)
    tab.run_button.click()
    user.until(lambda: not tab.activity)
    assert (tab.progress.value(), "PAR-2" in tab.report.toPlainText()) == (2, True)
    tab.export("cactus", str(user.folder / "cactus.png"))
    user.until((user.folder / "cactus.png").exists)
    user.click_spot(tab.plots["scatter"], tab.plots["scatter"].picture.spots[0])
    assert user.tab.document.name == "a.dqbf"


ACTIONS = [
    "Localize", "Eliminate", "Solve", "Solve", "Stop", "Next Step", "Previous Step", "Next Macrogate", "First Step",
    "Next Tab", "Next Tab", "Check This Step", "Undo Manual Step", "Redo Manual Step", "Select Next Quantifier",
    "Before and After", "After Input", "Source Panel", "Overview Panel", "Play",
]  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_no_result_reaches_another_document_or_state(user, seed):
    """Acts without waiting for jobs, so that results arrive for states that are long gone."""
    rng, window = random.Random(seed), user.window
    titles = {"An unsound distribution": False, "The running example": True, "Faulty adder": False, "Adder, 2": True}
    expected = {}

    def check():
        for tab in window.document_tabs():
            document, (truth, names) = tab.document, expected[tab.document.name]
            state = document.solve_state
            if state and state.solution and not state.forced_state:
                assert state.solution.verdict in (truth, None)
            if state and state.forced_state:
                assert document.frame.unsound and state.forced_state[1] == document.frame.bookmark.position
            for spot in document.frame.picture.spots if document.frame else ():
                assert (
                    spot.key[:1] != "t"
                    or spot.key == "top"
                    or spot.tooltip.split()[1].split("_")[0].rstrip("'") in names
                )

    for _ in range(120):
        dice, tab = rng.random(), window.current_tab()
        if tab is None or (dice < 0.06 and window.tabs.count() < 3):
            title = rng.choice(list(titles))
            name = window.open_example(example(title)).document.name
            expected[name] = titles[title], set(parse(example(title).source().text()).names)
        elif dice < 0.09:
            window.remove_tab(tab)
        elif dice < 0.3 and tab.document.frame and tab.document.frame.offers:
            window.follow(f"force:{rng.choice(tab.document.frame.offers).move.rule}")
        elif tab.document.frame is None and dice < 0.9:
            user.settle()
        else:
            window.menus.actions[rng.choice(ACTIONS)].trigger()
        user.qtbot.wait(rng.choice((0, 0, 5, 60)))
        check()
    window.player.play(False)
    user.settle()
    check()
