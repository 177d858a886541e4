"""The rows of runs.csv, each from a run and all the evidence on its instance."""

import json
import math
from collections.abc import Iterable
from typing import NamedTuple

from tsp12.generators.registry import FAMILIES
from tsp12.result import within
from tsp12.runner.planning.plan import Origin, spelled_out
from tsp12.runner.records.catalogue import Listed
from tsp12.runner.records.journal import Record
from tsp12.runner.records.proofs import KeptProof
from tsp12.runner.records.tasks import Task
from tsp12.runner.solving.evidence import Evidence, Outcome

_MEASURED = ("seconds", "cpu_seconds", "peak_mb")
_LEADING = (
    *("instance", "family", "parameters", "instance_seed", "n", "m"),
    *("solver", "algorithm", "options", "start", "seed", "status", "message"),
    *("cost", "lower_bound", "optimal", "guarantee", "certified", "repaired", "cost_before_repair"),
    *("optimum", "best_bound", "ratio", "ratio_upper", "lp_bound", "integrality_gap"),
    *_MEASURED,
    *("optimum_proof", "stated_optimum", "guarantee_basis", "bound_basis"),
    *("directed", "family_kind", "all_parameters", "all_options", "optimum_checked", "proof_file"),
    *("limit_seconds", "limit_memory_mb", "limit_threads"),
)
_TRAILING = ("instance_sha256", "instance_file", "format_version")
_FIXED = {*_LEADING, *_TRAILING}
#: Of two proofs, the first is named. So it does not change when a solver is added.
_PROOF_ORDER = ("reference", "bound", "solver", "lp")


class Finished(NamedTuple):
    task: Task
    record: Record


def columns(rows: Iterable[Record]) -> list[str]:
    """The stage times and the solvers' own details go between the fixed columns."""
    extra = {column for row in rows for column in row}.difference(_FIXED)
    ordered = sorted(extra, key=lambda column: (not column.startswith("seconds_"), column))
    return [*_LEADING, *ordered, *_TRAILING]


def evidence_of(instance: Listed, runs: list[Finished]) -> Evidence:
    values = (record.get("lp_bound") for _, record in runs)
    lp_bound = next((round(value, 6) for value in values if value is not None), None)
    in_order = sorted(runs, key=lambda run: _PROOF_ORDER.index(run.task.variant.role))
    outcomes, voucher = [_outcome(*run) for run in in_order], _voucher(instance.origin)
    outcomes.append(Outcome("its family's tour", cost=instance.hidden_cost))
    return Evidence(instance.name, instance.n, outcomes, instance.optimum, lp_bound, voucher)


def _voucher(origin: Origin) -> str | None:
    """For a stated optimum. A user's file or generator only claims it."""
    if origin.suite:
        return f"suite {origin.suite}"
    return f"family {origin.family}" if origin.family in FAMILIES else None


def _outcome(task: Task, record: Record) -> Outcome:
    variant = task.variant
    by = f"{variant.label} (seed {task.seed})" if variant.role == "solver" else variant.label
    proof = "matching bound" if variant.role == "bound" else f"solver {variant.algorithm}"
    claims = record.get("cost"), record.get("lower_bound"), task.guarantee
    return Outcome(
        by, record["status"], record["message"], *claims, proof if variant.built_in else None
    )


def row(proof: KeptProof, task: Task, record: Record) -> Record:
    evidence, instance, variant = proof.evidence, task.instance, task.variant
    cost, bound, guarantee = record.get("cost"), record.get("lower_bound"), task.guarantee
    cells = {
        "instance": instance.name,
        "family": instance.origin.label,
        "parameters": spelled_out(instance.origin.parameters),
        "instance_seed": instance.origin.seed,
        "n": instance.n,
        "m": instance.m,
        "solver": variant.label,
        "algorithm": variant.algorithm,
        "options": spelled_out(variant.options),
        "start": "planted" if variant.planted else "computed",
        "seed": task.seed,
        "status": record["status"],
        "message": record["message"],
        "cost": cost,
        "lower_bound": bound,
        "guarantee": guarantee,
        "repaired": record.get("repaired", False),
        "cost_before_repair": record.get("cost_before_repair"),
        "optimum": evidence.optimum and evidence.optimum.value,
        "best_bound": None if instance.refusal else evidence.best_bound.value,
        "lp_bound": evidence.lp_bound,
        **{name: round(record[name], 6) for name in _MEASURED if name in record},
        "optimum_proof": evidence.optimum and evidence.optimum.proof,
        "stated_optimum": instance.optimum,
        "guarantee_basis": guarantee and _basis(variant.built_in),
        "bound_basis": bound and _basis(variant.built_in or bound == instance.n),
        "directed": instance.directed,
        "family_kind": instance.origin.kind,
        "all_parameters": json.dumps(instance.origin.all_parameters),
        "all_options": json.dumps(variant.all_options),
        "optimum_checked": proof.checked,
        "proof_file": proof.file if proof.has_file else None,
        "limit_seconds": _finite(variant.seconds),
        "limit_memory_mb": _finite(variant.memory_mb),
        "limit_threads": variant.threads,
        **{f"seconds_{name}": round(time, 6) for name, time in record.get("stages", {}).items()},
        "instance_sha256": instance.sha256,
        "instance_file": instance.file,
        "format_version": instance.format_version,
    }
    for name, value in record.get("details", {}).items():
        cells[f"detail_{name}" if name in _FIXED or name.startswith("seconds") else name] = value
    return with_ratios(cells)


def with_ratios(cells: Record) -> Record:
    """Fill in the cells that follow from the others."""
    cost, optimum, best_bound = cells["cost"], cells["optimum"], cells["best_bound"]
    # A claimed bound counts only as far as a proved one bears it out.
    proved = cells["lower_bound"] and min(cells["lower_bound"], best_bound)
    return cells | {
        "optimal": cost is not None and cost == proved,
        "certified": within(cost, cells["guarantee"], proved),
        "ratio": _quotient(cost, optimum),
        "ratio_upper": _quotient(cost, best_bound),
        "integrality_gap": _quotient(optimum, cells["lp_bound"]),
    }


def _basis(proved: bool) -> str:
    return "proved" if proved else "claimed"


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None


def _quotient(above: float | None, below: float | None) -> float | None:
    return above / below if above and below else None
