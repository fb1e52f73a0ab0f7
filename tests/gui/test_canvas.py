"""Moving about in the graph."""

from helpers import RUNNING_EXAMPLE, example
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication
from window_user import Modifier

from dqviz.drawing.canvas.palette import DARK, LIGHT
from dqviz.gui.shell.picture_dialog import PictureForm


def test_a_large_graph_expands_pans_and_finds(user):
    user.window.bench.open_example(example("Adder, 32"))
    user.settle()
    user.choose("Scopes Instead of Gates")
    user.choose("Localize")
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
    user.window.bench.find_box.setText("b30")
    user.window.bench.find_box.returnPressed.emit()
    user.settle()
    assert canvas.visible_area().contains(*canvas.spots[user.frame.selected[0]][:2])
    user.choose("Overview Panel")
    user.until(lambda: user.window.side.overview.canvas.picture.spots)


def turn_wheel(widget, across, up):
    place, no = QPointF(20, 20), Qt.MouseButton.NoButton
    turn = (QPoint(), QPoint(across, up), no, Modifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(widget, QWheelEvent(place, place, *turn))


def test_the_wheel_pans_sideways_and_a_pinch_zooms(user):
    user.open(RUNNING_EXAMPLE)
    canvas = user.tab.canvas
    origin, scale = QPointF(canvas.origin), canvas.scale
    turn_wheel(canvas, 120, 0)
    assert canvas.origin.x() < origin.x() and canvas.scale == scale
    kind, device, place = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice(), QPointF(9, 9)
    QApplication.sendEvent(canvas, QNativeGestureEvent(kind, device, 2, place, place, place, 0.5, QPointF()))
    assert canvas.scale == scale * 1.5


def test_a_long_list_of_dependency_sets_scrolls(user):
    user.open(
        "forall "
        + " ".join(f"x{n}" for n in range(20))
        + " exists "
        + " ".join(f"y{n}(x{n})" for n in range(20))
        + ": "
        + " & ".join(f"(x{n} | y{n})" for n in range(20))
    )
    user.choose("Dependencies Panel")
    panel = user.window.side.prefix
    user.until(panel.area.verticalScrollBar().maximum)
    scale = panel.canvas.scale
    turn_wheel(panel.canvas, 0, -120)
    assert panel.canvas.scale == scale


def test_the_quantifier_that_is_clicked_or_sought_is_selected(user):
    user.open(example("An unsound distribution").source().text())
    user.click_quantifier("x")
    assert user.window.side.inspector.browser.toPlainText().startswith("∀x above")
    user.window.bench.find_box.setText("y")
    user.window.bench.find_box.returnPressed.emit()
    user.settle()
    assert user.window.side.inspector.browser.toPlainText().startswith("∃y(∅) above")


def test_stepping_keeps_the_zoom_and_the_minimap_covers_no_mark(user):
    user.open(example("Adder, 8").source().text())
    user.choose("Scopes Instead of Gates")
    canvas = user.tab.canvas
    canvas.zoom(2)
    scale = canvas.scale
    for _ in range(12):
        user.choose("Next Step")
        marks = [canvas.to_screen(*mark) for mark in canvas.picture.marks]
        assert canvas.scale == scale and any(canvas.rect().contains(mark.toPoint()) for mark in marks)
        user.until(lambda: canvas.shows_all() or (canvas.coarse and canvas.coarse.complete))
        assert not ((minimap := canvas.minimap_frame()) and any(map(minimap.contains, marks)))


def test_a_picture_is_exported_light_and_unmarked_unless_chosen(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Dark Theme")
    user.choose("Next Step")
    for chosen in (False, True):
        user.choose("Export Picture")
        form = user.dialog().findChild(PictureForm)
        form.theme.setCurrentIndex(chosen)
        form.marks.setChecked(chosen)
        form.names.setChecked(chosen)
        user.until(lambda form=form: not form.preview.pixmap().isNull())
        user.dialog().accept()
        svg = user.save_as(f"{chosen}.svg").read_text()
        palette = DARK if chosen else LIGHT
        assert (palette["ink"] in svg, palette["changed"] in svg, ">g7<" in svg) == (True, chosen, chosen)


def test_a_figure_gets_its_width_or_is_told_what_to_fold(user):
    user.open(RUNNING_EXAMPLE)
    user.choose("Next Step")
    user.choose("Export Picture")
    form = user.dialog().findChild(PictureForm)
    form.extent.setCurrentText("Before and after this step")
    form.print_width.setCurrentText("2cm")
    user.until(lambda: "fold" in form.preview.text().lower())
    form.print_width.setCurrentText("Two columns")
    user.until(lambda: not form.preview.pixmap().isNull())
    user.dialog().accept()
    svg = user.save_as("figure.svg").read_text()
    assert 'width="504' in svg and "Before" in svg and "After" in svg
