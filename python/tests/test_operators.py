import itertools

import numpy as np
import pytest

import permevo

RNG = np.random.default_rng(2)
A, B = RNG.permutation(30), RNG.permutation(30)
CROSSOVERS = "cx er eer ox nwox uobx uobx:u=0.3 ox2 ppx uppx pmx upmx pbx".split()
MUTATIONS = """swap adjacent-swap insertion reversal two-change three-opt block-move block-swap
    cycle:kmax=4 cycle:alpha=0.5 scramble uniform-scramble rotation swap:w=3 insertion:w=3
    reversal:w=3 block-move:w=3 scramble:w=3""".split()
DISTANCES = """exact-match cyclic-edge cyclic-r-type kendall-tau lee acyclic-edge r-type deviation
    squared-deviation interchange reinsertion block-interchange cycle cycle-edit edit k-cycle:k=3
    scramble weighted-kendall-tau reversal lee:normalised exact-match:ignore=both""".split()


@pytest.mark.parametrize("name", CROSSOVERS)
def test_a_crossover_treats_labels_as_it_does_numbers(name):
    children = permevo.crossover(name, A.astype(np.int16), B, seed=3)
    assert children[0].dtype == np.int16
    assert all(sorted(child) == list(range(30)) for child in children)
    assert list(children[0]) != list(A)
    from_1 = permevo.crossover(name, list(A + 1), list(B + 1), seed=3)
    assert from_1 == tuple((child + 1).tolist() for child in children)


def test_crossovers_that_need_a_problem():
    tour = permevo.Problem.points(RNG.random((30, 2)))
    jobs = permevo.Problem.schedule(RNG.integers(1, 9, 30), RNG.integers(1, 99, 30))
    for name, problem in [("eax", tour), ("heurx", jobs)]:
        child, _ = permevo.crossover(name, A, B, problem=problem, seed=1)
        assert sorted(child) == list(range(30)) and list(child) != list(A)
        with pytest.raises(ValueError, match="problem="):
            permevo.crossover(name, A, B)


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutation_leaves_its_argument_alone(name):
    letters = list("abcdefghijklmnop")
    mutants = [permevo.mutate(name, letters, seed=seed) for seed in range(5)]
    assert letters == sorted(letters)
    assert all(sorted(mutant) == letters for mutant in mutants)
    assert any(mutant != letters for mutant in mutants)


@pytest.mark.parametrize("name", DISTANCES)
def test_batch_distances_equal_single_ones(name):
    orders = np.array([RNG.permutation(7) for _ in range(5)])
    expected = [permevo.distance(name, order, orders[0]) for order in orders]
    assert permevo.distances(name, np.asfortranarray(orders), orders[0]).tolist() == expected
    assert permevo.distances(name, (orders + 1).tolist(), orders[0] + 1).tolist() == expected
    pairs = [permevo.distance(name, a, b) for a, b in itertools.combinations(orders, 2)]
    assert permevo.pairwise_distances(name, orders).tolist() == pairs


def test_kendall_tau_counts_discordant_pairs():
    place = np.argsort(B)
    discordant = sum(place[x] > place[y] for x, y in itertools.combinations(A, 2))
    assert permevo.distance("kendall-tau", A, B) == discordant


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (permevo.crossover, ("xo", A, B), "the crossovers are"),
        (permevo.crossover, ("ox", [0, 0, 1], [0, 1, 0]), "repeats 0"),
        (permevo.crossover, ("ox", [0, 1, 2], [0, 1, 3]), "names 3"),
        (permevo.mutate, ("swap:k=2", A), "swap:w=VALUE"),
        (permevo.distance, ("lee", A, B[1:]), "must have 30"),
        (permevo.distances, ("lee", np.array([[0, 1], [1, 1]]), [0, 1]), "member 1"),
        (permevo.distances, ("lee", np.array([[0, 2**32 + 1]]), [0, 1]), "row 0"),
    ],
)
def test_bad_input_names_its_cause(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)
