"""The tailored solvers."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, Unpack

from . import _checks, _native
from ._items import Items
from ._posing import FileOptions, JobOptions, Path, ReadOptions
from ._problem import Problem
from ._progress import Progress
from ._results import Solution, raise_with_best
from ._tables import index_labels

USUAL_TIME_LIMIT = 10


class SearchOptions(TypedDict, total=False):
    time_limit: float | None
    evaluations: float | None
    method: str | None
    crossover: str | None
    mutation: str | None
    generations: int | None
    target: float | None
    seed: int | None
    threads: int | None
    initial: Iterable[Any] | Solution | None
    progress: bool | None


class FlowShopOptions(SearchOptions, FileOptions, total=False):
    pass


class ScheduleOptions(SearchOptions, JobOptions, total=False):
    pass


class SolveOptions(SearchOptions, ReadOptions, total=False):
    pass


def solve(problem: Any, **options: Unpack[SolveOptions]) -> Solution:
    """Solve the problem in a file, a DataFrame or a `Problem`, with the method that suits its kind.

    For a file, it also takes the keywords of `Problem.read`, among them a tour's ends and rules.

    Parameters
    ----------
    time_limit
        Stop after this many seconds, which are otherwise ten. It stops sooner if it has converged.
    generations
        Stop after this many generations, with no time limit. One seed then gives one result.
    method
        "tailored", "evolve", "ga", "anneal", "climb" or "minimize", as for the command.
    crossover, mutation
        The names of the operators, for a method that takes them.
    evaluations
        The budget of "anneal", "climb" or "minimize", with no time limit.
    target
        Stop at this cost or better.
    seed
        The seed of the search, which is otherwise 1.
    threads
        How many threads to use, which is otherwise one for each core.
    initial
        A solution or an order to start from. The result is never worse.
    progress
        Whether to show progress after the first second. By default a terminal or notebook does.

    Raises
    ------
    ValueError
        If the problem or an argument is wrong, or no order was found that keeps the rules.
    KeyboardInterrupt
        On Ctrl-C. `best_so_far` then gives the best solution that was found.
    """
    _checks.known_keywords("solve", options, SolveOptions)
    return _search(_as_problem(problem, _with_limit(options)), options)


def evaluate(
    problem: Any, order: Iterable[Any] | Solution | Path, **options: Unpack[ReadOptions]
) -> Solution:
    """The solution with this order of labels, or the one in this file.

    An assignment may also be given as a map from facilities to locations.
    It raises ValueError if the order lacks an item, takes a missing road or breaks a rule.
    """
    _checks.known_keywords("evaluate", options, ReadOptions)
    posed = _as_problem(problem, options)
    if isinstance(order, str | os.PathLike):
        return posed._solution(posed._native.read_solution(order))
    return posed._solution(posed._native.evaluate(_indices("order", posed, order)))


def solve_tour(matrix: Any, **options: Unpack[SolveOptions]) -> Solution:
    """Find the cheapest trip, where `matrix[a][b]` is the cost from a to b.

    `Problem` describes the keywords for ends and rules, and `solve` those for the search.

    >>> import permevo
    >>> permevo.solve_tour([[0, 1, 9], [9, 0, 1], [1, 9, 0]], start=1)
    Solution(cost=3.0, order=[1, 2, 0], stop='optimal')
    """
    _checks.known_keywords("solve_tour", options, SolveOptions)
    return _search(Problem._tour(matrix, "tour", _with_limit(options)), options)


def solve_points(
    points: Any, *, geographic: bool | None = None, **options: Unpack[SolveOptions]
) -> Solution:
    """Find the shortest trip through points. See `Problem.points`, and `solve` for the keywords."""
    _checks.known_keywords("solve_points", options, SolveOptions)
    problem = Problem._points(points, geographic, "points", _with_limit(options))
    return _search(problem, options)


def solve_assignment(flows: Any, distances: Any, **options: Unpack[SearchOptions]) -> Solution:
    """Place facilities at locations. See `Problem.assignment`, and `solve` for the keywords."""
    _checks.known_keywords("solve_assignment", options, SearchOptions)
    return _search(Problem.assignment(flows, distances), options)


def solve_schedule(
    durations: Any,
    due: Any = None,
    weights: Any = 1,
    *,
    release: Any = None,
    family: Any = None,
    after: Any = None,
    setups: Any = None,
    first_setups: Any = 0,
    **options: Unpack[ScheduleOptions],
) -> Solution:
    """Plan jobs on machines. See `Problem.schedule`, and `solve` for the keywords of the search.

    >>> import permevo
    >>> plan = permevo.solve_schedule({"cut": 3, "weld": 2, "paint": 2}, machines=2)
    >>> plan.cost, [(row.job, row.start) for row in plan.timetable]
    (4, [('cut', 0.0), ('weld', 0.0), ('paint', 2.0)])
    """
    _checks.known_keywords("solve_schedule", options, ScheduleOptions)
    problem = Problem.schedule(
        durations,
        due,
        weights,
        release=release,
        family=family,
        after=after,
        setups=setups,
        first_setups=first_setups,
        **_only(options, JobOptions),
    )
    return _search(problem, options)


def solve_ordering(gains: Any, **options: Unpack[SearchOptions]) -> Solution:
    """Find the order that gains most. See `Problem.ordering`, and `solve` for the keywords."""
    _checks.known_keywords("solve_ordering", options, SearchOptions)
    return _search(Problem.ordering(gains), options)


def solve_flow_shop(times: Any, **options: Unpack[FlowShopOptions]) -> Solution:
    """Order the jobs of a flow shop. See `Problem.flow_shop`, and `solve` for the keywords."""
    _checks.known_keywords("solve_flow_shop", options, FlowShopOptions)
    return _search(Problem.flow_shop(times, **_only(options, FileOptions)), options)


def _only(options: Mapping[str, Any], group: type) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key in group.__annotations__}


def _with_limit(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with the time limit that holds, which finding shortest paths must keep too."""
    is_usual = all(options.get(it) is None for it in ("time_limit", "generations", "evaluations"))
    return {**options, "time_limit": USUAL_TIME_LIMIT} if is_usual else dict(options)


def _as_problem(problem: Any, options: Mapping[str, Any]) -> Problem:
    if not isinstance(problem, Problem):
        return Problem._read(problem, options)
    if given := ", ".join(_only(options, ReadOptions)):
        raise TypeError(f"give {given} in making the Problem, as it is made already")
    return problem


def _indices(name: str, problem: Problem, order: Iterable[Any] | Solution) -> list[int]:
    if isinstance(order, Solution):
        indices = problem._items.indices(name, order.order)
        machines = order._machines or [0] * len(indices)
        return [index + machine for index, machine in zip(indices, machines, strict=False)]
    if problem._facilities is not None and (isinstance(order, Mapping) or index_labels(order)):
        location_of = dict(_checks.pairs(name, order))
        Items(problem._facilities).indices(name, list(location_of))
        order = [location_of[facility] for facility in problem._facilities]
    return problem._items.indices(name, order)


def _search(problem: Problem, options: SearchOptions) -> Solution:
    target = options.get("target")
    initial = options.get("initial")
    with Progress(options.get("progress"), unit=None) as progress:
        settings = {
            "time_limit": _checks.seconds("time_limit", options.get("time_limit")),
            "generations": _checks.optional_whole("generations", options.get("generations"), 1),
            "evaluations": _checks.optional_whole("evaluations", options.get("evaluations"), 1),
            **{name: options.get(name) for name in ("method", "crossover", "mutation")},
            "target": None if target is None else _checks.real("target", target),
            "seed": _checks.seed(options.get("seed", 1)),
            "threads": _checks.threads(options.get("threads")),
            "initial": None if initial is None else _indices("initial", problem, initial),
            "on_tick": lambda best: progress.show(0, None, best),
        }
        answer, error = _native.solve(problem._native, settings)
    solution = None if answer is None else problem._solution(answer)
    if error is not None:
        raise_with_best(error, solution)
    assert solution is not None
    return solution
