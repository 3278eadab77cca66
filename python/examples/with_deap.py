"""DEAP's simple EA on a tour of points round a circle, with permevo's operators."""

import math
import random

from deap import algorithms, base, creator, tools

import permevo.deap

CITIES = [(math.cos(math.tau * k / 20), math.sin(math.tau * k / 20)) for k in range(20)]


def length(order: list[int]) -> tuple[float]:
    return (sum(math.dist(CITIES[order[k - 1]], CITIES[order[k]]) for k in range(len(order))),)


random.seed(1)
creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Fitness)
toolbox = base.Toolbox()
toolbox.register("evaluate", length)
toolbox.register("select", tools.selTournament, tournsize=3)
toolbox.register("mate", permevo.deap.mate, name="eer")
toolbox.register("mutate", permevo.deap.mutate, name="reversal")

population = [creator.Individual(random.sample(range(20), 20)) for _ in range(60)]
best = tools.HallOfFame(1)
algorithms.eaSimple(population, toolbox, 0.7, 0.3, ngen=100, halloffame=best, verbose=False)
print(f"{best[0].fitness.values[0]:.3f}")
