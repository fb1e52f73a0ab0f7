"""The Experiments view."""

import shlex
import sys

import oracle
from generators import parse
from helpers import FALSE_CNF, RUNNING_EXAMPLE


def test_experiments_run_and_a_point_opens_its_instance(user):
    (user.folder / "a.dqbf").write_text(RUNNING_EXAMPLE.read_text())
    tab = user.window.bench.open_experiments()
    tab.form.paths.setPlainText(str(user.folder))
    tab.form.output.setText(str(user.folder / "out.csv"))
    (user.folder / "answers.tsv").write_text("file\tanswer\na.dqbf\tSAT\n")
    tab.form.answers.setText(str(user.folder / "answers.tsv"))
    tab.form.timeout.setValue(60)
    tab.run_button.click()
    user.until(lambda: not tab.activity)
    assert (tab.progress.value(), "PAR-2" in tab.report.toPlainText()) == (2, True)
    assert "2 of 2 verdicts match the known answers." in tab.report.toPlainText()
    cells = [tab.instances.model().index(0, column).data() for column in range(3)]
    assert cells[:2] == ["a.dqbf", "SAT"] and cells[2].endswith("✓")
    tab.export("cactus", str(user.folder / "cactus.png"))
    user.until((user.folder / "cactus.png").exists)
    user.click_spot(tab.plots["scatter"], tab.plots["scatter"].picture.spots[0])
    assert user.tab.document.name == "a.dqbf"


def test_a_row_on_which_solvers_disagree_is_shrunk_into_a_tab(user):
    (user.folder / "false.dqdimacs").write_text(FALSE_CNF)
    tab = user.window.bench.open_experiments()
    tab.form.paths.setPlainText(str(user.folder / "false.dqdimacs"))
    tab.form.output.setText(str(user.folder / "out.csv"))
    tab.form.configurations.setPlainText("ours:")
    tab.form.solvers.setPlainText(f"optimist: {shlex.join([sys.executable, '-S', '-c', 'raise SystemExit(10)'])} {{}}")
    tab.run_button.click()
    user.until(lambda: not tab.activity)
    tab.notice.button.click()
    assert "may show a fault in optimist" in tab.offer.label.text()
    tab.offer.button.click()
    user.until(lambda: user.tab and user.frame)
    small = parse(user.tab.document.content.source.text())
    assert len(small.clauses) <= len(parse(FALSE_CNF).clauses) and oracle.truth(small) is False
    assert (
        user.tab.document.title == "false-small.dqdimacs •"
        and "optimist answers true" in user.tab.file_notice.label.text()
    )
