"""Threads, callbacks and signals, in calls and in the command."""

import json
import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import COMMAND, clique, command, write_links

import owatree

# Only a test that fails waits this long.
PATIENCE = 60


@pytest.fixture(autouse=True)
def ctrl_c_is_heeded():
    """A shell has its background jobs ignore SIGINT, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_progress_comes_on_the_callers_thread_and_may_stop(hard):
    seen = []

    def progress(now):
        seen.append((threading.current_thread(), now))
        if now.value is not None:
            raise StopIteration

    plan = owatree.solve(hard, progress=progress, threads=2, time_limit=PATIENCE)
    assert (plan.status, plan.stop) == ("feasible", "signal")
    assert {thread for thread, _ in seen} == {threading.current_thread()}
    assert plan.bound <= plan.value <= seen[-1][1].value


def test_an_exception_in_the_callback_is_raised_and_saves_no_state(hard, tmp_path):
    with pytest.raises(ZeroDivisionError) as raised:
        owatree.solve(hard, progress=lambda _: 1 / 0, state=tmp_path / "a", time_limit=PATIENCE)
    assert raised.value.plan.stop == "signal"
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_from_a_thread_that_runs_meanwhile(hard):
    # The timer's thread can only run if the solve has released the GIL.
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        owatree.solve(hard, time_limit=PATIENCE)
    assert raised.value.plan.stop == "signal" and len(raised.value.plan.edges) == 59


def test_ctrl_c_ends_a_read_that_waits(tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def interrupt():
        with open(tmp_path / "pipe", "w"):
            os.kill(os.getpid(), signal.SIGINT)
            has_returned.wait(PATIENCE)

    has_returned, writer = threading.Event(), threading.Thread(target=interrupt)
    writer.start()
    with pytest.raises(KeyboardInterrupt):
        owatree.read(tmp_path / "pipe")
    assert writer.is_alive()
    has_returned.set()


def test_threads_share_a_network():
    network = owatree.read(clique(12, 3))

    def value(first):
        return owatree.solve(network, weights=[first, 2, 1]).value

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(value, range(2, 30))) == list(map(value, range(2, 30)))


def test_exit_statuses(links_file):
    assert command("--version").stdout == f"owatree {owatree.__version__}\n"
    for status, flags in [(0, []), (2, ["--nonsense"]), (3, ["--max-degree", 1])]:
        assert command("solve", links_file, *flags).returncode == status
    refused = command("solve", "-", "--max-depth", 1, input=links_file.read_text())
    assert (refused.returncode, refused.stderr) == (2, "error: --max-depth needs a --root\n")
    assert command("check", links_file, "--certificate", links_file).returncode == 5


@pytest.fixture
def start():
    processes = []

    def start(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen([COMMAND, *arguments], text=True, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def test_the_command_prints_its_best_tree_at_a_signal(start, tmp_path):
    path = write_links(tmp_path / "hard.csv", clique(60, 30))
    processes = {sent: start("solve", path, "--json") for sent in (signal.SIGINT, signal.SIGTERM)}
    for sent, process in processes.items():
        assert "still searching" in process.stderr.readline()
        process.send_signal(sent)
        output, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, json.loads(output)["stop"]) == (0, "signal")
        assert "Traceback" not in errors


def test_ctrl_c_ends_the_command_while_it_reads(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    process = start("solve", tmp_path / "pipe")
    with open(tmp_path / "pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE) == ("", "")
    assert process.returncode == -signal.SIGINT
