from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Minimizer",
    "Problem",
    "__version__",
    "command",
    "cross",
    "distance",
    "distances",
    "minimize",
    "mutate",
    "pairwise_distances",
    "report",
    "solve",
    "study",
]

__version__: str

_Path: TypeAlias = str | PathLike[str]
_Order: TypeAlias = Sequence[int]
_Reading: TypeAlias = Sequence[tuple[str, str]]

@type_check_only
class FrameItems(TypedDict):
    first_row: int
    name_column: int | None
    is_by_row: bool

@type_check_only
class Found(TypedDict):
    indices: list[int]
    cost: Any
    evaluations: int
    stop: str
    history: list[tuple[int, Any]]
    best_orders: list[tuple[list[int], Any]]

@type_check_only
class Operation(TypedDict):
    job: int
    machine: str
    start: float
    end: float
    lateness: float | None
    starts_at: str | None
    ends_at: str | None

@type_check_only
class Answer(TypedDict):
    indices: list[int]
    entries: list[int]
    operations: list[Operation]
    cost: float
    stop: str | None
    notes: list[str]
    walk: list[int]
    timetable: list[tuple[float, float, float]]
    history: list[tuple[float, float]]

@final
class Problem:
    @staticmethod
    def read(path: _Path, reading: _Reading, rules: _Path | None) -> Problem: ...
    @staticmethod
    def of_frame(
        name: str, frame: Mapping[str, object], reading: _Reading
    ) -> tuple[Problem, FrameItems]: ...
    @staticmethod
    def tour(name: str, matrix: NDArray[np.float64]) -> Problem: ...
    @staticmethod
    def points(name: str, coordinates: NDArray[np.float64]) -> Problem: ...
    @staticmethod
    def places(name: str, degrees: NDArray[np.float64]) -> Problem: ...
    @staticmethod
    def assignment(
        name: str, flows: NDArray[np.float64], distances: NDArray[np.float64]
    ) -> Problem: ...
    @staticmethod
    def schedule(
        name: str,
        durations: Sequence[float],
        due: Sequence[float],
        weights: Sequence[float],
        setups: NDArray[np.float64],
    ) -> Problem: ...
    @staticmethod
    def flow_shop(name: str, times: NDArray[np.float64]) -> Problem: ...
    @staticmethod
    def ordering(name: str, gains: NDArray[np.float64]) -> Problem: ...
    def with_changeovers(self, labels: Sequence[str], times: NDArray[np.float64]) -> Problem: ...
    def with_changeover_sheet(
        self, path: _Path | None, frame: Mapping[str, object] | None
    ) -> Problem: ...
    def with_objective(self, objective: str) -> Problem: ...
    def with_labels(self, labels: Sequence[str]) -> Problem: ...
    def with_trip(self, trip: Mapping[str, object]) -> Problem: ...
    def is_assignment(self) -> bool: ...
    def name(self) -> str: ...
    def reading(self) -> str: ...
    def notes(self) -> list[str]: ...
    def labels(self) -> list[str]: ...
    def evaluate(self, indices: _Order) -> Answer: ...
    def read_solution(self, path: _Path) -> Answer: ...
    def plot(self, indices: _Order) -> str: ...

@final
class Minimizer:
    def __new__(cls, options: Mapping[str, object], describe: Callable[..., str]) -> Minimizer: ...
    def ask(self, seconds: float) -> list[int] | None: ...
    def adopt(self, indices: _Order) -> bool: ...
    def tell(self, indices: _Order, cost: object) -> object: ...
    def open_checkpoint(self, path: str) -> list[tuple[list[int], object]]: ...
    def close_checkpoint(self) -> None: ...
    def result(self) -> Found | None: ...

def command(arguments: Sequence[str]) -> int: ...
def minimize(
    cost: Mapping[str, object], options: Mapping[str, object], callbacks: Mapping[str, object]
) -> tuple[Found | None, BaseException | None]: ...
def solve(
    problem: Problem, settings: Mapping[str, object]
) -> tuple[Answer | None, BaseException | None]: ...
def cross(
    name: str, pairs: Sequence[Sequence[_Order]], seed: int, problem: Problem | None
) -> list[list[list[int]]]: ...
def mutate(name: str, orders: Sequence[_Order], seed: int) -> list[list[int]]: ...
def distance(name: str, a: _Order, b: _Order) -> float: ...
def distances(name: str, orders: NDArray[np.uint32], target: _Order) -> NDArray[np.float64]: ...
def pairwise_distances(name: str, orders: NDArray[np.uint32]) -> NDArray[np.float64]: ...
def study(
    folder: _Path, design: Mapping[str, object], on_tick: Callable[[int, int], object]
) -> None: ...
def report(folder: _Path, out: _Path, baseline: str | None) -> tuple[str, list[str]]: ...
