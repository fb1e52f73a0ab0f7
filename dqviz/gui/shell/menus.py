"""Which actions stand in the menu bar and in the context menus. The rest are in the list of commands."""

import os
from collections.abc import Iterable, Mapping
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from dqviz.drawing import links
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.places import Centre, Task
from dqviz.gui.widgets.theme import plain_mnemonic

ByName = Mapping[str, QAction]

# Each string is a group of actions, with a line below it.
_MENU_BAR = {
    "&File": (
        "New Formula, Open, Open Example, Reload",
        "Save, Save As",
        "Export Formula, Export Picture, Export Certificate, Export Completed",
        "Close Tab, Quit",
    ),
    "&Edit": (
        "Undo Manual Step, Redo Manual Step, Apply Rule, Rename Variable or Box",
        "Copy Picture, Paste as New Formula, Edit as Text",
        "Find, Options",
    ),
    "&View": (
        "Formula, Localization, Verdict",
        "Problem, Scopes, Gates, Before and After, Semantics",
        "Fit, Show Root, Back",
        "Side Panels, Dark Theme",
    ),
    "&Run": (
        "Localize, Eliminate, Did Localization Help?",
        "Next Step, Previous Step, Play",
        "Solve, Solve from Here, Stop",
        "Preprocess, Experiments",
    ),
    "&Help": ("All Commands", "Tutorial, Manual, Legend", "About dqviz"),
}
_ON_THE_GRAPH = {
    Task.FORMULA: "Split Macrogate",
    Task.LOCALIZATION: "Split Macrogate, Toggle Breakpoint on Selection, Check This Step",
    Task.VERDICT: "Show Values, Flip Value of Selection, Clear Values and Core",
}
_ON_ANY_GRAPH = (
    "Expand or Collapse, Focus on Selection, Rename Variable or Box",
    "Fit, Show Root, Show Whole Graph, Copy Picture",
)
_ON_A_DESIGN = (
    "Rename Variable or Box, Focus on Selection",
    "Fit, Copy Picture, Export Picture",
    "Change the Specification",
)
_ON_A_PLAY = (
    "Make the Move, Suggest a Move, Take Back a Move, Rename Variable or Box",
    "Fit, Copy Picture, Export Picture, Export the Play",
)
_ON_PANELS = {
    "Steps": (
        "Next Applied Step, Previous Applied Step, Next Match of the Filter, Next Macrogate",
        "Check This Step, Clear Breakpoints",
    ),
    "Variables": ("Rename Variable or Box, Focus on Selection, Flip Value of Selection",),
    "Statistics": ("Export Statistics",),
    "Source": ("Mark Core, Open Core, Export Core",),
    "Solves": ("Solve from Here, Export Certificate", "Certify and Explain Results"),
}


def _fill(menu: QMenu, actions: ByName, groups: Iterable[str]) -> None:
    for group in groups:
        menu.addActions([actions[name] for name in group.split(", ")])
        menu.addSeparator()  # Qt leaves out one at the end.


def _pop_up(menu: QMenu, position: QPoint) -> None:
    menu.aboutToHide.connect(menu.deleteLater)
    menu.popup(position)


def build_menus(bench: Workbench, actions: ByName) -> None:
    menus = {title: bench.window.menuBar().addMenu(title) for title in _MENU_BAR}
    for title, groups in _MENU_BAR.items():
        _fill(menus[title], actions, groups)
    recent = QMenu("Open &Recent", menus["&File"])
    recent.aboutToShow.connect(partial(_list_recent, bench, recent))
    menus["&File"].insertMenu(actions["Open Example"], recent)
    for title, groups in _ON_PANELS.items():
        panel = bench.side.panels[title]
        panel.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        panel.customContextMenuRequested.connect(partial(_show_panel_menu, panel, actions, groups))


def _list_recent(bench: Workbench, menu: QMenu) -> None:
    menu.clear()
    for number, path in enumerate(bench.settings.recent_files(), 1):
        action = menu.addAction(f"&{number}  {plain_mnemonic(os.path.basename(path))}")
        action.triggered.connect(lambda _=False, path=path: bench.files.open(path))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _show_panel_menu(panel: QWidget, actions: ByName, groups: Iterable[str], position: QPoint) -> None:
    menu = QMenu(panel)
    _fill(menu, actions, groups)
    _pop_up(menu, panel.mapToGlobal(position))


def show_graph_menu(bench: Workbench, actions: ByName, position: QPoint) -> None:
    """Every rule for the selection. Those that apply come first, the others say why not, and forcing comes last."""
    tab, frame = bench.tabs.current(), bench.tabs.current_frame()
    if not (tab and frame):
        return

    def add_link(menu: QMenu, text: str, link: links.Link) -> QAction:
        action = menu.addAction(plain_mnemonic(text))
        action.triggered.connect(lambda: bench.follow(link))
        return action

    menu = QMenu(bench.window)
    if tab.document.place.centre == Centre.PROBLEM:
        _fill(menu, actions, _ON_A_PLAY if frame.kind == "game" else _ON_A_DESIGN)
        _pop_up(menu, position)
        return
    offers = sorted(frame.offers, key=lambda offer: bool(offer.obstacle))
    for offer in offers:
        text = f"{offer.title}: {offer.obstacle}" if offer.obstacle else offer.title
        add_link(menu, text, links.ApplyRule(offer.move.rule)).setEnabled(not offer.obstacle)
    menu.addSeparator()
    _fill(menu, actions, (_ON_THE_GRAPH[tab.document.place.task], *_ON_ANY_GRAPH))
    if forceable := [offer for offer in offers if offer.forceable]:
        forcing = menu.addMenu("Apply Anyway (Unsound)")
        for offer in forceable:
            add_link(forcing, offer.title, links.ApplyRule(offer.move.rule, forced=True))
    _pop_up(menu, position)
