"""Asking for the circuit that a design must equal."""

import contextlib
import os
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from dqviz.callbacks import ignore
from dqviz.gui.shell.settings import Settings
from dqviz.gui.widgets import dialogs

CIRCUIT_PATTERNS = "*.blif *.bench *.v *.sv *.aig *.aag"
_FILTERS = f"Circuits ({CIRCUIT_PATTERNS} *.gz *.bz2 *.xz);;All files (*)"
_MOST_REMEMBERED = 50  # Designs. A guess at more than anybody works on at a time.


def is_named_as_specification(path: str, design: str) -> bool:
    """As adder.spec.v or adder_spec.v is for adder.blif, and for adder-cut.blif."""
    name, design_name = os.path.basename(path), os.path.basename(design)
    stem, found, _ = name.replace("_spec.", ".spec.").partition(".spec.")
    return bool(found) and design_name.startswith((f"{stem}.", f"{stem}-", f"{stem}_")) and "spec." not in design_name


def ask_for_specification(parent: QWidget, settings: Settings, design: str, chosen: Callable[[str], object]) -> None:
    remembered = settings.get("specifications", dict[str, object]())

    def choose(path: str) -> None:
        others = [(key, value) for key, value in remembered.items() if key != design]
        settings.set("specifications", dict([*others, (design, path)][-_MOST_REMEMBERED:]))
        chosen(path)

    def browse() -> None:
        title, folder = f"The Specification of {os.path.basename(design)}", os.path.dirname(design)
        dialogs.choose_files(parent, title, folder, _FILTERS, lambda paths: choose(paths[0]), several=False)

    choices: dict[str, Callable[[], object]] = {}
    if likely := _likely_specification(design, remembered.get(design)):
        choices[f"Use {os.path.basename(likely)}".replace("&", "&&")] = partial(choose, likely)
    choices |= {"Choose…": browse, "Cancel": ignore}
    text = f"{os.path.basename(design)} is a design. Which circuit must it equal, once its black boxes are filled?"
    dialogs.ask(parent, text, "", choices, alarming=False)


def _likely_specification(design: str, last_time: object) -> str:
    if isinstance(last_time, str) and os.path.isfile(last_time):
        return last_time
    folder = os.path.dirname(design)
    with contextlib.suppress(OSError):
        for name in sorted(os.listdir(folder), key=len, reverse=True):
            if is_named_as_specification(name, design):
                return os.path.join(folder, name)
    return ""
