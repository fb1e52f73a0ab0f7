"""Every action of the window, with its menu, its shortcut and when it is available."""

import os
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QMenu

from dqviz.debugger.session.frame import Frame
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Direction, Session
from dqviz.drawing import links
from dqviz.explanations.findings import Findings
from dqviz.gui.shell.actions import Actions, always
from dqviz.gui.shell.docks import BOTTOM, SIDE, Area
from dqviz.gui.shell.evidence import findings_of, other_dependencies
from dqviz.gui.shell.exports import Exports
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.widgets import dialogs
from dqviz.gui.widgets.theme import icon, plain_mnemonic
from dqviz.localization.rules.table import RULES
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES
from dqviz.pipeline.statistics import STAGES
from dqviz.version import __version__

_END = 1 << 60  # A position beyond any trace.
_PAN = 80  # Pixels: about one node.
_ICONS = {
    "Open": "open", "First Step": "first", "Previous Step": "previous", "Next Step": "next", "Last Step": "last",
    "Play": "play", "Side Panels": "side", "Bottom Panels": "bottom",
    "Localize": "localize", "Eliminate": "eliminate", "Solve": "solve", "Solve from Here": "solve-here",
    "Stop": "stop",
}  # fmt: skip
_ABOUT = (
    "Inspects, simplifies and solves dependency quantified Boolean formulas.\n\n"
    "The method is that of Ge-Ernst, Scholl, Síč and Wimmer: "
    "Solving Dependency Quantified Boolean Formulas Using Quantifier Localization."
)


def _is_traced(frame: Frame) -> bool:
    return frame.bookmark.stage not in EARLY_STAGES


class Menus(Actions):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        for title, build in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&View", self._view),
            ("&Run", self._run),
            ("E&xplain", self._explain),
            ("&Help", self._help),
        ):
            build(bench.window.menuBar().addMenu(title))

    def _file(self, menu: QMenu) -> None:
        bench, files = self._bench, self._bench.files
        self._add(menu, "&New Formula", "Ctrl+N", files.new)
        self._add(menu, "&Open…", "Ctrl+O", files.ask_open)
        recent = menu.addMenu("Open &Recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        reopen = self._add(menu, "Reopen Last Ta&bs", "Ctrl+Shift+O", lambda: files.open_all(files.last_tabs))
        reopen.setEnabled(bool(files.last_tabs))
        examples = menu.addMenu("Open E&xample")
        examples.setToolTipsVisible(True)
        for example in bench.examples:
            action = examples.addAction(example.title)
            action.setToolTip(example.hint)
            action.triggered.connect(lambda _=False, example=example: bench.open_example(example))
        self._on_tab(menu, "Re&load", "Ctrl+R", files.reload_from_disk, lambda _: self._on_disk(), on_formula=False)
        menu.addSeparator()
        self._on_tab(menu, "&Save", "Ctrl+S", files.save, on_formula=False)
        self._on_tab(menu, "Save &As…", "Ctrl+Shift+S", partial(files.save, ask=True), on_formula=False)
        menu.addSeparator()
        for text, keys, ask, needs in (
            ("Export &Formula…", "Ctrl+E", Exports.ask_formula, always),
            ("Export &Picture…", "Ctrl+Shift+E", Exports.ask_picture, always),
            ("Export S&tatistics…", "Ctrl+Shift+T", Exports.ask_statistics, always),
            ("Export Cert&ificate…", "Ctrl+Shift+K", Exports.ask_certificate, lambda _: self._has_certificate()),
        ):
            self._on_tab(menu, text, keys, partial(self._export, ask), needs)
        menu.addSeparator()
        self._add(menu, "&Close Tab", "Ctrl+W", lambda: bench.close_tab(bench.tabs.currentIndex()))
        self._add(menu, "&Quit", "Ctrl+Q", bench.window.close)

    def _export(self, ask: Callable[[Exports], None], tab: DocumentTab) -> None:
        ask(self._bench.files.exports(tab))

    def _on_disk(self) -> bool:
        tab = self._bench.tabs.current()
        return bool(tab and (tab.document.path or tab.document.workspace_path))

    def _has_certificate(self) -> bool:
        tab = self._bench.tabs.current()
        state = tab.document.solve_state if tab else None
        return bool(state and state.solution and state.solution.certificate)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for number, path in enumerate(self._bench.settings.recent_files(), 1):
            action = menu.addAction(f"&{number}  {plain_mnemonic(os.path.basename(path))}")
            action.triggered.connect(lambda _=False, path=path: self._bench.files.open(path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        bench, files = self._bench, self._bench.files
        self._command(
            menu, "&Undo Manual Step", "Ctrl+Z", Call(Session.undo, backward=True), needs=lambda frame: frame.can_undo
        )
        self._command(
            menu,
            "&Redo Manual Step",
            "Ctrl+Shift+Z Ctrl+Y",
            Call(Session.undo, backward=False),
            needs=lambda frame: frame.can_redo,
        )
        self._on_tab(
            menu, "Apply &Rule…", "R Menu", lambda tab: self.show_context_menu(tab.mapToGlobal(tab.rect().center()))
        )
        self._on_tab(
            menu,
            "&Split Macrogate…",
            "S",
            lambda _: bench.follow(links.SplitSelection()),
            lambda frame: frame.splittable,
        )
        menu.addSeparator()
        self._on_tab(menu, "&Copy Picture", "Ctrl+Shift+C", partial(self._export, Exports.copy_picture))
        self._add(menu, "&Paste as New Formula", "Ctrl+V", files.paste)
        self._on_tab(menu, "&Edit as Text", "Ctrl+T", files.edit_as_text, on_formula=False)
        self._on_tab(menu, "Apply &Text", "Ctrl+Return Ctrl+Enter", files.apply_text, on_formula=False)
        menu.addSeparator()
        self._on_tab(
            menu,
            "&Find",
            "Ctrl+F",
            lambda _: bench.find_box.setFocus(Qt.FocusReason.ShortcutFocusReason),
            on_formula=False,
        )
        select = menu.addMenu("Se&lect")
        directions: dict[Direction, str] = {
            "up": "Parent",
            "down": "First Child",
            "left": "Left Sibling",
            "right": "Right Sibling",
        }
        for direction, text in directions.items():
            self._command(
                select, f"Select {text}", f"Shift+{direction.title()}", Call(Session.move_selection, direction)
            )
        self._command(select, "Select Next Quantifier", "Q", Call(Session.move_selection, "quantifier"))
        menu.addSeparator()
        self._add(menu, "&Options…", "Ctrl+,", bench.edit_options)
        self._add(menu, "Reset Optio&ns", "Ctrl+Alt+,", lambda: bench.set_options(Options()))

    def _view(self, menu: QMenu) -> None:
        bench = self._bench
        stages = menu.addMenu("&Stage")
        for number, (stage, title) in enumerate(STAGES.items(), 1):
            self._on_tab(stages, f"After {title}", f"Alt+{number}", partial(bench.show_stage, stage))
        camera = menu.addMenu("&Zoom and Pan")
        self._on_tab(camera, "Zoom In", "Ctrl++ Ctrl+=", lambda tab: tab.canvas.zoom(1.25))
        self._on_tab(camera, "Zoom Out", "Ctrl+-", lambda tab: tab.canvas.zoom(0.8))
        self._on_tab(camera, "Fit", "Ctrl+0", lambda tab: tab.canvas.fit())
        for key, x, y in (("Left", 1, 0), ("Right", -1, 0), ("Up", 0, 1), ("Down", 0, -1)):
            self._on_tab(camera, f"Pan {key}", f"Alt+Shift+{key}", partial(_pan, QPointF(x, y) * _PAN))
        menu.addSeparator()
        scopes = self._on_tab(menu, "S&copes Instead of Gates", "V", self._switch_view)
        self._check(scopes, self._shows_scopes)
        self._command(menu, "&Expand or Collapse", "E", Call(Session.toggle_selection))
        self._command(menu, "&Focus on Selection", "F", Call(Session.focus_on_selection))
        self._command(menu, "Next Page of Children", "]", Call(Session.page_selection, 1))
        self._command(menu, "Previous Page of Children", "[", Call(Session.page_selection, -1))
        self._command(menu, "Show &Root", "Ctrl+Home", Call(Session.show_root, whole=False))
        self._command(menu, "Show &Whole Graph", "W", Call(Session.show_root, whole=True))
        self._command(
            menu, "&Back", "Alt+Left", Call(Session.travel, backward=True), needs=lambda frame: frame.can_go_back
        )
        self._command(
            menu,
            "F&orward",
            "Alt+Right",
            Call(Session.travel, backward=False),
            needs=lambda frame: frame.can_go_forward,
        )
        menu.addSeparator()
        compare = self._on_tab(
            menu,
            "Before and &After",
            "Ctrl+D",
            lambda tab: tab.document.command(Call(Session.compare, comparing=not self._comparing())),
        )
        self._check(compare, self._comparing)
        self._on_tab(menu, "Se&mantics…", "Ctrl+M", self._show_semantics)
        menu.addSeparator()
        panels = menu.addMenu("&Panels")
        for text, keys, area in (("Side Panels", "Ctrl+Shift+J", SIDE), ("Bottom Panels", "Ctrl+J", BOTTOM)):
            action = self._on_tab(panels, text, keys, partial(self._toggle_area, area), on_formula=False)
            self._check(action, partial(bench.docks.is_open, area))
        panels.addSeparator()
        for number, title in enumerate(bench.docks.panels, 1):
            self._on_tab(
                panels,
                f"{title} Panel",
                f"Ctrl+{number}" if number < 10 else {"Source": "Ctrl+U", "Log": "Ctrl+L"}[title],
                partial(self._toggle_panel, title),
                on_formula=False,
            )
        self._on_tab(panels, "Focus the Graph", "Ctrl+G", lambda tab: tab.canvas.setFocus(), on_formula=False)
        self._on_tab(panels, "Reset Panels", "Ctrl+Shift+R", lambda _: bench.docks.arrange(), on_formula=False)
        self._add(menu, "Next &Tab", "Ctrl+Tab Ctrl+PgDown", bench.tabs.show_next)
        self._add(menu, "&Dark Theme", "Ctrl+Shift+D", lambda: bench.set_dark(dark=not bench.dark), lambda: bench.dark)

    def _switch_view(self, tab: DocumentTab) -> None:
        if tab.document.frame:
            tab.document.command(Call(Session.show_scopes, scopes=not tab.document.frame.bookmark.view.scopes))

    def _toggle_area(self, area: Area, tab: DocumentTab) -> None:
        self._bench.docks.toggle_area(area)

    def _toggle_panel(self, title: str, tab: DocumentTab) -> None:
        self._bench.docks.toggle(title)

    def _shows_scopes(self) -> bool:
        frame = self._bench.tabs.current_frame()
        return bool(frame and frame.bookmark.view.scopes)

    def _can_explain_more(self) -> bool:
        tab = self._bench.tabs.current()
        state = tab.document.solve_state if tab else None
        return bool(state and state.can_explain_more)

    def _comparing(self) -> bool:
        frame = self._bench.tabs.current_frame()
        return bool(frame and frame.bookmark.comparing)

    def _show_semantics(self, tab: DocumentTab) -> None:
        tab.document.query(
            Call(Presenter.semantics), done=lambda result: dialogs.show_semantics(self._bench.window, *result)
        )

    def _run(self, menu: QMenu) -> None:
        bench, settings = self._bench, self._bench.settings
        self._command(menu, "&Localize", "F5", Call(Session.run_to, "localize"))
        self._command(menu, "&Eliminate", "F6", Call(Session.run_to, "eliminate"))
        self._on_tab(menu, "&Solve", "F7", bench.solve)
        self._on_tab(menu, "Solve from &Here", "Shift+F7", partial(bench.solve, from_here=True), _is_traced)
        self._add(menu, "S&top", "Esc", bench.stop)
        menu.addSeparator()
        self._command(menu, "&Next Step", "Right", Call(Session.step, 1))
        self._command(menu, "&Previous Step", "Left", Call(Session.step, -1))
        self._command(menu, "Next Applied Step", "N", Call(Session.step_applied, 1))
        self._command(menu, "Previous Applied Step", "Shift+N", Call(Session.step_applied, -1))
        self._command(menu, "Next Match of the Filter", "F3", Call(Session.step_match, 1))
        self._command(menu, "Previous Match of the Filter", "Shift+F3", Call(Session.step_match, -1))
        self._command(menu, "Next Macrogate", "Ctrl+Right", Call(Session.step_gate, 1))
        self._command(menu, "Previous Macrogate", "Ctrl+Left", Call(Session.step_gate, -1))
        self._command(menu, "Next Stage", "Ctrl+Shift+Right", Call(Session.step_stage, 1))
        self._command(menu, "Previous Stage", "Ctrl+Shift+Left", Call(Session.step_stage, -1))
        self._command(menu, "First Step", "Home", Call(Session.seek, 0))
        self._command(menu, "Last Step", "End", Call(Session.seek, _END))
        play = self._on_tab(menu, "Pla&y", "P", lambda _: bench.player.toggle())
        self._check(play, lambda: bench.player.playing)
        self._on_tab(menu, "Faster", ">", lambda _: bench.player.change_speed(1))
        self._on_tab(menu, "Slower", "<", lambda _: bench.player.change_speed(-1))
        self._on_tab(
            menu, "&Check This Step", "F8", lambda tab: tab.document.check_step(), lambda frame: frame.bookmark.position
        )
        breakpoints = menu.addMenu("&Breakpoints")
        self._command(breakpoints, "Toggle Breakpoint on Selection", "F9", Call(Session.break_on_selection))
        self._command(
            breakpoints,
            "Clear Breakpoints",
            "Ctrl+F9",
            Call(Session.clear_breakpoints),
            needs=lambda frame: frame.bookmark.breakpoints,
        )
        breakpoints.addSeparator()
        for letter, (name, rule) in zip("abcdefghijklmnopqrstuvwxyz", RULES.items(), strict=False):
            action = self._command(
                breakpoints,
                f"On “{rule.title}”",
                f"Ctrl+B,{letter.upper()}",
                Call(Session.toggle_breakpoint, f"rule {name}"),
            )
            self._check(action, partial(self._has_breakpoint, f"rule {name}"))
        menu.addSeparator()
        self._add(
            menu,
            "P&reprocess",
            "Ctrl+Shift+P",
            bench.toggle_preprocessing,
            lambda: bench.current_options().preprocess,
        )
        self._add(
            menu,
            "Certif&y and Explain Results",
            "Ctrl+K",
            lambda: settings.set("certify", not bench.certify),
            lambda: bench.certify,
        )
        self._add(menu, "E&xperiments…", "Ctrl+Shift+X", bench.open_experiments)

    def _has_breakpoint(self, name: str) -> bool:
        frame = self._bench.tabs.current_frame()
        return bool(frame and name in frame.bookmark.breakpoints)

    def _explain(self, menu: QMenu) -> None:
        evidence = self._bench.evidence

        def found() -> Findings:
            return findings_of(self._bench.tabs.current())

        self._on_tab(menu, "Show &Values", "Shift+T", evidence.show_values)
        self._on_tab(menu, "&Flip Value of Selection", "T", evidence.flip_value)
        self._command(menu, "&Clear Values and Core", "X", Call(Session.clear_marks), lambda frame: frame.has_marks)
        menu.addSeparator()
        self._on_tab(menu, "&Mark Core", "C", evidence.mark_core, lambda _: found().core)
        self._on_tab(menu, "&Open Core", "Shift+C", evidence.open_core, lambda _: found().core)
        self._on_tab(menu, "&Export Core…", "Ctrl+Alt+E", evidence.export_core, lambda _: found().core)
        self._on_tab(
            menu, "Try Other &Dependencies", "D", evidence.try_dependencies, lambda _: other_dependencies(found())
        )
        menu.addSeparator()
        self._on_tab(
            menu,
            "Explain for &Longer",
            "Ctrl+F7",
            evidence.explain_for_longer,
            lambda _: self._can_explain_more(),
        )

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Legend", "F1", lambda: dialogs.show_legend(self._bench.window))
        self._add(
            menu,
            "&About dqviz",
            "Shift+F1",
            lambda: dialogs.dialog(self._bench.window, "About", dialogs.label(f"dqviz {__version__}\n\n{_ABOUT}")),
        )

    def colour_icons(self) -> None:
        for name, picture in _ICONS.items():
            self.actions[name].setIcon(icon(picture))
            self.actions[name].setIconVisibleInMenu(False)

    def show_context_menu(self, position: QPoint) -> None:
        """Every rule for the selection. Those that apply come first, the others say why not, and forcing comes last."""
        bench, menu = self._bench, QMenu(self._bench.window)
        frame = bench.tabs.current_frame()
        offers = sorted(frame.offers, key=lambda offer: bool(offer.obstacle)) if frame else []
        for offer in offers:
            action = menu.addAction(plain_mnemonic(": ".join(filter(None, (offer.title, offer.obstacle)))))
            action.setEnabled(not offer.obstacle)
            action.triggered.connect(self._follower(links.ApplyRule(offer.move.rule)))
        menu.addSeparator()
        names = (
            "Split Macrogate",
            "Expand or Collapse",
            "Focus on Selection",
            "Toggle Breakpoint on Selection",
            "Show Root",
            "Fit",
        )
        menu.addActions([self.actions[name] for name in names])
        if forceable := [offer for offer in offers if offer.forceable]:
            menu.addSeparator()
            forcing = menu.addMenu("Apply Anyway (Unsound)")
            for offer in forceable:
                action = forcing.addAction(offer.title)
                action.triggered.connect(self._follower(links.ApplyRule(offer.move.rule, forced=True)))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(position)

    def _follower(self, link: links.Link) -> Callable[[], None]:
        return lambda: self._bench.follow(link)


def _pan(by: QPointF, tab: DocumentTab) -> None:
    tab.canvas.pan(by)
