"""Search over permutations, with no tuning.

`minimize` and `maximize` find the best order for a cost of your own. `solve` and its siblings
solve tours, assignments, schedules, flow shops and orderings. `study` compares algorithms.
`crossover`, `mutate` and `distance` are the operators on their own, and `permevo.deap` and
`permevo.pymoo` fit them to those libraries.

>>> import permevo
>>> minutes = {"tea": 4, "toast": 3, "eggs": 7}
>>> waiting = lambda order: sum(minutes[job] * (3 - place) for place, job in enumerate(order))
>>> permevo.minimize(waiting, list(minutes)).order
['toast', 'tea', 'eggs']
"""

from ._minimize import maximize, minimize
from ._minimizer import Minimizer
from ._native import __version__
from ._operators import crossover, distance, distances, mutate, pairwise_distances
from ._problem import Problem, ReadingWarning
from ._results import Operation, Result, Solution, Visit, best_so_far
from ._solve import (
    evaluate,
    solve,
    solve_assignment,
    solve_flow_shop,
    solve_ordering,
    solve_points,
    solve_schedule,
    solve_tour,
)
from ._study import Report, report, study

__all__ = [
    "Minimizer",
    "Operation",
    "Problem",
    "ReadingWarning",
    "Report",
    "Result",
    "Solution",
    "Visit",
    "__version__",
    "best_so_far",
    "crossover",
    "distance",
    "distances",
    "evaluate",
    "maximize",
    "minimize",
    "mutate",
    "pairwise_distances",
    "report",
    "solve",
    "solve_assignment",
    "solve_flow_shop",
    "solve_ordering",
    "solve_points",
    "solve_schedule",
    "solve_tour",
    "study",
]
