"""Made-up runs tables, whose right statistics are known."""

import itertools
import json
import math
import random
from fractions import Fraction

import pandas as pd

from tsp12.analysis import report
from tsp12.analysis.render.styles import palette_of
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.runs import load
from tsp12.analysis.sheets import write_csv

FIFTEEN = {
    "amp76": "7/6",
    "amp87": "8/7",
    "py76": "7/6",
    "py119": "11/9",
    "bk87": "8/7",
    "christofides": "3/2",
    "greedy": "",
    "2opt": "3/2",
    "3opt": "11/8",
    "3opt++": "4/3",
    "cpsat": "1/1",
    "sat": "1/1",
    "exact": "1/1",
    "best": "7/6",
    "lkh": "",
}
AWKWARD = [
    "<b>bold</b> & co",
    "=SUM(A1)",
    r"50% of $x_1^2$ \relax {#~",
    "../up|*a*[b](c)",
    "_under \"q\" 'é' ß λ",
    "[two\nlines\x07",
    "a very long label " * 6 + "one" + "." * 20,
    "a very long label " * 6 + "two" + "." * 20,
    "NA",
    "007",
]


def run(solver="a", instance="i", cost=100, optimum=100, **columns):
    """One row. The best bound is the optimum, or n when that is not proven."""
    row = {
        "instance": instance,
        "family": "f",
        "n": 100,
        "m": 150,
        "solver": solver,
        "algorithm": solver,
        "options": "",
        "start": "computed",
        "seed": 0,
        "status": "ok",
        "message": "",
        "cost": cost,
        "guarantee": "3/2",
        "guarantee_basis": "proved",
        "instance_sha256": f"the hash of {instance}",
        "optimum_proof": "solver exact" if optimum else "",
        "certified": True,
        "repaired": False,
        "optimum": optimum,
        "seconds": 0.01,
        "peak_mb": 120.0,
        "format_version": 1,
        "instance_file": f"instances/{instance}.json",
        **columns,
    }
    if cost is not None:
        row["ratio"] = cost / optimum if optimum else None
        row["ratio_upper"] = cost / (optimum or row["n"])
    return {"ratio": None, "ratio_upper": None, **row}


def old(row):
    """As the first release wrote it."""
    new = ("guarantee_basis", "instance_sha256", "optimum_proof")
    return {column: value for column, value in row.items() if column not in new}


def timeout(solver="a", instance="i", cost=None, **columns):
    return run(solver, instance, cost, status="timeout", message="out of time", **columns)


def write(folder, rows):
    folder.mkdir(exist_ok=True)
    write_csv(pd.DataFrame(rows, dtype=object), folder / "runs.csv")
    provenance = {"commit": "abc123", "versions": {"tsp12": "0.1.0"}, "config": {"name": "<i>"}}
    (folder / "provenance.json").write_text(json.dumps(provenance))
    return folder


def experiment(folder, rows):
    return load(write(folder, rows) / "runs.csv")


def exhibits(made, **keys):
    """Every table and figure of the report that these keys of `report:` ask for, undrawn."""
    request = ReportRequest.read(keys, "report")
    topics = report.topics(made, request, report.requested(made, request))
    return [exhibit for topic in topics for exhibit in topic.exhibits]


def sentences(made, **keys):
    topics = report.topics(made, ReportRequest.read(keys, "report"), [])
    return [sentence for topic in topics for sentence in topic.sentences]


def everyone(made):
    """A palette in which every solver leads."""
    return palette_of(made.solvers, made.solvers.index, {})


def cells(table):
    return {column.heading: column.cells for column in table.shown}


def named(exhibits, name):
    return next(each for each in exhibits if each.name == name)


def grid(solvers, families=("gnp", "tight"), sizes=(30, 100, 300, 1000), instances=6):
    """A whole experiment. Its last family has planted starts too, and exact solvers time out."""
    rng = random.Random(0)
    rows = []
    for family, n, index in itertools.product(families, sizes, range(instances)):
        degree = (2, 3, 6)[index % 3]
        optimum = n + rng.randint(0, n // degree**2)
        known = None if n == sizes[-1] and index < 2 else optimum
        gap = known and known / (known - index % 2 / 2)
        shared = {"family": family, "n": n, "m": n * degree // 2, "optimum": known}
        shared |= {"instance": f"{family}-{n}-{index}", "integrality_gap": gap}
        shared |= {"parameters": f"n={n} degree={degree}"}
        shared |= {"lp_bound": known and known / gap}
        for place, (solver, guarantee) in enumerate(solvers.items()):
            slack = (optimum * (Fraction(guarantee or "3/2") - 1)) // 1
            seconds = 1e-5 * (place + 1) * n ** (1 + place / 9) * math.exp(rng.gauss(0, 0.3))
            row = shared | {"guarantee": guarantee, "seconds": seconds}
            row |= {"seconds_cover": 0.5 * seconds, "seconds_join": 0.4 * rng.random() * seconds}
            cost = optimum + rng.randint(0, slack // degree)
            if guarantee == "1/1" and not known:
                rows.append(timeout(solver, **row))
                continue
            if place == 0 and index == 0:
                row |= {"repaired": True, "cost_before_repair": cost + 2}
            if place == 1:
                row |= {"algorithm": "amp87", "stars": int(index == 1), "cover_gap": index // 5}
            rows.append(run(solver, cost=cost, **row))
            if place < 2 and family == families[-1]:
                rows.append(run(solver, cost=optimum + slack, start="planted", **row))
    return rows
