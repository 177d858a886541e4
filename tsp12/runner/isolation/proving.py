"""What a worker does to prove an optimum: it writes a certificate, and has the checker read it."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from tsp12 import certificate
from tsp12.files import save
from tsp12.instance import Instance
from tsp12.runner.fingerprint import content_digest
from tsp12.runner.records.journal import Record
from tsp12.runner.solving.certify import certify_bound, listed
from tsp12.runner.solving.score import run_solver


def prove(
    measured: Callable[[], AbstractContextManager[None]],
    instance: Instance,
    seed: int,
    seconds: float,
    *,
    optimum: int,
    tour: str | None,
    file: Path,
) -> Record:
    """`tour` is one that costs `optimum`, if any is known. Each step has the time limit anew."""
    best = np.array(tour.split(), int) if tour else np.arange(instance.n)
    with measured():
        made = certify_bound(instance, best)
    if not made["lower_bound"] == made["cost"] == optimum:
        from tsp12.solvers.exact.solver import EXACT

        EXACT.prepare()
        options = EXACT.configure({})
        with measured():
            result, _ = run_solver(
                instance, EXACT, options, seed=seed, time_limit=seconds, wants_proof=True
            )
        with measured():
            if result.cost and result.cost < made["cost"]:
                best = np.array(result.tour)
            made = certify_bound(instance, best, result.proof and result.proof.build())
    with measured():
        content = json.dumps(made, separators=(",", ":")).encode()
        read_back = certificate.loads(content, instance.n)
        verdict = certificate.verify(instance.n, listed(instance), read_back, instance.directed)
    file.parent.mkdir(exist_ok=True)
    save(file, content)
    complete = verdict.bound == verdict.cost
    return {
        "status": "ok" if complete else "timeout",
        "message": "" if complete else f"the proof reaches only {verdict.bound}",
        "cost": verdict.cost,
        "lower_bound": verdict.bound,
        "sha256": content_digest(file),
    }
