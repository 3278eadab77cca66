"""Studies: many runs of several algorithms, saved in a folder with a report."""

import os
import pathlib
import random
import reprlib
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from . import _checks, _native
from ._global_random import GlobalRandomWatch
from ._items import Items
from ._posing import Path
from ._problem import Problem, warn
from ._progress import Progress

Function: TypeAlias = Callable[..., Any]
Named: TypeAlias = tuple[str, Function]
Choices: TypeAlias = str | Function | Iterable[str | Function | Named] | Mapping[str, Function]

MAX_LENGTH = 65_536
USUAL_STACK_SIZE = 8 << 20
MAX_STACK_SIZE = 1 << 30


@dataclass(frozen=True, repr=False)
class Report:
    """What a study found. It shows as a table, and its folder has the rest."""

    folder: pathlib.Path
    """It holds `report.html`, `summary.csv` and the figures."""
    table: str

    def __repr__(self) -> str:
        return f"Report: {self.folder / 'report.html'}\n\n{self.table}"


def study(
    folder: Path,
    cost: Function | Mapping[str, Function] | None = None,
    n: int | None = None,
    *,
    problems: Problem | Path | Iterable[Problem | Path] = (),
    landscapes: str | Iterable[str] | None = None,
    methods: str | Iterable[str] | None = None,
    crossovers: Choices | None = None,
    mutations: Choices | None = None,
    population: int | None = None,
    runs: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    best_known: Mapping[str, float] | None = None,
    baseline: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: bool | None = None,
) -> Report:
    """Compare algorithms, and write the same folder and report as the `permevo study` command.

    With no cost and no problem, it is the paper's study. With one of them and no lists, it screens
    every operator. Each run is saved as it ends, so after Ctrl-C or an exception the same call
    resumes. A call with more runs, methods or operators extends a finished folder.

    Parameters
    ----------
    folder
        Where the results go.
    cost
        A function of a list of 0 to n - 1, or a map from names to such functions.
    n
        The length of the orders.
    problems
        Problems or their files, in place of a cost.
    landscapes, methods
        Names as on the command line, such as "positions" and "ga:selection=rank".
    crossovers, mutations
        Names, sweeps such as "uobx:u=0.1..0.9/0.2", functions, and `(name, function)` pairs. A
        crossover is called as `f(a, b, rng)` and returns two children. A mutation is called as
        `f(order, rng)`, and returns the mutant or changes the order in place. They must draw only
        from `rng`, a `random.Random`, for the study to repeat and to resume.
    population, runs, generations, evaluations, seed
        As on the command line.
    best_known
        The best known cost of each problem or cost, by name.
    baseline
        The name of an algorithm to test against each of the others.
    threads
        How many threads to use. It is otherwise every core, or one if anything is in Python.
    progress
        Whether to show progress after the first second. By default a terminal or notebook does.
    """
    cost_list, costs = _choices("cost", cost)
    crossover_list, own_crossovers = _choices("crossovers", crossovers)
    mutation_list, own_mutations = _choices("mutations", mutations)
    made = _problems(problems)
    if cost is not None and (not costs or cost_list != ",".join(name for name, _ in costs)):
        raise TypeError(f"cost must be a function, not {reprlib.repr(cost)}")
    if costs and n is None:
        raise TypeError("a cost needs n, the length of its orders")
    if made and (costs or n is not None):
        raise ValueError("give either problems, or a cost and n")
    if generations is not None and evaluations is not None:
        raise ValueError("give either generations or evaluations")

    watch = GlobalRandomWatch()
    design = {
        "problems": [problem._native for problem in made],
        "costs": costs,
        "own_crossovers": [
            (name, watch.over(name, partial(_cross, it))) for name, it in own_crossovers
        ],
        "own_mutations": [
            (name, watch.over(name, partial(_mutate, it))) for name, it in own_mutations
        ],
        "landscapes": _names("landscapes", landscapes),
        "methods": _names("methods", methods),
        "crossovers": crossover_list,
        "mutations": mutation_list,
        "length": _checks.optional_whole("n", n, 1, MAX_LENGTH),
        "population": _checks.optional_whole("population", population, 2),
        "runs": _checks.optional_whole("runs", runs, 1),
        "generations": _checks.optional_whole("generations", generations, 1),
        "evaluations": _checks.optional_whole("evaluations", evaluations, 1),
        "best_known": [
            (name, _checks.real("best_known", value))
            for name, value in _checks.pairs("best_known", best_known)
        ],
        "seed": _checks.whole("seed", seed, 0),
        "threads": _checks.threads(threads),
        "stack_size": _stack_size(),
    }
    finished_at = _finished_at(folder)
    try:
        with Progress(progress, "runs") as bar:
            _native.study(folder, design, bar.show)
    finally:
        warn(watch.notes(), RuntimeWarning)
    if finished_at == _finished_at(folder) and (costs or own_crossovers or own_mutations):
        warn(["every run was already saved; if you have changed your functions, use a new folder"])
    return report(folder, baseline=baseline)


def report(folder: Path, out: Path | None = None, *, baseline: str | None = None) -> Report:
    """Write the report on a finished study, into its own folder or into `out`.

    The algorithm that `baseline` names is tested against each of the others.
    """
    out = folder if out is None else out
    table, notes = _native.report(folder, out, baseline)
    warn(notes)
    return Report(pathlib.Path(out), table)


def _finished_at(folder: Path) -> int | None:
    runs = pathlib.Path(folder, "runs.csv")
    return runs.stat().st_mtime_ns if runs.exists() else None


def _stack_size() -> int:
    """That of the main thread, which a cost that recurses may have been written for."""
    if sys.platform == "win32":
        return USUAL_STACK_SIZE
    import resource

    size, _ = resource.getrlimit(resource.RLIMIT_STACK)
    return MAX_STACK_SIZE if size < 0 else min(max(size, USUAL_STACK_SIZE), MAX_STACK_SIZE)


def _problems(given: Any) -> list[Problem]:
    each = [given] if isinstance(given, Problem | str | os.PathLike) else given
    return [it if isinstance(it, Problem) else Problem.read(it) for it in each]


def _names(argument: str, given: Any) -> str | None:
    names, functions = _choices(argument, given)
    if functions:
        raise TypeError(f"{argument} takes names, and no functions")
    return names


def _choices(argument: str, given: Any) -> tuple[str | None, list[Named]]:
    """The comma list of all the names, and the functions among them."""
    if given is None:
        return None, []
    entries = given.items() if isinstance(given, Mapping) else given
    if isinstance(entries, str) or not isinstance(entries, Iterable):
        entries = [given]
    names = []
    functions = []
    for entry in entries:
        match (
            (getattr(entry, "__name__", type(entry).__name__), entry) if callable(entry) else entry
        ):
            case str(name):
                names.append(name)
            case (str(name), function) if callable(function):
                if "," in name or ".." in name:
                    raise ValueError(f"the name {name!r} in {argument} cannot hold ',' or '..'")
                names.append(name)
                functions.append((name, function))
            case _:
                raise TypeError(f"{argument} takes names and functions, not {reprlib.repr(entry)}")
    return ",".join(names), functions


def _cross(function: Function, a: list[int], b: list[int], seed: int) -> list[list[int]]:
    items = Items(list(range(len(a))))
    children = function(a, b, random.Random(seed))
    if not hasattr(children, "__len__") or len(children) != 2:
        raise TypeError(f"a crossover must return two children, not {reprlib.repr(children)}")
    return [items.indices("a crossover's child", child) for child in children]


def _mutate(function: Function, order: list[int], seed: int) -> list[int]:
    items = Items(list(range(len(order))))
    mutant = function(order, random.Random(seed))
    return items.indices("a mutation's result", order if mutant is None else mutant)
