"""Where unsaved work is kept against a crash. Each run of the app has a locked folder of its own."""

import contextlib
import json
import os
import re
import shutil
import uuid

from PySide6.QtCore import QLockFile

_NAME = re.compile(r'"name":\s*("(?:[^"\\]|\\.)*")')


class Recovery:
    def __init__(self, data_folder: str) -> None:
        self._root = os.path.join(data_folder, "recovery")
        self._folder = os.path.join(self._root, uuid.uuid4().hex)
        with contextlib.suppress(OSError):
            os.makedirs(self._folder)
        self._locks = {self._folder: _lock(self._folder)}

    def new_path(self) -> str:
        return os.path.join(self._folder, f"{uuid.uuid4().hex}.dqviz")

    def orphans(self) -> list[str]:
        """The workspaces of runs that have ended without cleaning up. This run takes their folders over."""
        found = []
        with contextlib.suppress(OSError):
            for folder in (os.path.join(self._root, name) for name in sorted(os.listdir(self._root))):
                if not os.path.isdir(folder) or folder in self._locks:
                    continue
                lock = _lock(folder)
                if lock.isLocked():
                    self._locks[folder] = lock
                    found += _workspaces_in(folder)
        return found

    def close(self) -> None:
        """Orphans that were neither recovered nor discarded stay, to be offered again."""
        for folder, lock in self._locks.items():
            lock.unlock()
            with contextlib.suppress(OSError):
                if folder == self._folder or not _workspaces_in(folder):
                    shutil.rmtree(folder)


def formula_name(path: str) -> str:
    """Of a kept workspace, which has it near its start and may be too large to read here."""
    with contextlib.suppress(OSError, ValueError), open(path, encoding="utf-8") as file:
        if found := _NAME.search(file.read(4096)):
            return str(json.loads(found[1]))
    return "a formula"


def _workspaces_in(folder: str) -> list[str]:
    return [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if name.endswith(".dqviz")]


def _lock(folder: str) -> QLockFile:
    lock = QLockFile(os.path.join(folder, "lock"))
    lock.setStaleLockTime(0)  # Stale only once its process is gone.
    lock.tryLock(0)
    return lock
