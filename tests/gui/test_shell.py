"""Settings, panels and menus."""

import pytest
from helpers import RUNNING_EXAMPLE, TRUE_CNF, example
from PySide6.QtWidgets import (
    QCheckBox,
    QPlainTextEdit,
    QTableView,
    QTextEdit,
)

from dqviz.gui.application import create_window
from dqviz.gui.canvas.picture_canvas import Canvas
from dqviz.gui.shell.settings import Settings


@pytest.mark.parametrize(
    "damage", ["{", '{"recent": 3, "dark": "x", "panels": "AAAA", "options": {"jobs": -1, "split": false}}']
)
def test_damaged_settings_do_no_harm(user, damage):
    user.quit()
    (user.folder / "data" / "settings.json").write_text(damage)
    user.launch()
    user.open(RUNNING_EXAMPLE)
    assert (user.frame.options.jobs, user.frame.options.split) == (0, damage == "{")
    assert user.window.side.variables.isVisible()


def test_options_theme_and_panels_are_remembered(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Options")
    user.dialog().findChild(QCheckBox, "distribute_exists").setChecked(False)
    user.dialog().accept()
    user.choose("Dark Theme")
    user.choose("Side Panels")
    user.window.close()
    user.launch()
    user.open(RUNNING_EXAMPLE)
    user.choose("Next Step")
    assert "switched off" in user.frame.this_step
    assert user.tab.canvas.grab().toImage().pixelColor(1, 1).lightness() < 60
    assert not user.window.side.isVisible()
    user.choose("Steps Panel")
    assert user.window.side.steps.isVisible()


def test_every_view_has_a_name(user):
    user.open(RUNNING_EXAMPLE)
    user.window.bench.open_experiments()
    views = [
        view for kind in (Canvas, QTableView, QTextEdit, QPlainTextEdit) for view in user.window.findChildren(kind)
    ]
    assert [view for view in views if not view.accessibleName()] == []


def test_the_first_window_fits_the_screen(user):
    window = create_window(str(user.folder / "other"))
    assert window.screen().availableGeometry().size().expandedTo(window.frameSize()) == window.screen().availableSize()
    window.close()


def test_settings_are_stored_as_they_change_and_the_tabs_are_offered_again(user):
    paths = [str(user.open(RUNNING_EXAMPLE, name)) for name in ("a.dqbf", "b.dqbf")]
    user.choose("Dark Theme")
    user.until(lambda: Settings(str(user.folder / "data")).get("geometry", ""))
    stored = Settings(str(user.folder / "data"))
    assert (stored.recent_files(), stored.get("dark", False), stored.paths("tabs")) == (paths[::-1], True, paths)
    user.window.close()
    user.launch()
    assert "Reopen the last tabs: a.dqbf, b.dqbf" in user.window.welcome.toPlainText()
    user.choose("Reopen Last Tabs")
    assert [tab.document.path for tab in user.window.tabs.documents()] == paths


def test_quitting_asks_about_unsaved_work_and_cancelling_keeps_every_tab(user):
    user.type_formula("a")
    user.type_formula("b")
    for answer in ("Cancel", "Discard"):
        user.window.close()
        user.answer("Discard")
        user.answer(answer)
        assert user.window.tabs.count() == 2
    user.until(user.window.isHidden)


def test_many_tabs_keep_their_titles_and_a_failed_open_returns_to_the_same_one(user):
    names = [f"a-formula-with-a-long-name-{number}.dqbf" for number in range(6)]
    for name in names:
        user.open("a", name)
    bar = user.window.tabs.bar
    assert all(bar.tabRect(n).width() > bar.fontMetrics().horizontalAdvance(names[n]) for n in range(6))
    user.window.tabs.bar.setCurrentIndex(1)
    user.open("p cnf x", "bad")
    user.answer("OK")
    assert user.tab.document.name == names[1]


def test_a_banner_in_the_background_follows_the_theme(user):
    tab = user.window.bench.open_example(example("The running"))
    user.open("a")
    user.choose("Dark Theme")
    user.window.tabs.bring_forward(tab)
    assert tab.file_notice.grab().toImage().pixelColor(1, 1).lightness() < 80
    user.until(lambda: tab.file_notice.label.palette().windowText().color().lightness() > 180)


def test_changed_options_are_in_sight_and_can_be_reset(user):
    user.choose("Preprocess")
    user.open(TRUE_CNF)
    status = user.window.status
    assert status.options.isVisible() and "preprocessing off" in status.options.text()
    status.reset.click()
    user.settle()
    assert (user.frame.options.preprocess, status.options.isVisible()) == (True, False)
