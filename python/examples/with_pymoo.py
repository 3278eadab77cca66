"""pymoo's GA on a tour of points round a circle, with permevo's operators."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.problems.single.traveling_salesman import TravelingSalesman

import permevo.pymoo

angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
problem = TravelingSalesman(np.column_stack([np.cos(angles), np.sin(angles)]))
algorithm = GA(
    pop_size=40,
    sampling=PermutationRandomSampling(),
    crossover=permevo.pymoo.Crossover("eer"),
    mutation=permevo.pymoo.Mutation("reversal"),
    eliminate_duplicates=True,
)
result = minimize(problem, algorithm, ("n_gen", 150), seed=1)
print(f"{result.F[0]:.3f}")
