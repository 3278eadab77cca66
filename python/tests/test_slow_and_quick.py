"""Ask and tell, checkpoints, workers that do not wait, and compiled costs."""

import ctypes
import os
import pickle
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import cffi
import numba
import numpy as np
import pytest

import permevo


def displacement(order):
    return sum(abs(item - place) for place, item in enumerate(order))


def drive(search, between):
    """Keeps five orders out, and answers them out of turn."""
    rng = random.Random(1)
    out = []
    while True:
        while len(out) < 5 and (order := search.ask()) is not None:
            out.append(order)
        if not out:
            return search.result()
        order = out.pop(rng.randrange(len(out)))
        search.tell(order, None if order[0] == 7 else displacement(order))
        search = between(search)


def test_a_pickled_search_goes_on_as_it_would_have():
    plain = drive(permevo.Minimizer(12, evaluations=120, keep=2), lambda it: it)
    pickled = drive(
        permevo.Minimizer(12, evaluations=120, keep=2), lambda it: pickle.loads(pickle.dumps(it))
    )
    assert plain == pickled
    assert (plain.evaluations, plain.stop, len(plain.best_orders)) == (120, "evaluation limit", 2)


def test_a_minimizer_takes_repeated_items_and_carries_on_from_a_checkpoint(tmp_path):
    first = permevo.Minimizer("aabbcdef", evaluations=30, checkpoint=tmp_path / "saved")
    assert first.result() is None
    while (order := first.ask()) is not None:
        first.tell(order, (0, order.index("c")))
    with pytest.raises(ValueError, match="not waiting"):
        first.tell(list("aabbcdef"), 1)
    again = permevo.Minimizer("aabbcdef", evaluations=30, checkpoint=tmp_path / "saved")
    assert (again.ask(), again.result().cost) == (None, first.result().cost)
    with pytest.raises(ValueError, match="another problem"):
        permevo.Minimizer("aabbcdeg", evaluations=30, checkpoint=tmp_path / "saved")


KILLED = """
import os, random, signal, sys, permevo
def cost(order):
    if random.random() < 0.03:
        os.kill(os.getpid(), signal.SIGKILL)
    print(order, flush=True)
    return sum(abs(item - place) for place, item in enumerate(order))
permevo.minimize(cost, 20, evaluations=100, checkpoint=sys.argv[1], batch_size=4)
"""


def test_a_search_that_is_killed_asks_for_no_finished_order_again(tmp_path):
    asked = []
    while True:
        run = subprocess.run(
            [sys.executable, "-c", KILLED, tmp_path / "saved"],
            capture_output=True,
            text=True,
            check=False,
        )
        asked += run.stdout.splitlines()
        if run.returncode >= 0:
            break
    assert (run.returncode, len(asked), len(set(asked))) == (0, 100, 100)
    resumed = permevo.minimize(
        displacement, 20, evaluations=100, batch_size=4, checkpoint=tmp_path / "saved"
    )
    assert resumed == permevo.minimize(displacement, 20, evaluations=100, batch_size=4)


def test_asynchronous_workers_do_not_wait_for_the_slowest():
    done = []

    def uneven(order):
        done.append(order)
        # The first answer comes only when all the others have.
        while order is done[0] and len(done) < 200:
            time.sleep(0.001)
        return displacement(order)

    with ThreadPoolExecutor(8) as workers:
        found = permevo.minimize(uneven, 15, evaluations=200, workers=workers, asynchronous=True)
    assert (found.evaluations, found.cost) == (200, min(map(displacement, done)))


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"workers": 2, "asynchronous": True}])
def test_a_crash_may_count_as_not_allowed(options):
    def fragile(order):
        if options and order == [4, 3, 2, 1, 0]:
            os._exit(1)
        return sum(abs(item - place) for place, item in enumerate(order)) / order[0]

    found = permevo.minimize(fragile, 5, evaluations=120, allow_crashes=True, **options)
    assert (found.cost, found.evaluations) == (2, 120)


def test_a_compiled_cost_may_crash_on_threads():
    @numba.njit
    def fragile(order):
        if order[0] == 0:
            raise ValueError("no")
        return order[0]

    assert permevo.minimize(fragile, 12, evaluations=900, threads=2, allow_crashes=True).cost == 1


def test_compiled_costs_give_the_result_of_a_plain_one():
    @numba.njit
    def of_array(order):
        return float(np.abs(order - np.arange(len(order))).sum())

    @numba.cfunc("float64(CPointer(int32), int32)")
    def of_pointer(order, length):
        return of_array(numba.carray(order, length))

    declared = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_int64), ctypes.c_size_t)
    in_python = lambda order, length: displacement(order[i] for i in range(length))  # noqa: E731
    of_cffi = cffi.FFI().callback("double(uint32_t *, int)", in_python)
    plain = permevo.minimize(displacement, 30, evaluations=500)
    for cost in (of_array, of_pointer, declared(in_python), of_cffi):
        assert permevo.minimize(cost, 30, evaluations=500) == plain
    assert (
        permevo.minimize(lambda it: displacement(it.tolist()), 30, evaluations=500, array=True)
        == plain
    )

    in_chains = [
        permevo.minimize(cost, 30, evaluations=3000, chains=3, threads=count)
        for cost, count in [(of_array, 1), (of_pointer, 2)]
    ]
    assert in_chains[0] == in_chains[1]
    with pytest.raises(TypeError, match="must be declared"):
        permevo.minimize(ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(abs), 5)
    with pytest.raises(TypeError, match="needs a compiled cost"):
        permevo.minimize(displacement, 5, threads=2)
