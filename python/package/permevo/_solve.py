"""The tailored solvers."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, Unpack

from . import _checks, _native
from ._items import Items
from ._problem import Path, Problem, ReadOptions, TripOptions
from ._progress import Progress
from ._results import Solution, raise_with_best
from ._tables import index_labels


class SearchOptions(TypedDict, total=False):
    time_limit: float | None
    generations: int | None
    target: float | None
    seed: int | None
    threads: int | None
    initial: Iterable[Any] | Solution | None
    progress: bool | None


class TourOptions(SearchOptions, TripOptions, total=False):
    pass


class SolveOptions(SearchOptions, ReadOptions, total=False):
    pass


def solve(problem: Path | Problem, **options: Unpack[SolveOptions]) -> Solution:
    """Solve the problem in a file, or a `Problem`, with the method that suits its kind.

    For a file, it also takes the keywords of `Problem.read`, among them a tour's ends and rules.

    Parameters
    ----------
    time_limit
        Stop after this many seconds, which are otherwise ten. It stops sooner if it has converged.
    generations
        Stop after this many generations, with no time limit. One seed then gives one result.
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
    return _search(_as_problem(problem, _only(options, ReadOptions)), options)


def evaluate(
    problem: Path | Problem, order: Iterable[Any] | Solution | Path, **options: Unpack[ReadOptions]
) -> Solution:
    """The solution with this order of labels, or the one in this file.

    An assignment may also be given as a map from facilities to locations.
    It raises ValueError if the order lacks an item, takes a missing road or breaks a rule.
    """
    problem = _as_problem(problem, options)
    if isinstance(order, str | os.PathLike):
        return problem._solution(problem._native.read_solution(order))
    return problem._solution(problem._native.evaluate(_indices("order", problem, order)))


def solve_tour(matrix: Any, **options: Unpack[TourOptions]) -> Solution:
    """Find the cheapest trip, where `matrix[a][b]` is the cost from a to b.

    `Problem` describes the keywords for ends and rules, and `solve` those for the search.

    >>> import permevo
    >>> permevo.solve_tour([[0, 1, 9], [9, 0, 1], [1, 9, 0]], start=1)
    Solution(cost=3.0, order=[1, 2, 0], stop='optimal')
    """
    _checks.known_keywords("solve_tour", options, TourOptions)
    return _search(Problem.tour(matrix, **_only(options, TripOptions)), options)


def solve_points(
    points: Any, *, geographic: bool | None = None, **options: Unpack[TourOptions]
) -> Solution:
    """Find the shortest trip through points. See `Problem.points`, and `solve` for the keywords."""
    _checks.known_keywords("solve_points", options, TourOptions)
    problem = Problem.points(points, geographic=geographic, **_only(options, TripOptions))
    return _search(problem, options)


def solve_assignment(flows: Any, distances: Any, **options: Unpack[SearchOptions]) -> Solution:
    """Place facilities at locations. See `Problem.assignment`, and `solve` for the keywords."""
    _checks.known_keywords("solve_assignment", options, SearchOptions)
    return _search(Problem.assignment(flows, distances), options)


def solve_schedule(
    durations: Any,
    due: Any,
    weights: Any = 1,
    *,
    setups: Any = None,
    first_setups: Any = 0,
    **options: Unpack[SearchOptions],
) -> Solution:
    """Order jobs on one machine. See `Problem.schedule`, and `solve` for the keywords."""
    _checks.known_keywords("solve_schedule", options, SearchOptions)
    problem = Problem.schedule(durations, due, weights, setups=setups, first_setups=first_setups)
    return _search(problem, options)


def solve_flow_shop(times: Any, **options: Unpack[SearchOptions]) -> Solution:
    """Order the jobs of a flow shop. See `Problem.flow_shop`, and `solve` for the keywords."""
    _checks.known_keywords("solve_flow_shop", options, SearchOptions)
    return _search(Problem.flow_shop(times), options)


def _only(options: Mapping[str, Any], group: type) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key in group.__annotations__}


def _as_problem(problem: Path | Problem, options: Mapping[str, Any]) -> Problem:
    if not isinstance(problem, Problem):
        return Problem.read(problem, **options)
    if options:
        raise TypeError(f"give {', '.join(options)} in making the Problem, as it is made already")
    return problem


def _indices(name: str, problem: Problem, order: Iterable[Any] | Solution) -> list[int]:
    if isinstance(order, Solution):
        order = order.order
    if problem._facilities is not None and (isinstance(order, Mapping) or index_labels(order)):
        location_of = dict(_checks.pairs(name, order))
        Items(problem._facilities).indices(name, list(location_of))
        order = [location_of[facility] for facility in problem._facilities]
    return problem._items.indices(name, order)


def _search(problem: Problem, options: SearchOptions) -> Solution:
    factor = problem._cost_factor()
    target = options.get("target")
    initial = options.get("initial")
    with Progress(options.get("progress"), unit=None) as progress:
        settings = {
            "time_limit": _checks.seconds("time_limit", options.get("time_limit")),
            "generations": _checks.optional_whole("generations", options.get("generations"), 1),
            "target": None if target is None else _checks.real("target", target) * factor,
            "seed": _checks.seed(options.get("seed", 1)),
            "threads": _checks.threads(options.get("threads")),
            "initial": None if initial is None else _indices("initial", problem, initial),
            "on_tick": lambda best: progress.show(0, None, best and best / factor),
        }
        answer, error = _native.solve(problem._native, settings)
    solution = None if answer is None else problem._solution(answer)
    if error is not None:
        raise_with_best(error, solution)
    assert solution is not None
    return solution
