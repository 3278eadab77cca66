"""permevo's operators for pymoo, whose orders hold 0 to n - 1. They work on a generation at once.

GA(sampling=PermutationRandomSampling(), crossover=Crossover("eer"), mutation=Mutation("reversal"))
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.crossover import Crossover as _Crossover
from pymoo.core.mutation import Mutation as _Mutation

from . import _checks, _native
from ._operators import native_problem
from ._problem import Problem


def _seed(random_state: Any) -> int:
    # Older releases of pymoo seed NumPy's global generator, and pass none.
    return _checks.seed(random_state) if random_state is not None else int(np.random.randint(2**31))


def _indices(orders: NDArray[Any]) -> Any:
    indices = orders.astype(np.int64)
    if (indices != orders).any() or (indices < 0).any() or (indices >= orders.shape[-1]).any():
        raise ValueError("an order must hold 0 to n - 1; use pymoo's PermutationRandomSampling")
    return indices.tolist()


class Crossover(_Crossover):  # type: ignore[misc]
    """The crossover of this name. See `permevo.crossover`. Other keywords are pymoo's."""

    def __init__(self, name: str, problem: Problem | None = None, **keywords: Any) -> None:
        super().__init__(n_parents=2, n_offsprings=2, **keywords)
        self._name = name
        self._problem = problem

    def _do(
        self, problem: Any, parents: NDArray[Any], *_: Any, random_state: Any = None, **__: Any
    ) -> NDArray[Any]:
        pairs = _indices(parents.swapaxes(0, 1))
        children = _native.cross(
            self._name, pairs, _seed(random_state), native_problem(self._problem)
        )
        return np.array(children, dtype=parents.dtype).swapaxes(0, 1)


class Mutation(_Mutation):  # type: ignore[misc]
    """The mutation of this name. See `permevo.mutate`. Other keywords are pymoo's."""

    def __init__(self, name: str, **keywords: Any) -> None:
        super().__init__(**keywords)
        self._name = name

    def _do(
        self, problem: Any, orders: NDArray[Any], *_: Any, random_state: Any = None, **__: Any
    ) -> NDArray[Any]:
        mutants = _native.mutate(self._name, _indices(orders), _seed(random_state))
        return np.array(mutants, dtype=orders.dtype)
