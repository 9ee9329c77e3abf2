"""What a call does to the interpreter around it."""

import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from planted import chain, edges_of

import espalier

PATIENCE = 120
ENDLESS = {"edges": chain(70), "method": "bp", "count": True, "time_limit": PATIENCE}

# From Python 3.12 on.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def assert_idle():
    before = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - before < 0.1


def interrupt_soon():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()


@pytest.fixture(autouse=True)
def ctrl_c():
    """A shell makes a command in the background ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("command", ["solve", "fold"])
def test_ctrl_c_stops_the_work(examples, command):
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        interrupt_soon()
        if command == "solve":
            espalier.solve(**ENDLESS)
        else:
            espalier.fold(examples / "folding" / "bundle.nef", attempts=100_000, time_limit=PATIENCE)
    assert time.monotonic() - started < PATIENCE
    assert_idle()
    assert espalier.solve([3, 4, 5], dim=2).status == "solved"


def test_ctrl_c_ends_the_wait_for_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(KeyboardInterrupt):
        interrupt_soon()
        espalier.solve(tmp_path / "pipe")


def test_progress_comes_on_the_calling_thread_and_can_stop_the_work():
    def stop(stage, fraction):
        raise StopIteration((threading.current_thread(), stage, fraction))

    with pytest.raises(StopIteration) as caught:
        espalier.solve(edges=chain(36), method="bp", count=True, progress=stop)
    thread, stage, fraction = caught.value.value
    assert thread is threading.current_thread() and stage and 0 <= fraction <= 1
    assert_idle()


def test_other_threads_run_and_solve_during_a_call():
    expected = espalier.solve(edges=chain(9), all=True).solutions
    is_running, is_enough = threading.Event(), threading.Event()

    def watch(stage, fraction):
        is_running.set()
        if is_enough.is_set():
            raise InterruptedError

    with ThreadPoolExecutor(9) as pool:
        endless = pool.submit(espalier.solve, edges=chain(40), method="bp", count=True, progress=watch)
        assert is_running.wait(60)
        found = list(pool.map(lambda _: espalier.solve(edges=chain(9), all=True).solutions, range(100)))
        is_enough.set()
        assert isinstance(endless.exception(), InterruptedError)
    assert all(np.array_equal(solutions, expected) for solutions in found)


def footprint():
    gc.collect()
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    megabytes = int(status["RssAnon"].split()[0]) / 1024
    return np.array([megabytes, int(status["Threads"]), len(os.listdir("/proc/self/fd"))])


def test_repeated_calls_leak_nothing(examples):
    edges = edges_of(np.random.default_rng(8).random((70, 3)))

    def call_often():
        for _ in range(1000):
            espalier.solve(edges=edges, time_limit=60)
            espalier.analyze(examples / "protein.nmr")
            with pytest.raises(ValueError):
                espalier.solve(edges=np.vstack([edges, [0, 1, 99]]))

    call_often()
    before = footprint()
    call_often()
    call_often()
    # The edges of each result take 58 kB, so those of these calls would take over 100 MB.
    assert (footprint() - before <= [30, 3, 0]).all()


def count_in_generation(depth):
    """Makes enough garbage for collections, which would wait for any thread that a fork has lost."""
    counts = {espalier.solve(edges=chain(15), all=True, threads=2).count for _ in range(20)}
    if depth > 0 and (child := os.fork()) == 0:
        os._exit(count_in_generation(depth - 1) != {4096})
    return counts if depth == 0 or os.waitpid(child, 0)[1] == 0 else None


def test_the_children_of_a_fork_work_even_while_the_parent_does():
    with ThreadPoolExecutor() as threads:
        busy = threads.submit(espalier.solve, **{**ENDLESS, "time_limit": 1})
        time.sleep(0.2)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(count_in_generation, [0, 2]).get(120) == [{4096}, {4096}]
            returned = pool.apply_async(espalier.solve, ([3, 4, 5], 2)).get(120)
        assert busy.result().status == "undecided"
    assert returned.coordinates.shape == (3, 2)


def test_a_result_from_before_a_fork_keeps_its_values():
    result = espalier.solve([3, 4, 5], dim=2)
    if (child := os.fork()) == 0:
        is_whole = result.status == "solved" and result._repr_html_() is None
        del result
        os._exit(not is_whole)
    assert os.waitpid(child, 0)[1] == 0


def test_a_pickled_result_lacks_only_its_report():
    result = espalier.solve([3, 4, 5], dim=2)
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) and np.array_equal(copy.coordinates, result.coordinates)
    with pytest.raises(RuntimeError, match="copy"):
        copy.report()


def run_python(code):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": ""})
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_it_needs_only_numpy_and_no_program():
    assert run_python("""
import sys
sys.modules.update(scipy=None, pandas=None, sklearn=None)
from espalier import *
kept = solve([3, 4, 5], dim=2)
print(kept.status)
""") == "solved\n"


def test_a_lack_of_address_space_is_an_error_and_no_crash():
    assert run_python("""
import os, resource
resource.setrlimit(resource.RLIMIT_AS, (2**34, 2**34))
import espalier
print(espalier.solve([3, 4, 5], dim=2).status, flush=True)
if os.fork() == 0:
    try:
        espalier.solve([3, 4, 5], dim=2)
    except MemoryError as error:
        print("spawn" in str(error))
else:
    os.wait()
""") == "solved\nTrue\n"
