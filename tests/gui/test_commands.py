"""Shortcuts, menus, the list of commands, and Help."""

import re

from helpers import RUNNING_EXAMPLE
from PySide6.QtCore import QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from window_user import Key, Modifier

from dqviz.gui.shell.command_list import CommandList
from dqviz.gui.shell.manual import Manual, manual_folder
from dqviz.localization.rules.table import RULES

RELEASED_SHORTCUTS = {
    "New Formula": "Ctrl+N", "Open": "Ctrl+O", "Reopen Last Tabs": "Ctrl+Shift+O", "Reload": "Ctrl+R", "Save": "Ctrl+S",
    "Save As": "Ctrl+Shift+S", "Export Formula": "Ctrl+E", "Export Picture": "Ctrl+Shift+E",
    "Export Statistics": "Ctrl+Shift+T", "Export Certificate": "Ctrl+Shift+K", "Close Tab": "Ctrl+W", "Quit": "Ctrl+Q",
    "Undo Manual Step": "Ctrl+Z", "Redo Manual Step": "Ctrl+Shift+Z Ctrl+Y", "Apply Rule": "R Menu",
    "Split Macrogate": "S", "Copy Picture": "Ctrl+Shift+C", "Paste as New Formula": "Ctrl+V", "Edit as Text": "Ctrl+T",
    "Apply Text": "Ctrl+Return Ctrl+Enter", "Find": "Ctrl+F", "Select Parent": "Shift+Up",
    "Select First Child": "Shift+Down", "Select Left Sibling": "Shift+Left", "Select Right Sibling": "Shift+Right",
    "Select Next Quantifier": "Q", "Options": "Ctrl+,", "Reset Options": "Ctrl+Alt+,", "After Input": "Alt+1",
    "After Preprocess": "Alt+2", "After Gates": "Alt+3", "After NNF": "Alt+4", "After Macrogates": "Alt+5",
    "After Localize": "Alt+6", "After Eliminate": "Alt+7", "After Solve": "Alt+8", "Zoom In": "Ctrl++ Ctrl+=",
    "Zoom Out": "Ctrl+-", "Fit": "Ctrl+0", "Pan Left": "Alt+Shift+Left", "Pan Right": "Alt+Shift+Right",
    "Pan Up": "Alt+Shift+Up", "Pan Down": "Alt+Shift+Down", "Scopes Instead of Gates": "V", "Expand or Collapse": "E",
    "Focus on Selection": "F", "Next Page of Children": "]", "Previous Page of Children": "[", "Show Root": "Ctrl+Home",
    "Show Whole Graph": "W", "Back": "Alt+Left", "Forward": "Alt+Right", "Before and After": "Ctrl+D",
    "Semantics": "Ctrl+M", "Side Panels": "Ctrl+Shift+J", "Bottom Panels": "Ctrl+J", "This step Panel": "Ctrl+1",
    "Selection Panel": "Ctrl+2", "Variables Panel": "Ctrl+3", "Dependencies Panel": "Ctrl+4", "Steps Panel": "Ctrl+5",
    "Stuck Panel": "Ctrl+6", "Statistics Panel": "Ctrl+7", "Result Panel": "Ctrl+8", "Overview Panel": "Ctrl+9",
    "Source Panel": "Ctrl+U", "Log Panel": "Ctrl+L", "Focus the Graph": "Ctrl+G", "Reset Panels": "Ctrl+Shift+R",
    "Next Tab": "Ctrl+Tab Ctrl+PgDown", "Dark Theme": "Ctrl+Shift+D", "Localize": "F5", "Eliminate": "F6",
    "Solve": "F7", "Solve from Here": "Shift+F7", "Stop": "Esc", "Next Step": "Right", "Previous Step": "Left",
    "Next Applied Step": "N", "Previous Applied Step": "Shift+N", "Next Match of the Filter": "F3",
    "Previous Match of the Filter": "Shift+F3", "Next Macrogate": "Ctrl+Right", "Previous Macrogate": "Ctrl+Left",
    "Next Stage": "Ctrl+Shift+Right", "Previous Stage": "Ctrl+Shift+Left", "First Step": "Home", "Last Step": "End",
    "Play": "P", "Faster": ">", "Slower": "<", "Check This Step": "F8", "Toggle Breakpoint on Selection": "F9",
    "Clear Breakpoints": "Ctrl+F9", "Preprocess": "Ctrl+Shift+P", "Certify and Explain Results": "Ctrl+K",
    "Experiments": "Ctrl+Shift+X", "Show Values": "Shift+T", "Flip Value of Selection": "T",
    "Clear Values and Core": "X", "Mark Core": "C", "Open Core": "Shift+C", "Export Core": "Ctrl+Alt+E",
    "Apply the Mend": "D", "Explain for Longer": "Ctrl+F7", "Legend": "F1", "About dqviz": "Shift+F1",
}  # fmt: skip
# Ctrl+B and then this letter breaks on the rule.
RELEASED_BREAKPOINTS = {
    "A": "push-exists", "B": "distribute-exists", "C": "push-forall", "D": "narrow-forall", "E": "distribute-forall",
    "F": "drop-exists", "G": "drop-forall", "H": "eliminate-exists", "I": "eliminate-forall", "J": "separate",
    "K": "pull-back", "L": "merge", "M": "rename", "N": "split", "O": "simplify", "P": "eliminate-run",
    "Q": "eliminate-root", "R": "rewrite", "S": "merge-gates", "T": "substitute", "U": "expand", "V": "return",
}  # fmt: skip


def test_every_released_shortcut_does_what_it_did_and_none_is_taken_twice(user):
    bound = [(keys.toString(), action) for action in user.window.actions() for keys in action.shortcuts()]
    assert len(dict(bound)) == len(bound)
    breakpoints = {f"Break on “{RULES[rule].title}”": f"Ctrl+B,{key}" for key, rule in RELEASED_BREAKPOINTS.items()}
    for name, shortcuts in (RELEASED_SHORTCUTS | breakpoints).items():
        for keys in shortcuts.split():
            assert dict(bound)[QKeySequence(keys).toString()] is user.window.commands.actions[name]


def test_the_menu_bar_is_short_and_each_entry_has_a_key_of_its_own(user):
    entries = 0
    for title in user.window.menuBar().actions():
        texts = [action.text() for action in title.menu().actions() if not action.isSeparator()]
        letters = [text.partition("&")[2][0].lower() for text in texts]
        assert len(set(letters)) == len(letters), texts
        entries += len(texts)
    assert entries <= 55


def test_the_list_of_commands_finds_and_runs_what_no_menu_shows(user):
    user.open(RUNNING_EXAMPLE)
    user.press(Key.Key_P, Modifier.ControlModifier)
    commands = user.dialog(CommandList)
    assert len(commands.shown) == len(user.window.commands.actions) - 1 + len(user.window.bench.examples)
    commands.search.setText("applied step")
    assert [(entry.text, entry.keys) for entry in commands.shown] == [
        ("Next Applied Step", "N"),
        ("Previous Applied Step", "Shift+N"),
    ]
    user.run_from_the_list(" next")
    assert (user.frame.bookmark.position, user.tab.document.place.task) == (1, "Localization")


def test_help_shows_the_tutorial_with_its_pictures_and_follows_links(user):
    user.choose("Tutorial")
    manual = user.dialog(Manual)
    assert manual.page.toPlainText().startswith("Tutorial")
    pictures = re.findall(r"]\((images/.+?)\)", (manual_folder() / "tutorial.md").read_text())
    for name in pictures:
        image = manual.page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(name))
        assert 0 < image.width() <= manual.page.viewport().width()
    manual.page.anchorClicked.emit(QUrl("window.md#saving-and-exporting"))
    assert pictures and manual.page.toPlainText().startswith("The window") and manual.page.verticalScrollBar().value()
