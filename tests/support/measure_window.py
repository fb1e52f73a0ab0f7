"""Measures the window on a corpus folder. Run it as `./dev measure CORPUS` on a real display or under Xvfb."""

import gzip
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication

from dqviz.debugger.session.messages import Call
from dqviz.debugger.session.session import Session
from dqviz.export import formula_text
from dqviz.formats.dqbf import write_dqbf
from dqviz.formats.reading import read_source
from dqviz.formats.source import Source
from dqviz.formula.pec import partial_adder
from dqviz.formula.prenex import Cnf
from dqviz.gui.application import create_window
from dqviz.gui.jobs.job import wait_for_jobs
from dqviz.localization.nnf import normalize_to_nnf

LAUNCH = """
import os, sys
from PySide6.QtWidgets import QApplication
from dqviz.gui.application import create_window
application = QApplication([])
window = create_window(sys.argv[1])
while not window.windowHandle().isExposed():
    application.processEvents()
window.repaint()
os._exit(0)
"""
TENFOLD = "import sys, measure_window; measure_window.write_tenfold(*sys.argv[1:])"


def write_tenfold(path, target):
    """Ten copies of the clauses, each with existentials of its own."""
    cnf = read_source(Source.load(path)).formula
    prefix, clauses = cnf.prefix.copy(), list(cnf.clauses)
    for _ in range(9):
        copy = {y: prefix.add_existential("", mask) for y, mask in cnf.prefix.dependencies.items()}
        clauses += [tuple(copy.get(x, x) if x > 0 else -copy.get(-x, -x) for x in clause) for clause in cnf.clauses]
    Path(target).write_text(formula_text(Cnf(prefix, clauses), "dqdimacs"))


class Probe:
    """Drives the window, and watches for gaps between the ticks of a fast timer."""

    def __init__(self, folder):
        self.window = create_window(folder)
        self.window.resize(1280, 720)
        self.first_look = None
        self.longest_stall, self._last_tick = 0.0, time.perf_counter()
        self._timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self.pause(1)

    def _tick(self):
        now = time.perf_counter()
        self.longest_stall, self._last_tick = max(self.longest_stall, now - self._last_tick), now

    @property
    def tab(self):
        return self.window.tabs.current()

    def until(self, condition):
        deadline = time.perf_counter() + 120
        while not condition():
            assert time.perf_counter() < deadline, "the window did not get there"
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def pause(self, seconds):
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def time_to_picture(self, action):
        """Seconds from `action` until its frame has been painted."""
        start, old = time.perf_counter(), self.window.tabs.current_frame()
        action()
        self.until(lambda: (frame := self.window.tabs.current_frame()) is not None and frame is not old)
        self.tab.canvas.repaint()
        seconds = time.perf_counter() - start
        self.until(lambda: self.tab.document.idle)
        return seconds

    def open(self, origin):
        """Seconds until the first frame is painted. `first_look` has those until a large file's preview is."""
        while self.tab:
            self.window.tabs.remove(self.tab)
            self.pause(0.05)
        start = time.perf_counter()

        def painted(_picture):
            self.tab.canvas.repaint()
            self.first_look = time.perf_counter() - start

        def begin():
            self.window.files.open(origin)
            self.tab.document.previewed.connect(painted)

        return self.time_to_picture(begin)

    def command(self, *command, **keywords):
        return self.time_to_picture(lambda: self.tab.document.command(Call(*command, **keywords)))

    def time_to_stop(self, action, after):
        action()
        self.pause(after)
        start = time.perf_counter()
        self.window.bench.stop()
        self.until(lambda: not self.window.tabs.activity())
        return time.perf_counter() - start


def report(name, value, unit="s"):
    print(f"{name:<58}{value:>10.3f} {unit}", flush=True)


def measure_large(probe, path, label):
    probe.longest_stall, probe._last_tick = 0, time.perf_counter()
    figures = {"picture of the gates and scopes": probe.open(str(path))}
    report(f"{label}: first picture, of the input", probe.first_look)
    figures["localize and draw"] = probe.command(Session.run_to, "localize")
    peak = max(stage.peak_mb for stage in probe.window.tabs.current_frame().statistics)
    stops = [
        probe.time_to_stop(probe.window.commands.actions[name].trigger, after)
        for name, after in (("Solve", 2.5), ("Eliminate", 0.3))
    ]
    stops.append(probe.time_to_stop(probe.window.commands.actions["Reload"].trigger, 0.7))
    for name, seconds in figures.items():
        report(f"{label}: {name}", seconds)
    report(f"{label}: peak memory of the session", peak, "MB")
    report(f"{label}: slowest Stop (solving, eliminating, loading)", max(stops))
    report(f"{label}: longest stall of the event loop", probe.longest_stall)
    return sum(figures.values()), peak


def measure_stepping(probe, paths):
    rng, steps, jumps = random.Random(0), [], []
    for path in paths:
        probe.open(str(path))
        probe.command(Session.run_to, "eliminate")
        count = probe.window.tabs.current_frame().steps
        for _ in range(4):
            jumps.append(probe.command(Session.seek, rng.randint(0, count)))
            steps += [probe.command(Session.step, 1) for _ in range(10)]
    report(f"a step, median of {len(steps)}", statistics.median(steps))
    report("a step, 99th percentile", statistics.quantiles(steps, n=100)[-1])
    report("a step, slowest", max(steps))
    report(f"a jump, slowest of {len(jumps)}", max(jumps))


def measure_camera(probe):
    probe.open(Source("adder.dqbf", write_dqbf(normalize_to_nnf(partial_adder(35, 4))).encode()))
    probe.command(Session.show_scopes, scopes=False)
    probe.command(Session.show_root, whole=True)
    canvas = probe.tab.canvas
    canvas.fit()
    probe.pause(1)
    moves = {
        "panning with all in sight": lambda frame: canvas.pan(QPointF(4, 1) * (1 if frame % 40 < 20 else -1)),
        "zooming": lambda frame: canvas.zoom(1.06 if frame % 120 < 60 else 1 / 1.06),
    }
    for name, move in moves.items():
        start = time.perf_counter()
        for frame in range(240):
            move(frame)
            canvas.repaint()
            QApplication.processEvents()
        report(f"{name}, {len(canvas.picture.spots):,} nodes", 240 / (time.perf_counter() - start), "frames/s")


def main(corpus, folder):
    launches = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", LAUNCH, folder], check=True)
        launches.append(time.perf_counter() - start)
    report("empty window, slowest of 5 launches", max(launches))
    largest = max(corpus.glob("*/*.gz"), key=lambda path: len(gzip.decompress(path.read_bytes())))
    tenfold = Path(folder, "tenfold.dqdimacs")
    subprocess.run([sys.executable, "-c", TENFOLD, largest, tenfold], check=True, cwd=Path(__file__).parent)
    probe = Probe(folder)
    report(
        "pec-finkbeiner: first picture, slowest", max(probe.open(str(path)) for path in corpus.glob("pec-finkbeiner/*"))
    )
    report("pec-finkbeiner: longest stall of the event loop", probe.longest_stall)
    small, large = measure_large(probe, largest, "largest"), measure_large(probe, tenfold, "tenfold")
    report("tenfold: growth of time", large[0] / small[0], "times")
    report("tenfold: growth of memory", large[1] / small[1], "times")
    measure_stepping(probe, sorted(corpus.glob("pec-scholl/*")))
    measure_camera(probe)
    probe.window.close()
    wait_for_jobs()


def run(corpus):
    """Not under `__main__`: a spawned process would import that module, and Qt with it, as the app's do not."""
    application = QApplication([])
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(corpus).resolve(), scratch)
    application.quit()
