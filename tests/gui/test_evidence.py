"""Why a formula is true or false, in the window."""

import json

import oracle
from generators import parse
from helpers import descendants, example, run_dqviz
from window_user import Key

from dqviz.debugger.panels.report_html import ToggleRest
from dqviz.drawing import links

# The second and the fourth clause say that 3 is 2, which it cannot see.
PADDED = "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 1 2 0\n4 1 3 0\n2 -3 0\n4 -1 2 0\n-2 3 0\n"
GATES = "forall a b c: exists y(a, b, c): y <-> (a & b)"


def solved(user, text):
    user.open(text)
    user.press(Key.Key_F7)
    return user.window.side.result


def test_the_core_is_marked_opened_and_exported(user):
    result = solved(user, PADDED)
    assert "Mark the core" not in result.browser.toPlainText()
    user.click_link(result, ToggleRest())
    user.click_link(result, links.RunAction("Mark Core"))
    model = user.window.side.source.view.model()
    user.until(lambda: (model.index(5, 0).data() or "").startswith("●"))
    assert [row + 1 for row in range(8) if model.index(row, 0).data().startswith("●")] == [6, 8]
    assert (user.frame.bookmark.stage, len(user.frame.picture.marks)) == ("input", 2)
    user.choose("Export Core")
    core = parse(user.save_as("core.dqdimacs").read_text())
    assert (len(core.clauses), oracle.truth(core)) == (2, False)
    user.choose("Open Core")
    user.until(lambda: user.tab.document.name == "formula-core.dqdimacs" and user.frame)


def test_functions_are_read_followed_and_opened(user):
    result = solved(user, GATES)
    assert "a ∧ b" in result.browser.toPlainText() and "+forall a b c: exists y(a, b):" in result.browser.toPlainText()
    for name in "ab":
        user.window.bench.follow(links.ToName(name))
        user.press(Key.Key_T)
        assert "the matrix is true" in user.frame.notice
    user.window.side.reveal("Variables")
    variables = user.window.side.variables.view.model()
    user.until(
        lambda: [(variables.index(row, 0).data() or "")[-3:] for row in range(4)] == ["= 1", "= 1", "= 0", "= 1"]
    )
    user.press(Key.Key_X)
    assert not user.frame.has_marks
    user.click_link(result.browser, links.OpenFunction(0))
    assert (user.tab.document.name, user.labels) == ("formula-y.dqbf", ["∀a ∀b"])


def test_a_saved_verdict_is_shown_only_after_a_new_check(user):
    solved(user, PADDED)
    user.choose("Save")
    saved = json.loads(user.save_as("work.dqviz").read_text())
    for doctored in ({"verdict": True}, {"certificate": "dqviz conflict 1\nu 1\nu 2\na 00\n"}, {"certificate": "?"}):
        user.choose("Close Tab")
        user.open(json.dumps({**saved, "result": saved["result"] | doctored}), "again.dqviz")
        assert user.window.status.verdict.text() == "Unknown"
        assert "INVALID" in user.window.side.result.line.details.text()


def test_a_false_qbf_exports_herbrand_functions(user):
    solved(user, "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n")
    user.choose("Export Certificate")
    path = user.save_as("strategy.aig")
    assert path.read_bytes().startswith(b"aig") and run_dqviz("check", user.folder / "formula", path).returncode == 0


def test_stopping_an_explanation_keeps_the_verdict_and_leaves_no_process(user):
    user.open(example("Adder, 32").source().text())
    before = set(descendants())
    user.press(Key.Key_F7, wait=False)
    user.until(lambda: user.tab.document.solve_state.findings and user.tab.document.solve_state.verified)
    user.press(Key.Key_Escape)
    assert user.window.status.verdict.text() == "True, verified"
    user.until(lambda: set(descendants()) <= before)


def test_a_verdict_without_an_explanation_can_get_one(user):
    user.choose("Certify and Explain Results")
    result = solved(user, PADDED)
    user.click_link(result.browser, links.RunAction("Explain for Longer"))
    assert "+d 3 1 2 0" in result.browser.toPlainText()
