"""Every action of the window, with its shortcut and when it is available."""

from collections.abc import Callable
from functools import partial
from string import ascii_uppercase
from typing import get_args

from PySide6.QtCore import QPointF, Qt

from dqviz.debugger.session.frame import Frame
from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.presenter import Presenter
from dqviz.debugger.session.session import Direction, Session
from dqviz.drawing import links
from dqviz.gui.shell.actions import Actions, always
from dqviz.gui.shell.command_list import CommandList, Entry
from dqviz.gui.shell.exports import Exports
from dqviz.gui.shell.manual import show_manual
from dqviz.gui.shell.menus import show_graph_menu
from dqviz.gui.shell.rename_dialog import ask_for_names
from dqviz.gui.shell.situation import Situation
from dqviz.gui.shell.workbench import Workbench
from dqviz.gui.tab.document_tab import DocumentTab
from dqviz.gui.tab.places import Centre, Task
from dqviz.gui.widgets import dialogs
from dqviz.localization.rules.table import RULES
from dqviz.options import Options
from dqviz.pipeline.document import EARLY_STAGES
from dqviz.pipeline.statistics import STAGES
from dqviz.play.match import Match, Side
from dqviz.version import __version__

_END = 1 << 60  # A position beyond any trace.
_PAN = 80  # Pixels: about one node.
_PANEL_KEYS = {
    "This step": "Ctrl+1", "Selection": "Ctrl+2", "Variables": "Ctrl+3", "Dependencies": "Ctrl+4", "Steps": "Ctrl+5",
    "Stuck": "Ctrl+6", "Statistics": "Ctrl+7", "Result": "Ctrl+8", "Overview": "Ctrl+9", "Source": "Ctrl+U",
    "Log": "Ctrl+L",
}  # fmt: skip
_DIRECTIONS: dict[Direction, str] = {
    "up": "Parent",
    "down": "First Child",
    "left": "Left Sibling",
    "right": "Right Sibling",
}
_ABOUT = (
    f"dqviz {__version__}\n\n"
    "Inspects, simplifies and solves dependency quantified Boolean formulas.\n\n"
    "The method is that of Ge-Ernst, Scholl, Síč and Wimmer: "
    "Solving Dependency Quantified Boolean Formulas Using Quantifier Localization."
)


class Commands(Actions):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._now = Situation(bench.tabs)
        self._about_files()
        self._about_editing()
        self._about_places()
        self._about_the_picture()
        self._about_localization()
        self._about_the_verdict()
        self._about_the_play()
        self._about_the_window()

    def _about_files(self) -> None:
        bench, files = self._bench, self._bench.files
        self._add("&New Formula", "Ctrl+N", files.new)
        self._add("&Open…", "Ctrl+O", files.ask_open)
        self._add("Open E&xample…", "", partial(self._list_commands, "Example: "))
        reopen = self._add("Reopen Last Tabs", "Ctrl+Shift+O", lambda: files.open_all(files.last_tabs))
        reopen.setEnabled(bool(files.last_tabs))
        self._on_tab("Re&load", "Ctrl+R", files.reload_from_disk, lambda _: self._now.is_on_disk(), on_formula=False)
        self._on_tab(
            "Change the Specification…", "", files.change_specification, lambda _: self._now.is_design_on_disk()
        )
        self._on_tab("&Save", "Ctrl+S", files.save, on_formula=False)
        self._on_tab("Save &As…", "Ctrl+Shift+S", partial(files.save, ask=True), on_formula=False)
        for text, keys, ask, needs in (
            ("Export &Formula…", "Ctrl+E", Exports.ask_formula, always),
            ("Export &Picture…", "Ctrl+Shift+E", Exports.ask_picture, always),
            ("Export Statistics…", "Ctrl+Shift+T", Exports.ask_statistics, always),
            ("Export Cert&ificate…", "Ctrl+Shift+K", Exports.ask_certificate, lambda _: self._now.has_certificate()),
            ("Export Co&mpleted…", "Ctrl+Shift+M", Exports.ask_completed, self._now.can_complete),
            ("&Copy Picture", "Ctrl+Shift+C", Exports.copy_picture, always),
        ):
            self._on_tab(text, keys, partial(self._export, ask), needs)
        self._add("&Close Tab", "Ctrl+W", lambda: bench.close_tab(bench.tabs.currentIndex()))
        self._add("&Quit", "Ctrl+Q", bench.window.close)

    def _about_editing(self) -> None:
        bench, files = self._bench, self._bench.files
        undo, redo = Call(Session.undo, backward=True), Call(Session.undo, backward=False)
        self._command("&Undo Manual Step", "Ctrl+Z", undo, lambda frame: frame.can_undo)
        self._command("&Redo Manual Step", "Ctrl+Shift+Z Ctrl+Y", redo, lambda frame: frame.can_redo)
        self._on_tab("&Apply Rule…", "R Menu", self._show_rules)
        self._on_tab("Split Macrogate…", "S", lambda _: bench.follow(links.SplitSelection()), lambda f: f.splittable)
        self._on_tab(
            "Re&name Variable or Box…",
            "F2",
            lambda tab: ask_for_names(bench.window, tab.document),
            lambda f: f.renamable,
        )
        self._add("&Paste as New Formula", "Ctrl+V", files.paste)
        self._on_tab("&Edit as Text", "Ctrl+T", files.edit_as_text, on_formula=False)
        self._on_tab("Apply Text", "Ctrl+Return Ctrl+Enter", files.apply_text, on_formula=False)
        shortcut = Qt.FocusReason.ShortcutFocusReason
        self._on_tab("&Find", "Ctrl+F", lambda _: bench.find_box.setFocus(shortcut), on_formula=False)
        for direction, text in _DIRECTIONS.items():
            self._command(f"Select {text}", f"Shift+{direction.title()}", Call(Session.move_selection, direction))
        self._command("Select Next Quantifier", "Q", Call(Session.move_selection, "quantifier"))
        self._add("&Options…", "Ctrl+,", bench.edit_options)
        self._add("Reset Options", "Ctrl+Alt+,", lambda: bench.set_options(Options()))
        self._add("P&reprocess", "Ctrl+Shift+P", bench.toggle_preprocessing, lambda: bench.current_options().preprocess)

    def _about_places(self) -> None:
        bench, side = self._bench, self._bench.side
        for number, task in enumerate(Task, 1):
            here = partial(self._now.is_in, task)
            self._on_tab(f"&{task}", str(number), DocumentTab.focus_centre, checked=here, task=task, on_formula=False)
        for number, (stage, title) in enumerate(STAGES.items(), 1):
            show, here = partial(bench.show_stage, stage), partial(self._now.is_after, stage)
            self._on_tab(f"After {title}", f"Alt+{number}", show, checked=here).setIconText(title)
        self.actions["After Solve"].setIconText("Engines")
        self.actions["After Solve"].setToolTip("What the engines did (Alt+8)")
        self._on_tab("Pr&oblem", "B", _show_problem, _has_problem, checked=lambda: self._now.centre() == Centre.PROBLEM)
        for text, scopes in (("&Scopes", True), ("&Gates", False)):
            call = Call(Session.show_scopes, scopes=scopes)
            self._command(text, "", call, checked=partial(self._now.shows, scopes=scopes))
        self._on_tab("Scopes Instead of Gates", "V", self._switch_view)
        self._on_tab("Side &Panels", "Ctrl+Shift+J", lambda _: side.toggle(), checked=side.is_open, on_formula=False)
        self._on_tab("Bottom Panels", "Ctrl+J", lambda _: side.toggle_lower(), on_formula=False)
        for title in side.panels:
            self._on_tab(f"{title} Panel", _PANEL_KEYS.get(title, ""), self._panel_toggler(title), on_formula=False)
        self._on_tab("Focus the Graph", "Ctrl+G", DocumentTab.focus_centre, on_formula=False)
        self._on_tab("Reset Panels", "Ctrl+Shift+R", lambda _: side.reset(), on_formula=False)

    def _about_the_picture(self) -> None:
        self._on_tab("Zoom In", "Ctrl++ Ctrl+=", lambda tab: tab.front_canvas.zoom(1.25))
        self._on_tab("Zoom Out", "Ctrl+-", lambda tab: tab.front_canvas.zoom(0.8))
        self._on_tab("F&it", "Ctrl+0", lambda tab: tab.front_canvas.fit())
        for key, x, y in (("Left", 1, 0), ("Right", -1, 0), ("Up", 0, 1), ("Down", 0, -1)):
            self._on_tab(f"Pan {key}", f"Alt+Shift+{key}", partial(_pan, QPointF(x, y) * _PAN))
        self._command("Expand or Collapse", "E", Call(Session.toggle_selection))
        self._command("Focus on Selection", "F", Call(Session.focus_on_selection))
        self._command("Next Page of Children", "]", Call(Session.page_selection, 1))
        self._command("Previous Page of Children", "[", Call(Session.page_selection, -1))
        self._command("Show &Root", "Ctrl+Home", Call(Session.show_root, whole=False))
        self._command("Show Whole Graph", "W", Call(Session.show_root, whole=True))
        self._command("&Back", "Alt+Left", Call(Session.travel, backward=True), lambda frame: frame.can_go_back)
        self._command("Forward", "Alt+Right", Call(Session.travel, backward=False), lambda frame: frame.can_go_forward)
        self._on_tab("Se&mantics…", "Ctrl+M", self._show_semantics)

    def _about_localization(self) -> None:
        player, task = self._bench.player, Task.LOCALIZATION
        for text, keys, call in (
            ("&Localize", "F5", Call(Session.run_to, "localize")),
            ("&Eliminate", "F6", Call(Session.run_to, "eliminate")),
            ("&Next Step", "Right", Call(Session.step, 1)),
            ("&Previous Step", "Left", Call(Session.step, -1)),
            ("Next Applied Step", "N", Call(Session.step_applied, 1)),
            ("Previous Applied Step", "Shift+N", Call(Session.step_applied, -1)),
            ("Next Match of the Filter", "F3", Call(Session.step_match, 1)),
            ("Previous Match of the Filter", "Shift+F3", Call(Session.step_match, -1)),
            ("Next Macrogate", "Ctrl+Right", Call(Session.step_gate, 1)),
            ("Previous Macrogate", "Ctrl+Left", Call(Session.step_gate, -1)),
            ("First Step", "Home", Call(Session.seek, 0)),
            ("Last Step", "End", Call(Session.seek, _END)),
        ):
            self._command(text, keys, call, task=task)
        compare = self._on_tab("&Did Localization Help?", "Shift+F5", self._bench.compare, task=task)
        compare.setIconText("Did it help?")
        self._command("Next Stage", "Ctrl+Shift+Right", Call(Session.step_stage, 1))
        self._command("Previous Stage", "Ctrl+Shift+Left", Call(Session.step_stage, -1))
        self._on_tab("Pla&y", "P", lambda _: player.toggle(), checked=lambda: player.playing, task=task)
        self._on_tab("Faster", ">", lambda _: player.change_speed(1))
        self._on_tab("Slower", "<", lambda _: player.change_speed(-1))
        self._on_tab("Before and &After", "Ctrl+D", self._toggle_before, checked=self._now.shows_before, task=task)
        self._on_tab("Check This Step", "F8", lambda tab: tab.document.check_step(), lambda f: f.bookmark.position)
        self._command("Toggle Breakpoint on Selection", "F9", Call(Session.break_on_selection))
        self._command("Clear Breakpoints", "Ctrl+F9", Call(Session.clear_breakpoints), lambda f: f.bookmark.breakpoints)
        for letter, (name, rule) in zip(ascii_uppercase, RULES.items(), strict=False):
            toggle, is_set = (
                Call(Session.toggle_breakpoint, f"rule {name}"),
                partial(self._now.breaks_on, f"rule {name}"),
            )
            self._command(f"Break on “{rule.title}”", f"Ctrl+B,{letter}", toggle, checked=is_set)

    def _about_the_verdict(self) -> None:
        bench, evidence, task = self._bench, self._bench.evidence, Task.VERDICT
        self._on_tab("&Solve", "F7", bench.solve, task=task)
        self._on_tab("Solve from &Here", "Shift+F7", partial(bench.solve, from_here=True), _is_traced, task=task)
        self._add("S&top", "Esc", bench.stop)
        self._add("Certify and Explain Results", "Ctrl+K", bench.toggle_certifying, lambda: bench.certify)
        self._on_tab(
            "Explain for Longer", "Ctrl+F7", evidence.explain_for_longer, lambda _: self._now.can_explain_more()
        )
        self._on_tab("Show Values", "Shift+T", evidence.show_values)
        self._on_tab("Flip Value of Selection", "T", evidence.flip_value)
        self._command("Clear Values and Core", "X", Call(Session.clear_marks), lambda frame: frame.has_marks)
        self._on_tab("Mark Core", "C", evidence.mark_core, lambda _: self._now.findings().core)
        self._on_tab("Open Core", "Shift+C", evidence.open_core, lambda _: self._now.findings().core)
        self._on_tab("Export Core…", "Ctrl+Alt+E", evidence.export_core, lambda _: self._now.findings().core)
        self._on_tab("Apply the Mend", "D", evidence.apply_mend, lambda _: self._now.has_mend())

    def _about_the_play(self) -> None:
        for text, short, keys, change, needs in (
            ("Make the Move", "Move", "M", Match.step, self._now.can_move),
            ("Suggest a Move", "Suggest", "H", Match.suggest, self._now.can_move),
            ("Play It Out", "Play out", "Shift+M", Match.play_out, self._now.can_move),
            ("Take Back a Move", "Back", "Backspace", Match.undo, self._now.has_moved),
        ):
            self._on_tab(text, keys, partial(_move, change), needs).setIconText(short)
        self._on_tab("Restart the Play", "Shift+Backspace", _restart, _is_game).setIconText("Restart")
        for side in get_args(Side):
            take, is_taken = partial(_move, partial(Match.take_side, side=side)), partial(self._now.plays, side)
            action = self._on_tab(
                f"Play as the {side.title()}", "", take, lambda _: self._now.position(), checked=is_taken
            )
            action.setIconText(side.title())
        self._on_tab("Export the Play…", "", partial(self._export, Exports.ask_play), self._now.has_moved)

    def _about_the_window(self) -> None:
        bench, window = self._bench, self._bench.window
        self._add("E&xperiments…", "Ctrl+Shift+X", bench.open_experiments)
        self._add("Next Tab", "Ctrl+Tab Ctrl+PgDown", bench.tabs.show_next)
        self._add("&Dark Theme", "Ctrl+Shift+D", lambda: bench.set_dark(dark=not bench.dark), lambda: bench.dark)
        self._add("All &Commands…", "Ctrl+P", self._list_commands)
        self._add("&Tutorial", "", partial(show_manual, window, "tutorial.md"))
        self._add("&Manual", "Ctrl+F1", partial(show_manual, window, "window.md"))
        self._add("&Legend", "F1", partial(dialogs.show_legend, window))
        self._add("&About dqviz", "Shift+F1", lambda: dialogs.dialog(window, "About", dialogs.label(_ABOUT)))

    # What the actions do

    def _list_commands(self, search: str = "") -> None:
        bench = self._bench
        entries = [Entry.of(action) for name, action in self.actions.items() if name != "All Commands"]
        entries += [Entry(f"Example: {each.title}", partial(bench.open_example, each)) for each in bench.examples]
        CommandList(bench.window, entries, search).show()

    def _export(self, ask: Callable[[Exports], None], tab: DocumentTab) -> None:
        ask(self._bench.files.exports(tab))

    def _show_rules(self, tab: DocumentTab) -> None:
        show_graph_menu(self._bench, self.actions, tab.mapToGlobal(tab.rect().center()))

    def _switch_view(self, tab: DocumentTab) -> None:
        if tab.document.place.centre != Centre.GRAPH:
            tab.document.place.show(Centre.GRAPH)
        elif frame := tab.document.frame:
            tab.document.command(Call(Session.show_scopes, scopes=not frame.bookmark.view.scopes))

    def _toggle_before(self, tab: DocumentTab) -> None:
        tab.document.command(Call(Session.compare, comparing=not self._now.shows_before()))

    def _panel_toggler(self, title: str) -> Callable[[DocumentTab], None]:
        return lambda _: self._bench.side.toggle_panel(title)

    def _show_semantics(self, tab: DocumentTab) -> None:
        tab.document.query(Call(Presenter.semantics), lambda found: dialogs.show_semantics(self._bench.window, *found))


def _is_traced(frame: Frame) -> bool:
    return frame.bookmark.stage not in EARLY_STAGES


def _has_problem(frame: Frame) -> bool:
    return frame.kind != "other"


def _is_game(frame: Frame) -> bool:
    return frame.kind == "game"


def _show_problem(tab: DocumentTab) -> None:
    tab.document.place.show(Centre.PROBLEM)


def _move(change: Callable[[Match], None], tab: DocumentTab) -> None:
    _show_problem(tab)
    tab.document.game.move(change)


def _restart(tab: DocumentTab) -> None:
    if tab.document.game.failure:
        tab.document.game.look()
    else:
        _move(Match.restart, tab)


def _pan(by: QPointF, tab: DocumentTab) -> None:
    tab.front_canvas.pan(by)
