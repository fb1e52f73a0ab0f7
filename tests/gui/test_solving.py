"""Solving, stopping and exporting."""

import json

import oracle
from generators import parse
from helpers import RUNNING_EXAMPLE, descendants, example, pigeonhole
from PySide6.QtGui import QGuiApplication
from window_user import Key, Modifier

from dqviz.drawing import links
from dqviz.formula.notation import pretty
from dqviz.gui.jobs.job import wait_for_jobs
from dqviz.options import Options


def test_open_localize_eliminate_solve_export(user):
    user.open(example("Faulty adder").source().text())
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"
    user.press(Key.Key_F6)
    user.press(Key.Key_F7)
    assert user.window.status.verdict.text() == user.window.docks.result.line.verdict.text() == "False, verified"
    assert "Row 2" in user.window.docks.result.evidence.toPlainText()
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
    user.until(lambda: user.tab.document.solve_state.actions)
    user.press(Key.Key_Escape)
    assert user.window.status.verdict.text() == "Unknown"
    assert user.window.docks.result.line.details.text().startswith("Stopped, after")
    assert set(descendants()) <= before


def test_closing_during_a_solve_leaves_no_process(user):
    user.open(pigeonhole(14))
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.actions)
    user.window.close()
    assert wait_for_jobs(60)
    user.until(lambda: not descendants())


def test_solve_from_here_names_its_state_beside_the_earlier_solves(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Solve")
    user.click_quantifier("y₂")
    user.click_link(user.window.docks.inspector, links.ApplyRule("push-exists"))
    user.press(Key.Key_F7, Modifier.ShiftModifier)
    result = user.window.docks.result
    assert result.line.details.text().startswith("The state after step 1 (1 by hand) was decided by")
    rows = [[result.history.item(row, column).text() for column in (0, 1)] for row in range(2)]
    assert rows == [["state after step 1 (1 by hand)", "True"], ["input", "True, verified"]]
    result.history.cellClicked.emit(1, 0)
    assert result.line.verdict.text() == "True, verified"


def test_the_stage_solve_lists_actions_that_lead_to_their_variables(user):
    user.open(example("Adder, 8").source().text())
    user.window.bench.set_options(Options(engine="instantiation"))
    user.settle()
    user.tab.stage_bar.buttons["solve"].click()
    view = user.tab.solve_view

    def with_variables():
        actions = user.tab.document.solve_state.actions.get("instantiation", [])[: view.model.rowCount()]
        return [(row, action.variables[0]) for row, action in enumerate(actions) if action.variables]

    user.until(with_variables)
    user.press(Key.Key_Escape)
    row, name = with_variables()[0]
    view.table.selectRow(row)
    assert view.isVisible() and links.href(links.ToName(name)) in view.variables.toHtml()
    view.variables.link_chosen.emit(links.ToName(name))
    user.settle()
    assert user.tab.canvas.isVisible() and user.window.docks.inspector.browser.toPlainText()[1:].startswith(
        pretty(name)
    )
