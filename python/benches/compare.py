"""Runs permevo, pymoo, DEAP and simanneal on three costs, and prints the table of the manual.

Each peer is set up as in its own documentation's example for permutations.
"""

import contextlib
import math
import random
import signal
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import simanneal
from deap import algorithms, base, creator, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize as pymoo_minimize

import permevo

SEEDS = range(1, 4)
ENDLESS = 10**9


@dataclass(frozen=True)
class Case:
    name: str
    length: int
    cost: Callable[[Sequence[int]], float]
    best_known: float


@dataclass(frozen=True)
class Budget:
    evaluations: int | None = None
    seconds: float | None = None


class Spent(Exception):
    pass


class Meter:
    """A cost that keeps its best value, and ends the search when the budget is spent."""

    def __init__(self, case: Case, budget: Budget) -> None:
        self.cost = case.cost
        self.best = math.inf
        self.left = budget.evaluations or ENDLESS
        self.deadline = time.perf_counter() + (budget.seconds or math.inf)

    def __call__(self, order: Sequence[int]) -> float:
        if self.left == 0 or time.perf_counter() > self.deadline:
            raise Spent
        self.left -= 1
        cost = self.cost(order)
        self.best = min(self.best, cost)
        return cost


def cases() -> list[Case]:
    rng = np.random.default_rng(1)
    points = rng.random((100, 2))
    edges = np.linalg.norm(points[:, None] - points, axis=2).tolist()
    cells = np.array([(row, column) for row in range(5) for column in range(6)])
    distances = np.abs(cells[:, None] - cells).sum(axis=2)
    flows = np.triu(rng.integers(0, 10, (30, 30)) * (rng.random((30, 30)) < 0.6), 1)
    times = rng.integers(1, 100, (30, 10)).tolist()

    def tour(order: Sequence[int]) -> float:
        return float(sum(edges[order[k - 1]][order[k]] for k in range(100)))

    def assignment(order: Sequence[int]) -> float:
        places = np.asarray(order)
        return float((flows * distances[places][:, places]).sum())

    def makespan(order: Sequence[int]) -> float:
        finishes = [0] * 10
        for job in order:
            now = 0
            for machine, duration in enumerate(times[job]):
                free = finishes[machine]
                now = finishes[machine] = (now if now > free else free) + duration
        return finishes[-1]

    return [
        Case("tour of 100", 100, tour, permevo.solve_points(points).cost),
        Case("assignment of 30", 30, assignment, permevo.solve_assignment(flows, distances).cost),
        Case("flow shop of 30 by 10", 30, makespan, permevo.solve_flow_shop(times).cost),
    ]


def by_permevo(case: Case, budget: Budget, seed: int) -> float:
    meter = Meter(case, budget)
    with contextlib.suppress(Spent):
        permevo.minimize(
            meter, case.length, evaluations=budget.evaluations, time_limit=budget.seconds, seed=seed
        )
    return meter.best


def by_pymoo(case: Case, budget: Budget, seed: int) -> float:
    meter = Meter(case, budget)

    class Problem(ElementwiseProblem):  # type: ignore[misc]
        def _evaluate(self, order: Any, out: dict[str, float], *_: Any, **__: Any) -> None:
            out["F"] = meter(order.tolist())

    problem = Problem(n_var=case.length, n_obj=1, xl=0, xu=case.length - 1, vtype=int)
    algorithm = GA(
        pop_size=20,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    with contextlib.suppress(Spent):
        pymoo_minimize(problem, algorithm, ("n_gen", ENDLESS), seed=seed)
    return meter.best


def by_deap(case: Case, budget: Budget, seed: int) -> float:
    random.seed(seed)
    meter = Meter(case, budget)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda order: (meter(order),))
    toolbox.register("mate", tools.cxPartialyMatched)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.05)
    toolbox.register("select", tools.selTournament, tournsize=3)
    orders = [random.sample(range(case.length), case.length) for _ in range(300)]
    with contextlib.suppress(Spent):
        population = list(map(creator.Individual, orders))
        algorithms.eaSimple(population, toolbox, 0.7, 0.2, ENDLESS, verbose=False)
    return meter.best


def by_simanneal(case: Case, budget: Budget, seed: int) -> float:
    class Annealer(simanneal.Annealer):  # type: ignore[misc]
        copy_strategy = "slice"
        cost: Callable[[Sequence[int]], float]

        def move(self) -> None:
            a = random.randrange(case.length)
            b = random.randrange(case.length)
            self.state[a], self.state[b] = self.state[b], self.state[a]

        def energy(self) -> float:
            return self.cost(self.state)

        def update(self, *_: Any) -> None:
            pass

    random.seed(seed)
    start = random.sample(range(case.length), case.length)
    annealer = Annealer(start)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Its search for temperatures is not charged to its budget.
    annealer.cost = Meter(case, Budget())
    annealer.set_schedule(annealer.auto(minutes=(budget.seconds or 1) / 60))
    annealer.steps = budget.evaluations or annealer.steps
    annealer.state = list(start)
    annealer.cost = meter = Meter(case, budget)
    with contextlib.suppress(Spent):
        annealer.anneal()
    return meter.best


def microseconds_an_evaluation() -> float:
    """The whole time of a search at length 100, whose cost takes almost none."""
    evaluations = 2_000_000
    began = time.perf_counter()
    permevo.minimize(lambda order: order[3] - order[50], 100, evaluations=evaluations)
    return 1e6 * (time.perf_counter() - began) / evaluations


def main() -> None:
    creator.create("Fitness", base.Fitness, weights=(-1.0,))
    creator.create("Individual", list, fitness=creator.Fitness)
    overhead = statistics.median(microseconds_an_evaluation() for _ in range(5))
    print(f"{overhead:.2f} microseconds an evaluation\n")
    print("| Cost | Budget | permevo | pymoo | DEAP | simanneal |\n|---|---|---|---|---|---|")
    budgets = {"50,000 evaluations": Budget(evaluations=50_000), "2 seconds": Budget(seconds=2)}
    for case in cases():
        for title, budget in budgets.items():
            gaps = []
            for search in [by_permevo, by_pymoo, by_deap, by_simanneal]:
                mean = statistics.mean(search(case, budget, seed) for seed in SEEDS)
                gaps.append(f"{100 * (mean / case.best_known - 1):.1f}")
            print(f"| {case.name} | {title} | {' | '.join(gaps)} |", flush=True)


if __name__ == "__main__":
    main()
