"""Makes actions, and keeps each enabled and checked as the state of the window demands."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from dqviz.debugger.session.frame import Frame
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.document_tab import DocumentTab


def always(frame: Frame) -> bool:
    return True


class Actions(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self.actions: dict[str, QAction] = {}  # By their text, without "&" and "…".
        self._needs: dict[QAction, Callable[[Frame], object]] = {}
        self._checked: dict[QAction, Callable[[], object]] = {}

    def _add(
        self, menu: QMenu, text: str, keys: str, act: Callable[[], object], checked: Callable[[], object] | None = None
    ) -> QAction:
        action = self.actions[text.replace("&", "").rstrip("…")] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setToolTip(f"{action.iconText()} ({action.shortcut().toString()})")
        action.triggered.connect(lambda: act())
        action.triggered.connect(self.update)
        if checked:
            self._check(action, checked)
        return action

    def _check(self, action: QAction, checked: Callable[[], object]) -> None:
        action.setCheckable(True)
        self._checked[action] = checked

    def _on_tab(
        self,
        menu: QMenu,
        text: str,
        keys: str,
        act: Callable[[DocumentTab], object],
        needs: Callable[[Frame], object] = always,
        *,
        on_formula: bool = True,
    ) -> QAction:
        """An action `on_formula` first applies what has been typed."""

        def trigger() -> None:
            if tab := self._bench.tabs.current():
                if on_formula:
                    self._bench.files.with_current_text(tab, partial(act, tab))
                else:
                    act(tab)

        action = self._add(menu, text, keys, trigger)
        self._needs[action] = needs
        return action

    def _command(
        self, menu: QMenu, text: str, keys: str, call: Call[Session, None], needs: Callable[[Frame], object] = always
    ) -> QAction:
        return self._on_tab(
            menu, text, keys, lambda tab: tab.document.command(call, title=text.replace("&", "")), needs
        )

    def update(self) -> None:
        frame = self._bench.tabs.current_frame()
        for action, needs in self._needs.items():
            action.setEnabled(bool(frame and needs(frame)))
        for action, checked in self._checked.items():
            action.setChecked(bool(checked()))
        self.actions["Stop"].setEnabled(bool(self._bench.tabs.activity() or self._bench.player.playing))
