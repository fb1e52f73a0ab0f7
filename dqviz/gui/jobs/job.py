"""A worker thread whose results reach the window only while they are still wanted."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from dqviz.formats.errors import ExportError, InputError

_THREAD_NAME = "dqviz job"


class Job(QObject):
    _posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._stop = threading.Event()
        self._abandoned = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self, work: Callable[[], Any], done: Callable[[Any], object], failed: Callable[[Exception], object]
    ) -> None:
        def run() -> None:
            try:
                self.post(done, work())
            except Exception as error:
                self.post(failed, error)
                if not isinstance(error, InputError | ExportError):
                    self.post(_raise, error)

        threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()

    def post(self, receiver: Callable[..., object], *arguments: object) -> None:
        """From the worker: call `receiver` in the window's thread."""
        if not self._abandoned:
            self._posted.emit((self, receiver, arguments))  # With `self`, so that the job outlives its messages.

    def _deliver(self, call: tuple[object, Callable[..., object], tuple[object, ...]]) -> None:
        _job, receiver, arguments = call
        if not self._abandoned:
            receiver(*arguments)

    def stop(self) -> None:
        """Ask the work to end. What it then returns is still delivered."""
        self._stop.set()

    def stopped(self) -> bool:
        return self._stop.is_set()

    def abandon(self) -> None:
        """Stop, and deliver nothing more."""
        self._abandoned = True
        self.stop()


def _raise(error: Exception) -> None:
    raise error


def wait_for_jobs(seconds: float = 5) -> bool:
    """Whether all worker threads have ended, and with them their child processes."""
    threads = [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]
    for thread in threads:
        thread.join(seconds)
    return not any(thread.is_alive() for thread in threads)
