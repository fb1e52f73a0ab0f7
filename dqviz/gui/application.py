"""Starts Qt and the window, and deals with what concerns the whole process."""

import gc
import os
import platform
import signal
import sys
import traceback
from collections.abc import Sequence
from types import TracebackType

from PySide6 import __version__ as qt_version
from PySide6.QtCore import QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from dqviz.formats.source import Source
from dqviz.gui.jobs.job import wait_for_jobs
from dqviz.gui.shell.settings import Settings
from dqviz.gui.shell.window import MainWindow
from dqviz.gui.widgets.dialogs import show_crash_report
from dqviz.version import __version__

_HOUSEKEEPING_MILLISECONDS = 200  # Ctrl-C then seems immediate.
# Python's own thresholds for its three generations, raised so that collections are rare. Guesses.
_YOUNG_OBJECTS, _YOUNG_COLLECTIONS, _MIDDLE_COLLECTIONS = 2000, 10, 20
_SWITCH_SECONDS = 0.001  # Qt gives up the interpreter lock at every call, and must get it back soon.


def report_exception(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    versions = f"dqviz {__version__}, Python {platform.python_version()}, PySide6 {qt_version}, {platform.platform()}"
    report = f"{versions}\n\n{''.join(traceback.format_exception(kind, error, trace))}"
    print(report, file=sys.stderr)
    windows = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    # An error in painting comes again and again; one report is enough.
    if not any(isinstance(window, QDialog) and window.objectName() == "report" for window in windows):
        main_window = next((window for window in windows if isinstance(window, MainWindow)), None)
        show_crash_report(main_window, report).setObjectName("report")


def create_window(data_folder: str) -> MainWindow:
    """Needs a QApplication."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    window = MainWindow(Settings(data_folder))
    # A collection in a worker thread would destroy Qt objects there, so only this timer collects.
    # It also lets Python see Ctrl-C while Qt waits.
    gc.freeze()
    gc.disable()
    housekeeping = QTimer(window, interval=_HOUSEKEEPING_MILLISECONDS)
    housekeeping.timeout.connect(_collect_garbage)
    housekeeping.start()
    window.show()
    return window


def _collect_garbage() -> None:
    young_objects, young_collections, middle_collections = gc.get_count()
    if young_objects <= _YOUNG_OBJECTS:
        return
    if middle_collections > _MIDDLE_COLLECTIONS:
        gc.collect(generation=2)
    elif young_collections > _YOUNG_COLLECTIONS:
        gc.collect(generation=1)
    else:
        gc.collect(generation=0)


def run(files: Sequence[str | Source]) -> int:
    application = QApplication(["dqviz"])
    application.setApplicationName("dqviz")
    application.setDesktopFileName("dqviz")
    sys.excepthook = report_exception
    for number in (signal.SIGINT, signal.SIGTERM):  # Unsaved work stays in the recovery folder.
        signal.signal(number, lambda number, _: os._exit(128 + number))
    window = create_window(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))
    for file in files:
        if isinstance(file, Source) and file.specification and os.path.isfile(file.name):
            window.files.open(file.name, specification=file.specification.name)  # By path, so that both are watched.
        else:
            window.files.open(Source.load("-") if file == "-" else file)
    window.files.offer_recovery()
    code = application.exec()
    wait_for_jobs()
    return code
