"""A user's cost as a job, and the processes or the executor that run it."""

import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._items import Items

EXECUTOR_SIZE = 8
PARENT_CHECK_SECONDS = 0.2

_worker_job: "Job"


@dataclass
class Job:
    """It takes the indexes of an order, and returns the cost."""

    cost: Callable[..., Any]
    items: Items[Any]
    wants_array: bool
    crash_cost: float | None
    """What an order costs if the cost raises an exception, or None if that ends the search."""

    @cached_property
    def table(self) -> NDArray[Any]:
        return _as_array(self.items.values)

    def argument(self, indices: Any) -> Any:
        return self.table[indices] if self.wants_array else self.items.at(indices)

    def guarded(self, argument: Any) -> Any:
        try:
            return self.cost(argument)
        except Exception:
            if self.crash_cost is None:
                raise
            return self.crash_cost

    def __call__(self, indices: Sequence[int]) -> Any:
        return self.guarded(self.argument(indices))


def _as_array(items: list[Any]) -> NDArray[Any]:
    """NumPy's own array of the items, unless that would turn some into text or cannot be made."""
    try:
        array = np.asarray(items)
    except ValueError:
        return np.fromiter(items, dtype=object)
    if array.dtype.kind in "SU" and not all(isinstance(item, str) for item in items):
        return np.fromiter(items, dtype=object)
    return array


def count(name: str, given: object) -> int:
    number = _checks.whole(name, given, -1, _checks.MAX_THREADS)
    if number == 0:
        raise ValueError(f"{name} is 0; give 1 or more, or -1 for every core")
    return _cores() if number == -1 else number


def _cores() -> int:
    """Those that this process may use, which a scheduler or a container may have limited."""
    from loky import cpu_count

    return int(cpu_count())


class Worker(Protocol):
    def submit(self, indices: list[int]) -> Future[Any]: ...

    def end(self) -> None: ...


class Process:
    """Each has a pool of its own, so that its death loses only its own order."""

    def __init__(self, job: bytes) -> None:
        self._job = job
        self._executor: Any = None

    def submit(self, indices: list[int]) -> Future[Any]:
        # Unlike the standard library's pools, loky's can send a lambda, and can be killed at once.
        from loky import ProcessPoolExecutor

        if self._executor is None:
            self._executor = ProcessPoolExecutor(
                1, initializer=_start_worker, initargs=(self._job, os.getpid())
            )
        future: Future[Any] = self._executor.submit(_cost_in_worker, indices)
        return future

    def end(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None


@dataclass
class Share:
    """One place in an executor of the user's, which is theirs to shut down."""

    executor: Executor
    job: Job

    def submit(self, indices: list[int]) -> Future[Any]:
        return self.executor.submit(self.job, indices)

    def end(self) -> None:
        pass


class Pool:
    """Gives each order to the next free worker."""

    def __init__(self, workers: Sequence[Worker], crash_cost: float | None) -> None:
        self.size = len(workers)
        self._crash_cost = crash_cost
        self._idle = list(workers)
        self._waiting: deque[tuple[Any, list[int]]] = deque()
        self._running: dict[Future[Any], tuple[Any, Worker]] = {}

    def is_busy(self) -> bool:
        return bool(self._running)

    def has_room(self) -> bool:
        return bool(self._idle)

    def submit(self, key: Any, indices: list[int]) -> None:
        self._waiting.append((key, indices))
        self._start_waiting()

    def _start_waiting(self) -> None:
        while self._waiting and self._idle:
            key, indices = self._waiting.popleft()
            worker = self._idle.pop()
            self._running[worker.submit(indices)] = (key, worker)

    def answers(self, seconds: float | None = None) -> list[tuple[Any, Any]]:
        """Waits for the next answers. Each is a key, with the cost or the exception."""
        answers = []
        for future in wait(self._running, seconds, FIRST_COMPLETED).done:
            key, worker = self._running.pop(future)
            error = future.exception()
            answer = future.result() if error is None else error
            if isinstance(error, BrokenExecutor) and self._crash_cost is not None:
                worker.end()
                answer = self._crash_cost
            self._idle.append(worker)
            answers.append((key, answer))
        self._start_waiting()
        return answers


@contextmanager
def pool(job: Job, workers: object, batch_size: int | None) -> Iterator[Pool]:
    members: Sequence[Worker]
    if isinstance(workers, Executor):
        size = batch_size or getattr(workers, "_max_workers", EXECUTOR_SIZE)
        members = [Share(workers, job) for _ in range(size)]
    elif callable(workers):
        raise ValueError("a map waits for all of its orders; give workers= a number or an executor")
    else:
        size = count("workers", workers)
        sent = _pickled(job)
        members = [Process(sent) for _ in range(size)]
    try:
        yield Pool(members, job.crash_cost)
    finally:
        for worker in members:
            worker.end()


def _pickled(job: Job) -> bytes:
    from loky.backend.reduction import dumps

    try:
        return bytes(dumps(job))
    except Exception as cause:
        raise TypeError(
            f"the cost or its items cannot be sent to another process ({cause}); "
            "give workers= the map of a thread pool instead"
        ) from cause


def _start_worker(job: bytes, parent: int) -> None:
    global _worker_job
    # Ctrl-C reaches the whole process group, and the parent is the one to answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    _worker_job = pickle.loads(job)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end its workers, which then get another."""
    while os.getppid() == parent:
        time.sleep(PARENT_CHECK_SECONDS)
    os._exit(1)


def _cost_in_worker(indices: list[int]) -> Any:
    return _worker_job(indices)
