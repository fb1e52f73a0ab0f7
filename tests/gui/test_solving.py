"""Solving, stopping and exporting."""

import json
import os
import subprocess
import sys

import oracle
from generators import parse
from helpers import RUNNING_EXAMPLE, descendants, example, pigeonhole
from PySide6.QtGui import QGuiApplication
from window_user import Key, Modifier

from dqviz.drawing import links
from dqviz.formula.notation import pretty
from dqviz.gui.jobs.job import wait_for_jobs
from dqviz.gui.jobs.solve_job import SolveState, Start
from dqviz.gui.tab.solve_view import SolveView, worth_listing
from dqviz.options import Options
from dqviz.pipeline.events import Acted, Solution


def test_open_localize_eliminate_solve_export(user):
    user.open(example("Faulty adder").source().text())
    user.press(Key.Key_F5)
    assert user.frame.bookmark.stage == "localize"
    user.press(Key.Key_F6)
    user.choose("Verdict")
    line = user.window.side.result.line
    assert line.verdict.text() == "False" and line.details.text().startswith("The steps have left the constant false")
    user.press(Key.Key_F7)
    assert user.window.status.verdict.text() == user.window.side.result.line.verdict.text() == "False, verified"
    assert links.href(links.ShowConflictRow(1)) in user.window.side.result.browser.toHtml()
    user.choose("Statistics Panel")
    table = user.window.side.statistics.table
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


def test_stop_during_a_long_solve(user):
    user.open(pigeonhole(14))
    before = set(descendants())
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.actions)
    user.press(Key.Key_Escape)
    assert user.window.status.verdict.text() == "Unknown"
    assert user.window.side.result.line.details.text().startswith("Stopped, after")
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
    user.click_link(user.window.side.inspector, links.ApplyRule("push-exists"))
    user.press(Key.Key_F7, Modifier.ShiftModifier)
    result = user.window.side.result
    assert result.line.details.text().startswith("The state after step 1 (1 by hand) was decided by")
    user.choose("Solves Panel")
    solves = user.window.side.solves.table
    columns = [[solves.item(row, column).text() for row in (0, 1)] for column in (1, 2)]
    assert columns == [["state after step 1 (1 by hand)", "True"], ["input", "True, verified"]]
    solves.cellClicked.emit(0, 2)
    user.choose("Result Panel")
    assert result.line.verdict.text() == "True, verified"
    details = result.line.details.text()
    user.choose("Save")
    user.open(user.save_as("work.dqviz"), "again.dqviz")
    assert result.line.details.text() == details
    user.choose("Solves Panel")
    assert [solves.item(1, column).text() for column in (1, 2)] == ["True, verified", "True, as saved"]


def test_the_stage_solve_lists_actions_that_lead_to_their_variables(user):
    user.open(example("Adder, 8").source().text())
    user.window.bench.set_options(Options(engine="instantiation"))
    user.settle()
    user.window.commands.actions["After Solve"].trigger()
    view = user.tab.solve_view

    def with_variables():
        actions = worth_listing(user.tab.document.solve_state.actions.get("instantiation", []))[: view.model.rowCount()]
        return [(row, action.variables[0]) for row, action in enumerate(actions) if action.variables]

    user.until(with_variables)
    user.press(Key.Key_Escape)
    row, name = with_variables()[0]
    view.table.selectRow(row)
    assert view.isVisible() and links.href(links.ToName(name)) in view.variables.toHtml()
    view.variables.link_chosen.emit(links.ToName(name))
    user.settle()
    assert user.tab.canvas.isVisible() and user.window.side.inspector.browser.toPlainText()[1:].startswith(pretty(name))


def test_the_engines_chart_has_room_and_rows_that_say_nothing_are_left_out(qtbot):
    rounds = [Acted("round", {"nodes": 10 * number}, seconds=number) for number in range(1, 20)]
    actions = [action for each in rounds for action in (each, Acted("restart", {}, seconds=each.seconds))]
    solution = Solution(verdict=True, engine="second fixpoint")
    state, view = SolveState(Start(), Options(), actions={"second fixpoint": actions}, solution=solution), SolveView()
    qtbot.addWidget(view)
    view.resize(880, 600)
    view.show_solve(state)
    view.show()
    assert view.chart.width() > 800 and view.chart.height() > 240
    assert (view.model.rowCount(), [view.model.index(1, column).data() for column in (1, 2)]) == (20, ["restart", "19"])
    assert "fixpoint" not in view.engines.tabText(0) + state.details


COPY_AND_QUIT = """
import sys
from PySide6.QtWidgets import QApplication
from dqviz.gui.application import create_window
application = QApplication([])
window = create_window(sys.argv[1])
document = window.files.open(sys.argv[2]).document
document.opened.connect(lambda: window.commands.actions["Copy Picture"].trigger())
document.noticed.connect(lambda _: window.close())
application.exec()
print(application.clipboard().image().isNull())
"""


def test_the_process_ends_cleanly_after_a_picture_was_copied(tmp_path):
    command = [sys.executable, "-c", COPY_AND_QUIT, tmp_path, RUNNING_EXAMPLE]
    offscreen = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    ended = subprocess.run(command, env=offscreen, capture_output=True, text=True, timeout=90)
    assert (ended.returncode, ended.stdout) == (0, "False\n"), ended.stderr
