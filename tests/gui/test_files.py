"""Opening, editing and saving."""

import gzip
import shutil

from generators import parse
from helpers import FALSE_CNF, TRUE_CNF, example
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from window_user import Modifier

from dqviz.drawing import links
from dqviz.options import Options


def test_a_bad_file_gets_its_line_and_what_was_open_stays(user):
    user.open(TRUE_CNF)
    tab = user.tab
    user.open("p cnf 1 1\n<b>1 0\n", "bad")
    assert "Line 2: expected an integer but found '<b>1'" in user.answer("OK")
    assert user.window.tabs.documents() == [tab]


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
    assert user.window.bench.settings.recent_files() == [str(path)]
    path.write_text(FALSE_CNF)
    user.until(lambda: "changed on disk" in user.tab.file_notice.label.text())
    user.tab.file_notice.button.click()
    user.settle()
    user.choose("Preprocess")
    assert user.labels == ["∀in 1 ∀in 2 ∃box 1.out 1(in 1)"]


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


def test_reloading_a_changed_file_keeps_the_view(user):
    text = example("Adder, 8").source().text()
    path = user.open(text, "adder.dqbf")
    user.choose("Scopes Instead of Gates")
    user.choose("Localize")
    user.window.bench.follow(links.ToName("y2"))
    user.settle()
    user.tab.canvas.zoom(2)
    scale, old = user.tab.canvas.scale, user.frame
    path.write_text(text.replace("c0", "carry"))
    user.until(lambda: "changed on disk" in user.tab.file_notice.label.text())
    user.tab.file_notice.button.click()
    user.settle()
    place = user.frame.bookmark
    assert user.frame is not old and "carry" in user.tab.document.content.text
    assert (place.stage, place.view.scopes, place.selected_name, user.tab.canvas.scale) == (
        "localize",
        False,
        "y2",
        scale,
    )


def test_a_qbf_that_became_a_dqbf_is_offered_to_be_kept_one(user):
    user.window.bench.set_options(Options(on_functions=False, eliminate_exists=False))
    user.open("forall a b: exists y z: forall c: exists w: (c | ~w) & (a | z) & (y | c)")
    user.choose("Eliminate")
    path = user.folder / "out.qdimacs"
    user.window.files.exports(user.tab).formula(str(path))
    user.answer("Redo and Export")
    user.until(path.exists)
    assert (user.frame.options.keep_qbf, user.frame.bookmark.stage) == (True, "eliminate")
    assert parse(path.read_text()).prefix.is_linear()


def test_a_file_that_is_deleted_and_made_again_stays_watched(user):
    (user.folder / "out").mkdir()
    path, notice = user.open("a", "out/generated.dqbf"), user.tab.file_notice.label
    shutil.rmtree(path.parent)
    user.until(lambda: "no longer on disk" in notice.text())
    path.parent.mkdir()
    path.write_text("a & b")
    user.until(lambda: "changed on disk" in notice.text())


def test_saving_asks_before_it_overwrites_another_programs_change(user):
    user.type_formula("a")
    for name in ("mine.dqbf", "mine.dqviz"):
        user.choose("Save As")
        path = user.save_as(name)
        user.until(lambda name=name: user.tab.document.name == name)
        path.write_text("theirs")
        user.until(lambda: "changed on disk" in user.tab.file_notice.label.text())
        user.tab.editor.text.setPlainText("a & mine")
        user.choose("Save")
        user.answer("Cancel")
        assert path.read_text() == "theirs"
        user.choose("Save")
        user.answer("Overwrite")
        user.until(lambda path=path: "a & mine" in path.read_text() and not user.tab.file_notice.isVisible())


def test_a_compressed_formula_is_saved_as_plain_text(user):
    packed = user.folder / "packed.dqbf.gz"
    packed.write_bytes(gzip.compress(b"forall x: x\n"))
    user.window.files.open(str(packed))
    user.settle()
    user.choose("Save As")
    path = user.save_as("plain.dqbf")
    user.until(lambda: user.tab.document.name == "plain.dqbf")
    assert path.read_bytes() == b"forall x: x\n"


def test_formulas_named_like_a_design_and_its_specification_open_apart(user):
    paths = [user.folder / "adder.cnf", user.folder / "adder_spec.cnf"]
    for path in paths:
        path.write_text(TRUE_CNF)
    user.window.files.open_all(list(map(str, paths)))
    user.until(lambda: sum(tab.document.frame is not None for tab in user.window.tabs.documents()) == 2)
    assert [tab.document.name for tab in user.window.tabs.documents()] == ["adder.cnf", "adder_spec.cnf"]
