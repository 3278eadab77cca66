"""permevo's operators for DEAP. They work in place, and draw their seeds from `random`.

toolbox.register("mate", permevo.deap.mate, name="eer")
toolbox.register("mutate", permevo.deap.mutate, name="reversal")
"""

from typing import Any

from . import _operators
from ._problem import Problem


def mate(a: Any, b: Any, name: str, problem: Problem | None = None) -> tuple[Any, Any]:
    """Replace two individuals' contents with those of their children. See `permevo.crossover`."""
    first, second = _operators.crossover(name, a, b, problem=problem)
    _overwrite(a, first)
    _overwrite(b, second)
    return a, b


def mutate(individual: Any, name: str) -> tuple[Any]:
    """Mutate an individual. See `permevo.mutate`."""
    _overwrite(individual, _operators.mutate(name, individual))
    return (individual,)


def _overwrite(individual: Any, values: Any) -> None:
    # A slice of an `array.array` takes only another of those.
    for place, value in enumerate(values):
        individual[place] = value
