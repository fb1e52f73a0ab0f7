"""The Experiments view."""

from helpers import RUNNING_EXAMPLE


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
