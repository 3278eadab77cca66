import dataclasses
import itertools
import json
import math
import pickle
import subprocess
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import permevo


def rugged(order):
    return sum((item * 7 + place * 3) ** 2 % 31 for place, item in enumerate(order))


def displacement(order):
    return sum(abs(item - place) for place, item in enumerate(order))


def test_a_small_problem_equals_brute_force():
    result = permevo.minimize(rugged, 6)
    costs = list(map(rugged, itertools.permutations(range(6))))
    assert (result.cost, result.stop) == (min(costs), "optimal")
    assert type(result.cost) is int
    assert permevo.maximize(rugged, 6).cost == max(costs)


def test_the_result_accounts_for_the_search():
    costs = []
    result = permevo.minimize(lambda it: costs.append(rugged(it)) or costs[-1], 20, evaluations=3e3)
    assert result.evaluations == len(costs) <= 3000
    assert result.cost == rugged(result.order) == min(costs)
    assert all(costs[evaluation - 1] == cost for evaluation, cost in result.history)
    assert f"cost={result.cost}" in repr(result)
    assert "<svg" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


def test_one_seed_gives_the_result_of_rust(tmp_path):
    program = tmp_path / "cost.py"
    program.write_text(
        "import sys\n"
        "for line in sys.stdin:\n"
        "    order = map(int, line.split())\n"
        "    print(sum((i * 7 + p * 3) ** 2 % 31 for p, i in enumerate(order)), flush=True)\n"
    )
    command = (
        "-m permevo minimize --length 25 --evaluations 4000 --seed 7 --at-once 1 --json --".split()
    )
    output = subprocess.check_output([sys.executable, *command, sys.executable, program])
    result = permevo.minimize(rugged, 25, evaluations=4000, seed=7)
    assert result.order == json.loads(output)["order"]
    assert result.order != permevo.minimize(rugged, 25, evaluations=4000, seed=8).order


def test_items_may_repeat_and_need_not_be_hashable():
    items = [{"size": size} for size in [3, 1, 3, 2]]
    result = permevo.minimize(
        lambda order: sum(place * item["size"] for place, item in enumerate(order)),
        items,
        start=items[1:] + items[:1],
        pin=[(items[1], 0)],
    )
    assert [item["size"] for item in result.order] == [1, 3, 3, 2]
    assert all(item is items[at] for item, at in zip(result.order, result.indices, strict=True))


def test_rules_name_items_and_hold_in_every_order():
    def cost(order):
        assert order.index(50) < order.index(10) and order[-1] == 0
        return displacement([item // 10 for item in order])

    permevo.minimize(cost, range(0, 120, 10), before=[(50, 10)], pin={0: -1}, evaluations=2000)


def test_a_cost_may_keep_or_change_its_order():
    kept = []

    def careless(order):
        cost = rugged(order)
        kept.append(order)
        order.clear()
        return cost

    assert permevo.minimize(careless, 15, evaluations=999) == permevo.minimize(
        rugged, 15, evaluations=999
    )
    assert len(set(map(id, kept))) == len(kept)


def test_pairs_put_violations_first():
    result = permevo.minimize(lambda it: (int(it[0] != 5), displacement(it) / 2), 6)
    assert result.cost == (0, 5.0)


@pytest.mark.parametrize("kind", [np.float32, np.int64, np.array, lambda cost: (cost,)])
def test_costs_of_other_types(kind):
    assert permevo.minimize(lambda it: kind(displacement(it)), 12, target=0).cost == 0


def test_every_way_to_batch_gives_one_result():
    def by_rows(orders):
        costs = ((orders * 7 + np.arange(15) * 3) ** 2 % 31).sum(axis=1)
        orders[:] = 0
        return costs

    limits = {"evaluations": 400, "batch_size": 2}
    expected = permevo.minimize(by_rows, 15, vectorized=True, **limits)
    with ThreadPoolExecutor(2) as pool:
        assert permevo.minimize(rugged, 15, workers=pool.map, **limits) == expected
    in_workers = permevo.minimize(
        lambda it: sum((i * 7 + p * 3) ** 2 % 31 for p, i in enumerate(it)), 15, workers=2, **limits
    )
    assert in_workers == expected


def test_a_vectorized_cost_sees_the_items():
    result = permevo.minimize(lambda orders: orders @ [1, 2, 3], [0.5, 2.5, 1.5], vectorized=True)
    assert result.order == [2.5, 1.5, 0.5]


def test_an_exception_comes_back_with_the_best_so_far():
    costs = []
    raised = LookupError("out of credits")

    def metered(order):
        if len(costs) == 100:
            raise raised
        costs.append(rugged(order))
        return costs[-1]

    with pytest.raises(LookupError) as caught:
        permevo.minimize(metered, 20)
    assert caught.value is raised
    assert traceback.extract_tb(raised.__traceback__)[-1].name == "metered"
    assert permevo.best_so_far(raised).cost == min(costs)


def test_an_exception_in_a_worker_keeps_its_type():
    with pytest.raises(ZeroDivisionError):
        permevo.minimize(lambda order: 1 / order[0], 5, workers=2)


def test_a_callback_sees_each_improvement_and_can_stop():
    seen = []
    result = permevo.minimize(rugged, 20, callback=lambda it: seen.append(it) or len(seen) == 4)
    assert (result.stop, result.cost) == ("interrupted", seen[-1].cost)
    assert all(a.cost > b.cost == rugged(b.order) for a, b in itertools.pairwise(seen))


def test_searches_in_threads_do_not_meet():
    results = []
    search = lambda: results.append(permevo.minimize(rugged, 12, evaluations=5000))  # noqa: E731
    threads = [threading.Thread(target=search) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [results[0]] * 3


def test_no_reference_is_leaked():
    items = [object() for _ in range(30)]
    cost = 1.5
    before = sys.getrefcount(items[0]), sys.getrefcount(cost)
    permevo.minimize(lambda _: cost, items, evaluations=5000)
    assert (sys.getrefcount(items[0]), sys.getrefcount(cost)) == before


@pytest.mark.parametrize(
    ("cost", "n", "options", "kind", "cause"),
    [
        (5, rugged, {}, TypeError, "the cost must be a function"),
        (rugged, -1, {}, ValueError, "n is -1"),
        (rugged, 10**12, {}, ValueError, "n is"),
        (rugged, 2.5, {}, TypeError, "whole number"),
        (rugged, {1, 2}, {}, TypeError, "sequence"),
        (rugged, 5, {"evaluations": 0}, ValueError, "evaluations is 0"),
        (rugged, 5, {"time_limit": -1}, ValueError, "time_limit"),
        (rugged, 5, {"time_limit": math.nan}, ValueError, "NaN"),
        (rugged, 5, {"seed": -1}, ValueError, "seed"),
        (rugged, 5, {"target": "0"}, TypeError, "target"),
        (rugged, 3, {"start": [0, 1, 1]}, ValueError, "start repeats 1"),
        (rugged, 3, {"start": [0, 1]}, ValueError, "must have 3"),
        (rugged, 3, {"before": [(0, 3)]}, ValueError, "before names 3"),
        (rugged, 3, {"before": (0, 1)}, TypeError, "pairs"),
        (rugged, 3, {"before": [(0, 1), (1, 0)]}, ValueError, "before"),
        (rugged, 3, {"pin": {0: 3}}, ValueError, "a place in pin"),
        (rugged, 3, {"workers": 0}, ValueError, "workers"),
        (lambda _: 1, 9, {"vectorized": True}, ValueError, "each of its"),
        (
            lambda rows: np.ma.masked_equal(rows[:, 0], 0),
            4,
            {"vectorized": True},
            ValueError,
            "NaN",
        ),
        (lambda _: next(iter([])), 4, {"workers": map}, StopIteration, None),
        (lambda _: None, 9, {}, TypeError, "not None"),
        (lambda _: "1", 9, {}, TypeError, "a number"),
        (lambda _: math.nan, 9, {}, ValueError, "NaN"),
        (lambda _: math.inf, 4, {}, ValueError, "no finite cost"),
        (lambda _: 2**60 + 1, 9, {}, ValueError, "told apart"),
    ],
)
def test_bad_input_names_its_cause(cost, n, options, kind, cause):
    with pytest.raises(kind, match=cause):
        permevo.minimize(cost, n, **options)


def test_a_callback_that_only_logs_does_not_stop():
    assert permevo.minimize(rugged, 4, callback=lambda it: len(repr(it))).stop == "optimal"


def test_rules_find_equal_items_and_errors_name_them():
    job = dataclasses.make_dataclass("Job", ["parts"])
    result = permevo.minimize(lambda _: 0, [job([1]), job([2])], pin=[(job([2]), 0)])
    assert result.indices == [1, 0]
    with pytest.raises(ValueError, match="0 is 'a', 1 is 'b'"):
        permevo.minimize(len, list("abc"), before=[("a", "b"), ("b", "a")])
