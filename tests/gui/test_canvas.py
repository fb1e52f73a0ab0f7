"""Moving about in the graph."""

from helpers import example
from PySide6.QtCore import QPoint, QPointF, Qt


def test_a_large_graph_expands_pans_and_finds(user):
    user.window.bench.open_example(example("Adder, 32"))
    user.settle()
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
    assert canvas.visible_area().contains(*canvas.spots[user.frame.focus][:2])
    user.choose("Overview Panel")
    user.until(lambda: user.window.docks.overview.canvas.picture.spots)
