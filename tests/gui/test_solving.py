"""Solving, stopping and exporting."""

import json

import oracle
from generators import parse
from helpers import descendants, example, pigeonhole
from PySide6.QtGui import QGuiApplication
from window_user import Key

from dqviz.gui.jobs.job import wait_for_jobs


def test_open_localize_eliminate_solve_export(user):
    user.open(example("Faulty adder").source().text())
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"
    user.press(Key.Key_F6)
    user.press(Key.Key_F7)
    assert user.window.status.verdict.text() == user.window.docks.result.verdict.text() == "False, verified"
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
    assert (user.window.status.verdict.text(), user.window.docks.result.details.text()) == ("Unknown", "Stopped.")
    assert set(descendants()) <= before


def test_closing_during_a_solve_leaves_no_process(user):
    user.open(pigeonhole(14))
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.progress)
    user.window.close()
    assert wait_for_jobs(60)
    user.until(lambda: not descendants())
