"""What the app remembers between runs. A damaged value gives way to its default, and only that one."""

import contextlib
import json
import os
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray

from dqviz.formats.atomic import write_atomically
from dqviz.formats.errors import ExportError
from dqviz.options import Options

_MOST_RECENT = 9  # Each gets a digit as its key in the menu.

_Value = TypeVar("_Value")


class Settings:
    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._path = os.path.join(folder, "settings.json")
        self._values: dict[str, Any] = {}
        with contextlib.suppress(OSError):
            os.makedirs(folder, exist_ok=True)
            try:
                with open(self._path, encoding="utf-8") as file:
                    self._values = dict(json.load(file))
            except (ValueError, TypeError, RecursionError):
                os.replace(self._path, self._path + ".damaged")

    def get(self, key: str, default: _Value) -> _Value:
        value: _Value = self._values.get(key, default)
        return value if type(value) is type(default) else default

    def set(self, key: str, value: object) -> None:
        """Stored at once, since the app may never get to close."""
        if self._values.get(key) != value:
            self._values[key] = value
            with contextlib.suppress(ExportError):  # Preferences are not worth a dialog on a full disk.
                write_atomically(self._path, json.dumps(self._values, indent=1).encode())

    def blob(self, key: str) -> QByteArray:
        return QByteArray.fromBase64(self.get(key, "").encode(errors="replace"))

    def set_blob(self, key: str, value: QByteArray) -> None:
        self.set(key, bytes(value.toBase64().data()).decode())

    def options(self) -> Options:
        options, stored = Options(), self.get("options", dict[str, object]())
        for name, value in stored.items():
            with contextlib.suppress(ValueError):
                options = options.changed({name: value})
        return options

    def paths(self, key: str) -> list[str]:
        return [path for path in self.get(key, list[object]()) if isinstance(path, str)]

    def recent_files(self) -> list[str]:
        return self.paths("recent")[:_MOST_RECENT]

    def add_recent_file(self, path: str) -> None:
        self.set("recent", [path, *(other for other in self.recent_files() if other != path)][:_MOST_RECENT])
