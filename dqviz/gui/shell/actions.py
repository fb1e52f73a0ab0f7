"""Makes actions, and keeps each enabled and checked as the state of the window demands."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from dqviz.debugger.session.frame import Frame
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.tab.places import Task

Condition = Callable[[], object]
Need = Callable[[Frame], object]


def always(frame: Frame) -> bool:
    return True


class Actions(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self.actions: dict[str, QAction] = {}  # By their text, without "&" and "…".
        self._needs: dict[QAction, Need] = {}
        self._checked: dict[QAction, Condition] = {}

    def _add(self, text: str, keys: str, act: Callable[[], object], checked: Condition | None = None) -> QAction:
        """`keys` are shortcuts with spaces between them. They work whether or not a menu shows the action."""
        action = self.actions[text.replace("&", "").rstrip("…")] = QAction(text, self)
        self._bench.window.addAction(action)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setIconVisibleInMenu(False)
        action.setToolTip(f"{action.iconText()} ({action.shortcut().toString()})" if keys else action.iconText())
        action.triggered.connect(lambda: act())
        action.triggered.connect(self.update)
        if checked:
            action.setCheckable(True)
            self._checked[action] = checked
        return action

    def _on_tab(
        self,
        text: str,
        keys: str,
        act: Callable[[DocumentTab], object],
        needs: Need = always,
        *,
        checked: Condition | None = None,
        task: Task | None = None,
        on_formula: bool = True,
    ) -> QAction:
        """An action with a `task` goes there. One `on_formula` first applies what has been typed."""

        def trigger() -> None:
            tab = self._bench.tabs.current()
            if tab is None:
                return
            if task:
                tab.document.place.go_to(task)
            if on_formula:
                self._bench.files.with_current_text(tab, partial(act, tab))
            else:
                act(tab)

        action = self._add(text, keys, trigger, checked)
        self._needs[action] = needs
        return action

    def _command(
        self,
        text: str,
        keys: str,
        call: Call[Session, None],
        needs: Need = always,
        *,
        checked: Condition | None = None,
        task: Task | None = None,
    ) -> QAction:
        def send(tab: DocumentTab) -> None:
            tab.document.command(call, title=text.replace("&", ""))

        return self._on_tab(text, keys, send, needs, checked=checked, task=task)

    def update(self) -> None:
        frame = self._bench.tabs.current_frame()
        for action, needs in self._needs.items():
            action.setEnabled(bool(frame and needs(frame)))
        for action, checked in self._checked.items():
            action.setChecked(bool(checked()))
        self.actions["Stop"].setEnabled(bool(self._bench.tabs.activity() or self._bench.player.playing))
