"""Batches: every run exactly once, whatever happens to the batch or its workers."""

import shlex
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import psutil
import pytest
from helpers import (
    COMMAND,
    FALSE_CNF,
    RUNNING_EXAMPLE,
    TRUE_CNF,
    descendants,
    eventually,
    is_alive,
    pigeonhole,
    run_dqviz,
)

from dqviz.experiments.batch import run_batch
from dqviz.experiments.plan import Batch, dqviz_configuration
from dqviz.experiments.report import par2
from dqviz.experiments.results import Row, read_results


@pytest.fixture
def instances(tmp_path):
    folder = tmp_path / "instances"
    folder.mkdir()
    files = {"true.dqdimacs": TRUE_CNF, "false.dqdimacs": FALSE_CNF, "=bad.cnf": "p cnf 1", "notes.txt": "no instance"}
    for name, text in {**files, "example.dqbf": RUNNING_EXAMPLE.read_text()}.items():
        (folder / name).write_text(text)
    return folder


def solver(code):
    return shlex.join([sys.executable, "-c", code])


def test_the_default_batch_compares_with_and_without_localization(instances, tmp_path):
    output, plots = tmp_path / "out.csv", ["--cactus", tmp_path / "cactus.svg", "--scatter", tmp_path / "scatter.pdf"]
    result = run_dqviz("bench", instances, "-o", output, "--timeout", 60, *plots)
    assert result.returncode == 0
    rows = read_results(str(output))
    assert Counter((row.configuration, row.verdict, row.status) for row in rows) == {
        (name, verdict, status): count
        for name in ("localization", "no-localization")
        for verdict, status, count in (("SAT", "solved", 2), ("UNSAT", "solved", 1), ("UNKNOWN", "error", 1))
    }
    assert all(row.version and "elimination" in row.options for row in rows)
    assert ["local", "eliminations", "3"] in [line.split() for line in result.stdout.splitlines()]
    assert "localization (3)" in ElementTree.parse(tmp_path / "cactus.svg").getroot().itertext()
    assert (tmp_path / "scatter.pdf").read_bytes().startswith(b"%PDF")
    changed = run_dqviz("bench", instances, "-o", output, "--timeout", 5)
    assert (changed.returncode, "other options or limits" in changed.stderr) == (1, True)


def test_contradictions_come_first_and_fail_the_command(instances, tmp_path):
    (tmp_path / "answers.tsv").write_text("file\tanswer\ninstances/false.dqdimacs\tUNSAT\n")
    solvers = ["--solver", f"yes={solver('exit(10)')}", "--solver", f"broken={solver('exit(3)')}"]
    result = run_dqviz("bench", instances, "-o", tmp_path / "out.csv", *solvers, "--answers", tmp_path / "answers.tsv")
    assert result.returncode == 1
    assert result.stdout.startswith("CONTRADICTIONS: 1\n")
    assert "yes says SAT, the answers file says UNSAT" in result.stdout
    assert {row.status for row in read_results(str(tmp_path / "out.csv")) if row.configuration == "broken"} == {"crash"}


def test_another_file_is_not_overwritten(instances):
    result = run_dqviz("bench", instances, "-o", instances / "notes.txt")
    assert (result.returncode, (instances / "notes.txt").read_text()) == (1, "no instance")


def test_a_killed_batch_resumes_with_each_run_exactly_once(instances, tmp_path):
    output = tmp_path / "out.csv"
    arguments = ["bench", instances, "-o", output, "--timeout", "0.5", "--workers", "1", "--config", "ours="]
    arguments += ["--solver", f"slow={solver('import time; time.sleep(600)')}"]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL) as process:
        children = eventually(lambda: len(read_results(str(output))) >= 3 and descendants(process.pid))
        process.kill()
    eventually(lambda: not any(map(is_alive, children)))
    before = read_results(str(output))
    assert len(before) < 8
    output.write_text(output.read_text() + "instances/true.dqdimacs,slow,SA")  # Cut off in mid-row.
    assert run_dqviz(*arguments).returncode == 0
    rows = read_results(str(output))
    assert rows[: len(before)] == before
    assert len({(row.file, row.configuration) for row in rows}) == len(rows) == 8


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    folder = str(tmp_path_factory.mktemp("cluster"))
    with distributed.LocalCluster(
        **settings, local_directory=folder, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
    ) as cluster:
        yield cluster


def batch_on(cluster, path, output, timeout):
    return Batch(
        (str(path),), str(output), (dqviz_configuration("ours", ""),), timeout, 0, 0, cluster.scheduler_address
    )


def test_a_stopped_batch_ends_its_runs_on_the_cluster(cluster, tmp_path):
    def running():
        return [process for worker in cluster.workers.values() for process in descendants(worker.pid)]

    (tmp_path / "hard.cnf").write_text(pigeonhole(14))
    batch = batch_on(cluster, tmp_path / "hard.cnf", tmp_path / "out.csv", 600)
    assert run_batch(batch, lambda *_: None, cancelled=lambda: len(running()) > 1) == []
    eventually(lambda: not running(), seconds=20)


def test_a_cluster_survives_a_killed_worker(cluster, instances, tmp_path):
    for number in range(3):
        (instances / f"hard{number}.cnf").write_text(pigeonhole(14))
    victim = psutil.Process(cluster.workers[0].pid)

    def kill_midway(done, total, row):
        if done == 3:
            victim.kill()

    batch = batch_on(cluster, instances, tmp_path / "out.csv", 1)
    run_batch(batch, kill_midway)
    rows = read_results(batch.output)
    assert not is_alive(victim)
    assert len({row.file for row in rows}) == len(rows) == 7
    assert {row.status for row in rows if "hard" in row.file} == {"timeout"}


def test_par2_counts_an_unsolved_run_twice():
    assert par2([Row("a", "c", "SAT", seconds=2, timeout=10), Row("b", "c", seconds=10, timeout=10)]) == 11
