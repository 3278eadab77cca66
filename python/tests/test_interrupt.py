"""Each call here would run for an hour, so a test that returns has heard Ctrl-C."""

import signal
import threading
import time

import numpy as np
import pytest

import permevo

HOUR = 3600
FLOWS = np.random.default_rng(3).integers(0, 99, (12, 12))


def interrupted(call, *arguments, after=0.5, **options):
    main = threading.main_thread().ident
    timer = threading.Timer(after, signal.pthread_kill, [main, signal.SIGINT])
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            timer.start()
            call(*arguments, **options)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, former)
    return permevo.best_so_far(caught.value)


@pytest.mark.parametrize("cost", [lambda order: order[0], sum])
def test_minimize(cost):
    best = interrupted(permevo.minimize, cost, 50, time_limit=HOUR)
    assert best.cost == cost(best.order)


def test_workers_that_are_busy():
    assert interrupted(permevo.minimize, lambda _: time.sleep(HOUR), 50, workers=2) is None


def test_solve_shows_progress_and_keeps_its_best(capsys):
    options = {"time_limit": HOUR, "target": 0, "progress": True}
    best = interrupted(permevo.solve_assignment, FLOWS, FLOWS, after=2, **options)
    assert best.stop == "interrupted"
    assert best.cost == (FLOWS * FLOWS[np.ix_(best.order, best.order)]).sum()
    assert "best cost" in capsys.readouterr().err


@pytest.mark.parametrize("cost", [None, lambda order: order[0]])
def test_study(tmp_path, cost):
    interrupted(permevo.study, tmp_path, cost, 50, generations=10**7, after=1)
    assert (tmp_path / "study.json").exists()
