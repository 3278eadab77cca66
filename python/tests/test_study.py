import csv
import random
import subprocess
import sys

import pytest

import permevo

SMALL = {"runs": 3, "generations": 10, "population": 10}


def displacement(order):
    return sum(abs(item - place) for place, item in enumerate(order))


def head_and_rest(a, b, rng):
    cut = rng.randrange(len(a))
    return [x[:cut] + [item for item in y if item not in x[:cut]] for x, y in [(a, b), (b, a)]]


def to_front(order, rng):
    order.insert(0, order.pop(rng.randrange(len(order))))


def runs(folder):
    return (folder / "runs.csv").read_text()


def test_it_writes_the_folder_of_the_command(tmp_path):
    flags = "--crossover ox,pmx --length 12 --runs 3 --generations 10 --population 10".split()
    command = [sys.executable, "-m", "permevo", "study", *flags, "--out", tmp_path / "command"]
    subprocess.run(command, check=True, capture_output=True)
    report = permevo.study(tmp_path / "python", n=12, crossovers=["ox", "pmx"], **SMALL)
    assert runs(report.folder) == runs(tmp_path / "command")
    assert (report.folder / "report.html").exists()
    assert "pmx" in repr(report)


def test_a_failed_study_resumes_to_the_same_runs(tmp_path):
    design = {"crossovers": ["ox", head_and_rest], "mutations": {"To front": to_front}, **SMALL}
    calls = []

    def flaky(order):
        calls.append(order)
        if len(calls) == 200:
            raise ConnectionError("lost")
        return displacement(order)

    with pytest.raises(ConnectionError, match="lost"):
        permevo.study(tmp_path / "cut", {"displacement": flaky}, 12, **design)
    permevo.study(tmp_path / "cut", displacement, 12, **design)
    permevo.study(tmp_path / "whole", displacement, 12, threads=2, **design)
    assert runs(tmp_path / "cut") == runs(tmp_path / "whole")
    with pytest.warns(permevo.ReadingWarning, match="already saved"):
        permevo.study(tmp_path / "whole", displacement, 12, **design)
    rows = list(csv.DictReader(runs(tmp_path / "whole").splitlines()))
    assert {row["crossover"] for row in rows} == {"ox", "head_and_rest"}
    assert {row["mutation"] for row in rows} == {"To front"}


def test_a_study_of_problems(tmp_path):
    problems = [
        permevo.Problem.points([[k * k % m] for k in range(9)], name=f"m{m}") for m in (7, 9)
    ]
    report = permevo.study(tmp_path, problems=problems, methods="anneal,minimize", evaluations=99)
    assert "anneal" in report.table


@pytest.mark.parametrize(
    ("design", "kind", "cause"),
    [
        ({"crossovers": "xo"}, ValueError, "the crossovers are"),
        ({"crossovers": lambda a, b, rng: a}, TypeError, "two children"),
        ({"mutations": lambda order, rng: [0] * 8}, ValueError, "repeats 0"),
        ({"cost": lambda order: (0, 1)}, TypeError, "one number"),
        ({"cost": "length"}, TypeError, "must be a function"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, design, kind, cause):
    with pytest.raises(kind, match=cause):
        permevo.study(tmp_path, n=8, **SMALL, **design)


def test_an_operator_of_ones_own_extends_a_folder_and_is_a_baseline(tmp_path):
    permevo.study(tmp_path / "grown", n=12, crossovers="ox", **SMALL)
    design = {"n": 12, "crossovers": ["ox", head_and_rest], **SMALL}
    report = permevo.study(tmp_path / "grown", baseline="head_and_rest", **design)
    assert "How head_and_rest does against each" in report.table
    assert runs(report.folder) == runs(permevo.study(tmp_path / "fresh", **design).folder)


def test_an_operator_that_draws_from_the_global_generator_is_warned_of(tmp_path):
    def careless(order, rng):
        random.shuffle(order)

    with pytest.warns(RuntimeWarning, match="global generator") as warned:
        permevo.study(tmp_path, n=8, crossovers="none", mutations=[to_front, careless], **SMALL)
    assert [str(it.message).split()[0] for it in warned] == ["'careless'"]
