"""Small problems with rules, written in every way, against a brute force in exact fractions."""

import itertools
import random
from dataclasses import dataclass
from datetime import datetime, timedelta
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

import permevo

pytestmark = pytest.mark.filterwarnings("ignore::permevo.ReadingWarning")

NAMES = ["Depot", "Bakery", "Chapel", "Dairy", "Forge", "Garage", "Kiosk", "Lodge", "Mill"]
WINDOW_HEADINGS = [
    ("earliest", "latest"),
    ("READY TIME", "DUE DATE"),
    ("tw_start", "tw_end"),
    ("windowStart", "windowEnd"),
    ("Open", "Close"),
    ("time window from", "time window to"),
]
SERVICE_HEADINGS = ["service", "Service Time", "dwell"]
AFTER_HEADINGS = ["after", "Predecessors"]
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
HUGE = 10**9
MIDNIGHT = datetime(2025, 5, 6)
# Every time is a multiple of this many seconds, so that each unit writes it as a short decimal.
STEP = 18


@dataclass
class Case:
    """All times are in seconds."""

    travel: list
    earliest: list
    latest: list
    service: list
    after: list

    def duration(self, order):
        """The time spent travelling, or None if a rule is broken."""
        now = self.earliest[0]
        trip = [*order, 0]
        for stop, earlier in enumerate(self.after):
            if earlier is not None and order.index(earlier) > order.index(stop):
                return None
        for source, stop in itertools.pairwise(trip):
            now += self.service[source] + self.travel[source][stop]
            if now > self.latest[stop]:
                return None
            now = max(now, self.earliest[stop])
        return sum(self.travel[source][stop] for source, stop in itertools.pairwise(trip))

    def least_duration(self):
        orders = ([0, *rest] for rest in itertools.permutations(range(1, len(self.travel))))
        return min((it for it in map(self.duration, orders) if it is not None), default=None)


def random_case(rng):
    """A hidden order meets its deadlines exactly, or misses one by a step."""
    count = rng.choice([4, 5, 6, 7, 8])
    stops = range(count)
    travel = [[STEP * rng.randint(5, 120) * (a != b) for b in stops] for a in stops]
    service = [0, *(STEP * rng.randint(0, 40) for _ in stops[1:])]
    hidden = [0, *rng.sample(stops[1:], count - 1)]
    now = rng.choice([8, 13]) * 3600
    case = Case(travel, [now] * count, [now] * count, service, [None] * count)
    for source, stop in itertools.pairwise([*hidden, 0]):
        now += service[source] + travel[source][stop]
        case.latest[stop] = now + STEP * rng.choice([0, 0, 0, -1, 50, 150, 150, 150])
        if stop != 0:
            case.earliest[stop] = min(case.latest[stop], now + STEP * rng.randint(-200, 10))
            now = max(now, case.earliest[stop])
    if rng.random() < 0.4:
        first, second = sorted(rng.sample(range(1, count), 2))
        case.after[hidden[second]] = hidden[first]
    if rng.random() < 0.3:
        source, stop = rng.sample(stops, 2)
        travel[source][stop] = STEP * HUGE
    return case


def number(seconds, unit):
    return float(Fraction(seconds, SECONDS_IN[unit]))


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def column(heading, times, style, unit):
    """A heading and its cells."""
    if style == "heading":
        return f"{heading} ({unit})", [number(it, unit) for it in times]
    write = {
        "cell": lambda it: f"{number(it, unit)} {unit}",
        "clock": clock,
        "date": lambda it: MIDNIGHT + timedelta(seconds=it),
        "duration": lambda it: timedelta(seconds=it),
    }[style]
    return heading, [write(it) for it in times]


def rules_sheet(case, rng):
    names = NAMES[: len(case.travel)]
    style = rng.choice(["heading", "cell", "clock", "date", "one cell"])
    unit = rng.choice(list(SECONDS_IN))
    if style == "one cell":
        ends = zip(case.earliest, case.latest, strict=True)
        columns = [("time window", [f"{clock(a)}-{clock(b)}" for a, b in ends])]
    else:
        sides = zip(rng.choice(WINDOW_HEADINGS), [case.earliest, case.latest], strict=True)
        columns = [column(heading, times, style, unit) for heading, times in sides]
    style = rng.choice(["heading", "cell", "clock", "duration"][: 2 + 2 * (style == "clock")])
    unit = rng.choice(list(SECONDS_IN))
    columns.append(column(rng.choice(SERVICE_HEADINGS), case.service, style, unit))
    earlier = ["" if it is None else names[it] for it in case.after]
    columns.append((rng.choice(AFTER_HEADINGS), earlier))
    columns.append(("demand", [rng.randint(1, 9) for _ in names]))
    rng.shuffle(columns)
    return {"name": names, **dict(columns)}


def costs_sheet(case, rng):
    """The sheet, the keywords that it needs, and the seconds in one of its costs."""
    names = NAMES[: len(case.travel)]
    roads = list(itertools.permutations(range(len(names)), 2))
    ends = {"from": [names[a] for a, _ in roads], "to": [names[b] for _, b in roads]}
    times = [case.travel[a][b] for a, b in roads]
    unit = rng.choice(list(SECONDS_IN))
    layout = rng.choice(["edges", "distances", "matrix", "clock"])
    if layout == "edges":
        return {**ends, **dict([column("time", times, "heading", unit)])}, {}, SECONDS_IN[unit]
    if layout == "distances":
        return {**ends, "km": [it / 100 for it in times]}, {"speed": "36 km/h"}, 100
    style, seconds = ("cell", SECONDS_IN[unit]) if layout == "matrix" else ("clock", 1)
    columns = zip(names, zip(*case.travel, strict=True), strict=True)
    cells = {name: column(name, times, style, unit)[1] for name, times in columns}
    return {"name": names, **cells}, {}, seconds


def as_file(sheet, path):
    pd.DataFrame(sheet).to_csv(path, index=False)
    return path


FORMS = {
    "file": as_file,
    "pandas": lambda sheet, _: pd.DataFrame(sheet),
    "polars": lambda sheet, _: pl.DataFrame(sheet),
    "arrow": lambda sheet, _: pl.DataFrame(sheet).to_arrow(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_claim_holds_in_exact_numbers(form, tmp_path):
    outcomes = set()
    for seed in range(150):
        rng = random.Random(seed)
        case = random_case(rng)
        costs, options, seconds = costs_sheet(case, rng)
        problem = FORMS[form](costs, tmp_path / "costs.csv")
        rules = FORMS[form](rules_sheet(case, rng), tmp_path / "rules.csv")
        least = case.least_duration()
        outcomes.add(least is None)
        if least is None:
            with pytest.raises(ValueError, match="no order exists"):
                permevo.solve(problem, rules=rules, threads=1, **options)
            continue
        found = permevo.solve(problem, rules=rules, threads=1, **options)
        assert case.duration([NAMES.index(it) for it in found.order]) == least, seed
        assert (found.cost * seconds, found.stop) == (pytest.approx(least), "optimal"), seed
    assert outcomes == {True, False}
