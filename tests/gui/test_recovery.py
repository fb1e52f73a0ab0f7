"""Nothing is lost when a process dies."""

import shutil
import sys

import psutil
from helpers import DATA, RUNNING_EXAMPLE, is_alive
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QPushButton,
)
from window_user import Key

from dqviz.gui.application import report_exception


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
    user.until(lambda: "Localize" in user.window.status.activity_label.text())
    process.kill()
    user.settle()
    assert "The background process was killed" in user.tab.notice.label.text()
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"


def crash_and_recover(user):
    """Returns what the offer said."""
    recovery = user.folder / "data" / "recovery"
    shutil.copytree(next(recovery.iterdir()), recovery / "crashed", ignore=shutil.ignore_patterns("lock"))
    if user.tab:
        user.window.tabs.remove(user.tab)
    user.window.files.offer_recovery()
    offer = user.answer("Recover")
    user.settle()
    assert not list((recovery / "crashed").glob("*.dqviz"))
    return offer


def test_unsaved_steps_are_offered_again_after_a_crash(user):
    user.force_distribution()
    assert "kept on formula." in crash_and_recover(user)
    assert (user.frame.manual_steps, user.tab.document.modified, user.tab.document.name) == (1, True, "formula")


def test_a_recovered_tab_has_its_file_its_editor_and_its_task(user):
    path = user.open("a & b", "mine.dqbf")
    user.choose("Edit as Text")
    user.tab.editor.text.setPlainText("a | b")
    user.choose("Apply Text")
    user.choose("Verdict")
    user.tab.document.autosave()
    user.settle()
    crash_and_recover(user)
    document = user.tab.document
    assert (document.title, document.path, document.place.task) == ("mine.dqbf •", str(path), "Verdict")
    assert user.tab.editor.isVisible()
    user.choose("Save")
    user.until(lambda: path.read_text() == "a | b")


def test_a_recovery_file_of_the_last_release_is_recovered(user):
    shutil.copy(DATA / "version-2.dqviz", user.window.files.recovery.new_path())
    crash_and_recover(user)
    assert user.frame.steps and user.tab.document.modified and not user.tab.document.disk.path


def test_an_unexpected_exception_gives_a_report_to_copy(user):
    try:
        raise ZeroDivisionError("unforeseen")
    except ZeroDivisionError:
        report_exception(*sys.exc_info())
    next(button for button in user.dialog().findChildren(QPushButton) if "Copy" in button.text()).click()
    assert "ZeroDivisionError: unforeseen" in QGuiApplication.clipboard().text()
