import itertools
import math
import pickle
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import permevo

DATA = Path(__file__).parents[2] / "std-runner" / "tests" / "data"
RNG = np.random.default_rng(1)
MATRIX = RNG.integers(1, 100, (6, 6))
NAMES = list("abcdef")
ORDERS = [list(order) for order in itertools.permutations(range(6))]


def tour_length(order):
    return MATRIX[order, np.roll(order, -1)].sum()


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX.tolist(),
        MATRIX.astype(np.uint8),
        MATRIX.astype(">f4"),
        MATRIX.astype(object),
        np.asfortranarray(MATRIX),
        np.kron(MATRIX, np.ones((2, 2)))[::2, ::2],
        pd.DataFrame(MATRIX, dtype="Int64"),
    ],
)
def test_a_matrix_of_any_type_or_layout(matrix):
    solution = permevo.solve_tour(matrix)
    assert solution.cost == tour_length(solution.order) == min(map(tour_length, ORDERS))


def test_a_frame_is_aligned_by_its_labels():
    frame = pd.DataFrame(MATRIX, index=NAMES, columns=NAMES)[NAMES[::-1]]
    solution = permevo.solve_tour(frame, start="c")
    assert solution.order[0] == "c"
    assert solution.order == [NAMES[index] for index in solution.indices]
    assert solution.cost == min(map(tour_length, ORDERS))
    assert ">\nc\n<" in solution._repr_svg_()
    assert pickle.loads(pickle.dumps(solution)).svg() == solution.svg()


def test_ends_windows_and_precedences():
    line = [[position] for position in range(5)]
    assert permevo.solve_points(line, start=4, open=True).order == [4, 3, 2, 1, 0]
    rules = {"latest": {3: 3}, "before": [(1, 4), (4, 2)], "service": [0, 10, None, 0, 0]}
    solution = permevo.solve_points(line, **rules)
    assert solution.order == [0, 3, 1, 4, 2]
    assert solution.timetable[2] == permevo.Visit(stop=1, arrival=5, wait=0, departure=15)
    with pytest.raises(ValueError, match="no order exists"):
        permevo.solve_points(line, latest={3: 1})


def test_revisits():
    street = [[0, 1, math.inf], [1, 0, 1], [math.inf, 1, 0]]
    assert permevo.solve_tour(street, revisit=True).walk == [0, 1, 2, 1, 0]


def test_the_columns_of_points_go_by_their_names():
    frame = pd.DataFrame(
        {"lon": [-0.1278, 2.3522], "name": ["London", "Paris"], "Lat": [51.5074, 48.8566]}
    )
    solution = permevo.solve_points(frame)
    assert (solution.order, round(solution.cost)) == (["London", "Paris"], 687)
    with pytest.warns(permevo.ReadingWarning, match="latest"):
        permevo.solve_points(frame.assign(latest=1))
    with pytest.raises(ValueError, match="which columns hold the coordinates"):
        permevo.solve_points(pd.DataFrame({"zone": [1, 2], "east": [0, 1], "north": [0, 1]}))


@pytest.mark.parametrize("unit", [1, 0.25, math.pi, 1e-9])
def test_an_assignment_equals_brute_force(unit):
    distances = MATRIX.T * unit
    solution = permevo.solve_assignment(pd.DataFrame(MATRIX, NAMES, NAMES), distances)
    least = min((MATRIX * distances[np.ix_(order, order)]).sum() for order in ORDERS)
    assert solution.cost == float(f"{least:.12g}")
    assert solution.assignment == dict(zip(NAMES, solution.order, strict=True))


@pytest.mark.parametrize("unit", [1, 0.1, math.e])
def test_a_schedule_equals_brute_force(unit):
    durations, due, weights, first = MATRIX[:4] * unit

    def tardiness(order):
        setups = [first[order[0]], *MATRIX[order[:-1], order[1:]]]
        return weights[order] @ np.maximum(np.cumsum(durations[order] + setups) - due[order], 0)

    solution = permevo.solve_schedule(
        pd.Series(durations, NAMES),
        pd.Series(due, NAMES).sort_values(),
        dict(zip(NAMES, weights, strict=True)),
        setups=pd.DataFrame(MATRIX, NAMES, NAMES).loc[list("cafbed")],
        first_setups=first,
    )
    assert solution.cost == pytest.approx(min(map(tardiness, ORDERS)), rel=1e-12)
    assert solution.cost == pytest.approx(tardiness(solution.indices), rel=1e-12)


def test_a_flow_shop():
    solution = permevo.solve_flow_shop(pd.DataFrame([[4, 1], [1, 3.5]], index=["slow", "quick"]))
    assert (solution.order, solution.cost) == (["quick", "slow"], 6)


def test_a_file_with_rules():
    path = DATA / "round.csv"
    with pytest.warns(permevo.ReadingWarning, match="rules=") as caught:
        permevo.solve(path)
    assert caught[0].filename == __file__
    solution = permevo.solve(path, rules=path, speed=60)
    assert permevo.evaluate(path, solution, rules=path, speed=60).cost == solution.cost
    with pytest.raises(ValueError, match="Shop"):
        permevo.evaluate(path, ["Depot", "Mill", "Farm", "Shop"], rules=path, speed=60)


def test_the_keywords_for_reading(tmp_path):
    path = tmp_path / "stops.csv"
    path.write_text("a,b,c\np,0,0\nq,3,4\n")
    assert permevo.solve(path, kind="points", columns={"x": "b", "y": "c"}).cost == 10
    with pytest.raises(ValueError, match="possible values: points"):
        permevo.solve(path, kind="spiral")
    with pytest.raises(FileNotFoundError, match="absent"):
        permevo.solve(tmp_path / "absent.csv")


def test_generations_repeat_and_an_initial_order_is_kept():
    problem = permevo.Problem.points(RNG.random((60, 2)))
    first = permevo.solve(problem, generations=2, threads=1)
    assert first == permevo.solve(problem, generations=2, threads=2)
    assert first.history[-1][1] == first.cost
    assert permevo.solve(problem, generations=1, seed=2, initial=first).cost <= first.cost


def test_other_threads_run_meanwhile():
    flows = RNG.integers(0, 99, (80, 80))
    options = {"time_limit": 0.5, "threads": 1}
    solver = threading.Thread(target=permevo.solve_assignment, args=(flows, flows), kwargs=options)
    solver.start()
    turns = 0
    while solver.is_alive():
        solver.join(0.001)
        turns += 1
    assert turns > 20


@pytest.mark.parametrize(
    ("matrix", "options", "kind", "cause"),
    [
        ([[0, 1], [1]], {}, ValueError, "differ in length"),
        ([[0, 1, 2], [1, 0, 2]], {}, ValueError, "square"),
        ([], {}, ValueError, "no values"),
        ([0, 1], {}, ValueError, "2 dimensions"),
        ([[0, math.nan], [1, 0]], {}, ValueError, "from 0 to 1 is NaN"),
        (np.ma.masked_equal([[0, 9], [1, 0]], 9), {}, ValueError, "NaN"),
        ([["0", "1"], ["1", "0"]], {}, TypeError, "real numbers"),
        (MATRIX * 1j, {}, TypeError, "real numbers"),
        (None, {}, TypeError, "real numbers"),
        (np.broadcast_to(1, (10**6, 10**6)), {}, ValueError, "limit is 10000"),
        (pd.DataFrame(MATRIX, NAMES, list("uvwxyz")), {}, ValueError, "same distinct labels"),
        (pd.DataFrame(MATRIX, index=[2, 0, 1, 3, 4, 5]), {}, ValueError, "may or may not"),
        (MATRIX, {"start": 6}, ValueError, "start names 6"),
        (MATRIX, {"latest": [1, 2]}, ValueError, "latest has 2 values"),
        (MATRIX, {"before": [(1, 2), (2, 1)]}, ValueError, "cycle"),
        (MATRIX, {"threads": 0}, ValueError, "threads"),
        (MATRIX, {"timeout": 1}, TypeError, "no keyword 'timeout'"),
    ],
)
def test_bad_input_names_its_cause(matrix, options, kind, cause):
    with pytest.raises(kind, match=cause):
        permevo.solve_tour(matrix, **options)


@pytest.mark.parametrize("never", [1e9, 1e18, math.inf])
def test_a_huge_due_time_rounds_nothing(never):
    solution = permevo.solve_schedule([2.5, 1.5, 0.5, 1], [5, 2, 0.5, never])
    assert (solution.order, solution.cost) == ([2, 1, 0, 3], 0)
    assert permevo.solve_schedule([1.4, 1.4], [0, never]).cost == 1.4


def test_a_huge_distance_is_exact_or_has_a_warning():
    flows = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    distances = np.array([[0, 0.4, 1e9], [0.3, 0, 0.2], [0.1, 0.4, 0]])
    assert permevo.solve_assignment(flows, distances).cost == 0.1
    distances[0, 2] = 1e30
    solution = permevo.solve_assignment(flows, distances)
    assert (solution.cost, solution.stop) == (0.1, "optimal")
    # These are too many to enumerate.
    flows, distances = np.pad(flows, (0, 9)), np.pad(distances, (0, 9), constant_values=0.5)
    with pytest.warns(permevo.ReadingWarning, match="rounded"):
        solution = permevo.solve_assignment(flows, distances, generations=1)
    assert solution.cost == distances[*solution.order[:2]]
    assert solution.stop != "optimal"


def test_an_assignment_is_evaluated_by_its_facilities():
    problem = permevo.Problem.assignment(pd.DataFrame(MATRIX, NAMES, NAMES), MATRIX.T)
    best = permevo.solve(problem)
    assert permevo.evaluate(problem, best.assignment).cost == best.cost
    assert permevo.evaluate(problem, pd.Series(best.assignment)[::-1]).cost == best.cost


@pytest.mark.parametrize("names", [[0, 3, 2, 1], list("ABCD")])
def test_a_frames_own_column_goes_by_its_rows(names):
    frame = pd.DataFrame({"name": names, "x": [0, 0, 40, 40], "y": [0, 30, 30, 0]})
    frame = frame.assign(latest=[None, None, None, 45])
    for stops in [frame, frame.iloc[[0, 3, 1]]]:
        assert permevo.solve_points(stops, latest=stops.latest).order[1] == names[3]
    with pytest.warns(permevo.ReadingWarning, match="rules="):
        permevo.solve_points(frame, service=1)


def test_columns_that_are_no_data():
    places = pd.DataFrame({"longitude_deg": [-0.1278, 2.3522], "latitude_deg": [51.5074, 48.8566]})
    assert round(permevo.solve_points(places).cost) == 687
    assert permevo.solve_points(pd.DataFrame({"id": [7, 8, 9], "x": [5, 1, 3]})).cost == 8
    jobs = pd.DataFrame({"job": [101, 102], "m1": [4, 1], "m2": [1, 3]})
    assert permevo.solve_flow_shop(jobs).order == [102, 101]
    with pytest.warns(permevo.ReadingWarning, match="due"):
        assert permevo.solve_flow_shop(jobs.assign(due=50)).cost == 6


def test_a_job_sheet_is_the_same_as_keywords_a_frame_and_a_file(tmp_path):
    jobs = pd.DataFrame(
        {
            "job": ["A", "B", "C"],
            "duration": [4, 3, 2],
            "release": [0, 1, 0],
            "due": [4, 5, 5],
            "family": ["red", "blue", "red"],
            "after": [None, None, "B"],
        }
    )
    table = pd.DataFrame([[0, 1], [3, 0]], index=["red", "blue"], columns=["red", "blue"])
    jobs.to_csv(tmp_path / "jobs.csv", index=False)
    table.to_csv(tmp_path / "table.csv")
    by_job = jobs.set_index("job")
    problem = permevo.Problem.schedule(jobs, machines=2, changeovers=table)
    for plan in [
        permevo.solve(problem),
        permevo.solve_schedule(by_job, machines=2, changeovers=table),
        permevo.solve(tmp_path / "jobs.csv", machines=2, changeovers=tmp_path / "table.csv"),
        permevo.solve_schedule(
            by_job.duration,
            by_job.due,
            release={"B": 1},
            family=by_job.family,
            after={"C": ["B"]},
            machines=2,
            changeovers={("red", "blue"): 1, ("blue", "red"): 3},
        ),
    ]:
        assert plan.cost == 1
        assert plan.timetable[2] == permevo.Operation("C", 1, 4, 6, 1, None, None)
        assert permevo.evaluate(problem, plan).timetable == plan.timetable
        assert "red" in plan.svg()


def test_jobs_may_have_timestamps_and_timedeltas():
    monday = pd.Timestamp("2025-05-05 08:00")
    plan = permevo.solve_schedule(
        pd.to_timedelta([2, 1], unit="h"),
        [monday + pd.Timedelta(hours=hours) for hours in (2, 1)],
        begin=monday,
        time_unit="h",
    )
    assert (plan.order, plan.cost) == ([1, 0], 1)
    assert plan.timetable[1].ends_at == "2025-05-05 11:00:00"


def test_a_flow_shop_takes_an_objective():
    assert permevo.solve_flow_shop([[4, 1], [1, 3]], objective="completion").cost == 10
    with pytest.raises(ValueError, match='objective="tardiness" needs due dates'):
        permevo.solve_flow_shop([[4, 1], [1, 3]], objective="tardiness")


def test_an_ordering_goes_by_its_labels():
    wins = pd.DataFrame(
        [[None, 1, 0], [4, None, 2], [5, 3, None]], index=[*"abc"], columns=[*"abc"]
    )
    best = permevo.solve_ordering(wins[["c", "a", "b"]])
    assert (best.order, best.cost) == (["c", "b", "a"], -12)
