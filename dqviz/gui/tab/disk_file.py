"""The file that a tab came from or was saved to, and whether somebody else has changed it since."""

import os
from enum import Enum, auto

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

_SETTLING_MILLISECONDS = 100  # Most programs have then finished replacing the file.

Stamp = tuple[int, int]  # A file's size, and the time of its last change in nanoseconds.


class Condition(Enum):
    SAME = auto()
    CHANGED = auto()
    GONE = auto()


def stamp_of(path: str) -> Stamp | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


class DiskFile(QObject):
    condition_changed = Signal(Condition)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path = ""
        self.stamp: Stamp | None = None  # As it was when we last read or wrote it.
        self._announced = Condition.SAME
        self._watcher = QFileSystemWatcher(self)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS)
        self._settling.timeout.connect(self._look)
        self._watcher.fileChanged.connect(self._look_soon)
        self._watcher.directoryChanged.connect(self._look_soon)

    def follow(self, path: str, stamp: Stamp | None) -> None:
        self.stop_watching()
        self.path, self.stamp = path, stamp
        if path:
            self._look()

    def stop_watching(self) -> None:
        self._settling.stop()
        for watched in self._watcher.files() + self._watcher.directories():
            self._watcher.removePath(watched)

    @property
    def condition(self) -> Condition:
        now = stamp_of(self.path)
        if now is None:
            return Condition.GONE
        return Condition.SAME if now == self.stamp else Condition.CHANGED

    def _look_soon(self) -> None:
        if not self._settling.isActive():
            self._settling.start()

    def _look(self) -> None:
        # Qt forgets what is deleted or replaced, so the nearest folder that is left tells us of its return.
        folder = os.path.dirname(self.path)
        while not os.path.isdir(folder) and folder != os.path.dirname(folder):
            folder = os.path.dirname(folder)
        self.stop_watching()
        self._watcher.addPaths([path for path in (self.path, folder) if os.path.exists(path)])
        condition = self.condition
        if condition != self._announced:
            self._announced = condition
            self.condition_changed.emit(condition)
