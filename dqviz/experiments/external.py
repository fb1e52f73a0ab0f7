"""Runs another solver on a copy of an instance, within limits."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence

from dqviz.export import split_extension
from dqviz.formats.source import Source
from dqviz.formats.workspaces import formula_source
from dqviz.processes.system import LINUX, die_with_parent, kill_descendants, resident_megabytes

_POLL_SECONDS = 0.05


def run_external(command: Sequence[str], source: Source, timeout: float, memory: int) -> dict[str, object]:
    """The columns of its row."""
    with tempfile.TemporaryDirectory(prefix="dqviz-") as folder:
        # Other solvers read neither workspaces, nor compressed files, nor every encoding.
        source = formula_source(source)
        path = os.path.join(folder, f"instance.{split_extension(source.name)[0] or 'dqdimacs'}")
        with open(path, "w", encoding="utf-8", newline="\n") as file:
            file.write(source.text())
        start = time.monotonic()
        process = subprocess.Popen(
            [word.replace("{}", path) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=users_environment(),
            # Running Python between fork and exec can deadlock beside other threads, such as a Dask worker's.
            preexec_fn=die_with_parent if LINUX and threading.active_count() == 1 else None,
        )
        status, peak = "", 0.0
        try:
            while not status and process.poll() is None:
                peak = max(peak, resident_megabytes(process.pid, with_descendants=True))
                if memory and peak > memory:
                    status = "memout"
                elif timeout and time.monotonic() - start >= timeout:
                    status = "timeout"
                else:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_SECONDS)
            measured = {"seconds": round(time.monotonic() - start, 3), "peak_mb": round(peak, 1)}
        finally:
            if process.poll() is None:
                kill_descendants(process.pid)
                process.kill()
                process.wait()
    code = process.returncode
    verdict = "UNKNOWN" if status else {10: "SAT", 20: "UNSAT"}.get(code, "UNKNOWN")
    if status or verdict != "UNKNOWN":
        return {"verdict": verdict, "status": status or "solved", **measured}
    message = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return {"status": "crash" if code else "unknown", "message": message, **measured}


def users_environment() -> dict[str, str]:
    """The bundle puts its own libraries first, and they need not suit another program."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        environment.pop("LD_LIBRARY_PATH", None)
        if original := environment.pop("LD_LIBRARY_PATH_ORIG", None):
            environment["LD_LIBRARY_PATH"] = original
    return environment
