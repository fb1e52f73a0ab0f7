"""Drives the window as a user would."""

from helpers import example
from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QLineEdit,
    QListView,
    QMessageBox,
)

from dqviz.drawing import links
from dqviz.drawing.canvas.picture import Text
from dqviz.gui.application import create_window
from dqviz.gui.shell.command_list import CommandList

PATIENCE = 90_000  # Milliseconds; reached only when something is broken.
Key, Modifier = Qt.Key, Qt.KeyboardModifier


class User:
    def __init__(self, qtbot, folder):
        self.qtbot, self.folder = qtbot, folder
        self.launch()

    def launch(self):
        self.window = create_window(str(self.folder / "data"))
        self.window.resize(1280, 720)

    @property
    def tab(self):
        return self.window.tabs.current()

    @property
    def frame(self):
        return self.window.tabs.current_frame()

    @property
    def labels(self):
        """The quantifiers on each edge of the picture."""
        spots, by_edge = self.frame.picture.spots, {}
        texts = {shape[:2]: shape.text for shape in self.frame.picture.shapes if isinstance(shape, Text)}
        for spot in spots:
            if ":" in spot.key:
                by_edge.setdefault(spot.link.edge, []).append(texts[spot[:2]])
        return [" ".join(words) for words in by_edge.values()]

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.until(lambda: all(tab.document.idle for tab in self.window.tabs.documents()))

    def open(self, content, name="formula"):
        path = self.folder / name
        path.write_text(content if isinstance(content, str) else content.read_text())
        self.window.files.open(str(path))
        self.settle()
        return path

    def press(self, key, modifier=Modifier.NoModifier, *, wait=True):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        self.qtbot.keyClick(self.window.focusWidget() or self.window, key, modifier)
        if wait:
            self.settle()

    def choose(self, action):
        assert self.window.commands.actions[action].isEnabled()
        self.window.commands.actions[action].trigger()
        self.settle()

    def run_from_the_list(self, words):
        search = self.dialog(CommandList).search
        search.insert(words)
        self.qtbot.keyClick(search, Key.Key_Return)
        self.settle()

    def click_link(self, panel, link):
        browser = getattr(panel, "browser", panel)
        assert links.href(link) in browser.toHtml()
        browser.anchorClicked.emit(QUrl(links.href(link)))
        self.settle()

    def click_spot(self, canvas, spot, *, double=False):
        place = canvas.to_screen(spot.x, spot.y).toPoint()
        self.qtbot.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=place)
        if double:
            self.qtbot.mouseDClick(canvas, Qt.MouseButton.LeftButton, pos=place)
        self.settle()

    def click_quantifier(self, name):
        texts = {shape[:2]: shape.text for shape in self.frame.picture.shapes if isinstance(shape, Text)}
        spots = (spot for spot in self.frame.picture.spots if ":" in spot.key)
        self.click_spot(self.tab.canvas, next(spot for spot in spots if texts[spot[:2]][1:].startswith(name)))

    def dialog(self, kind=QDialog):
        def showing():
            return [each for each in self.window.findChildren(kind) if each.isVisible()]

        self.until(showing)
        return showing()[-1]

    def answer(self, label):
        box = self.dialog(QMessageBox)
        text = box.text()
        next(button for button in box.buttons() if button.text() == label).click()
        return text

    def save_as(self, name):
        chooser, path = self.dialog(QFileDialog), self.folder / name
        chooser.findChild(QListView, "listView").clearSelection()  # As typing would.
        chooser.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        chooser.accept()
        self.until(path.exists)
        self.settle()
        return path

    def type_formula(self, text):
        self.choose("New Formula")
        self.tab.editor.text.setPlainText(text)
        self.choose("Apply Text")

    def force_distribution(self):
        self.open(example("An unsound distribution").source().text())
        self.click_quantifier("y")
        self.click_link(self.window.side.inspector, links.ApplyRule("distribute-exists", forced=True))

    def quit(self):
        for tab in self.window.tabs.documents():
            self.window.tabs.remove(tab)
        self.window.close()
        self.window.deleteLater()
