"""From an experiment's records to runs.csv and the files beside it."""

import json
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from tsp12.audit.stored import column_digests, read_rows
from tsp12.errors import CheckError
from tsp12.files import atomic_write
from tsp12.runner.planning.plan import Plan
from tsp12.runner.planning.yaml_file import yaml_text
from tsp12.runner.records import catalogue, journal, rows
from tsp12.runner.records.catalogue import Listed
from tsp12.runner.records.journal import Entry, Record
from tsp12.runner.records.proofs import KeptProof
from tsp12.runner.records.provenance import commit_of, environment
from tsp12.runner.records.rows import Finished
from tsp12.runner.records.tasks import Task, tasks_of
from tsp12.suites import SUITES


class Results:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.stored = journal.read(plan.run_records)
        self.instances = catalogue.listing(plan)
        #: One for each instance, with the evidence on its optimum.
        self.proofs: list[KeptProof] = []
        self.runs: list[tuple[KeptProof, Task, Record]] = []
        #: The instances whose optimum would be unknown without the heuristics.
        self._closed_by_heuristics: list[str] = []
        for instance in self.instances:
            runs = [Finished(task, self._record(task)) for task in tasks_of(instance, plan)]
            evidence = rows.evidence_of(instance, runs)
            self.proofs.append(proof := KeptProof(instance, evidence, plan, self.stored))
            self.runs += [(proof, *run) for run in _with_lent_bound(runs)]
            exact = [run for run in runs if _is_exact(run.task)]
            if evidence.optimum and not rows.evidence_of(instance, exact).optimum:
                self._closed_by_heuristics.append(instance.name)

    def _record(self, task: Task) -> Record:
        if reason := task.reason_to_skip:
            return {"status": "skipped", "message": reason}
        if task.key not in self.stored:
            raise CheckError(
                f"{self.plan.run_records} lacks the run of {task.variant.label} on "
                f"{task.instance.name}; run again with --forceall"
            )
        return self.stored[task.key].record

    def goal(self, proof: KeptProof) -> dict[str, object]:
        """What the prover is told: the optimum, and a tour that costs as much if there is one."""
        assert proof.evidence.optimum
        optimum = proof.evidence.optimum.value
        tours = (entry for line, entry in self._tours(proof.instance) if line["cost"] == optimum)
        entry, file = next(tours, None), (self.plan.folder / proof.file).absolute()
        return {"optimum": optimum, "tour": entry and entry.tour(), "file": file}

    def write(self) -> None:
        folder = self.plan.folder
        # If a check now fails, nothing of an older report must pass for this table's.
        (folder / "report.html").unlink(missing_ok=True)
        for name in ("tables", "figures"):
            if (folder / name).exists():
                shutil.rmtree(folder / name)
        self._write_tours()
        atomic_write(folder / "config.yaml", yaml_text(self.plan.config))
        self._write_runs()
        self._write_for_the_report()
        atomic_write(folder / "provenance.json", json.dumps(self._provenance(), indent=2) + "\n")

    def check(self) -> None:
        """Print each fault, and raise a CheckError that gives the first."""
        evidence = (proof.evidence_with_proof for proof in self.proofs)
        faults = [fault for each in evidence for fault in each.faults(fatal=["invalid"])]
        for fault in faults:
            print(fault)
        if faults:
            raise CheckError(_first_of(faults, "more in the log"))

    def summary(self) -> list[str]:
        """A line that counts the runs, and one for each thing that went amiss."""
        statuses = Counter(record["status"] for _, _, record in self._solver_runs())
        counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
        runs = f"{statuses.total():,} runs: {counts or 'no solver applies'}"
        return [runs, *self._weak_optima(), *self._failures()]

    def repeated_graphs(self) -> Iterator[str]:
        names = defaultdict(list)
        for instance in self.instances:
            if instance.sha256:
                names[instance.sha256].append(instance.name)
        if groups := [group for group in names.values() if len(group) > 1]:
            first, second, *_ = max(groups, key=len)
            yield (
                f"{sum(map(len, groups)):,} instances hold only {len(groups):,} distinct "
                f"graph{'s' * (len(groups) > 1)}, and statistics count each graph once: "
                f"{second} is the same as {first}"
            )

    def _weak_optima(self) -> Iterator[str]:
        evidence = [proof.evidence for proof in self.proofs]
        if names := [each.name for each in evidence if each.stated and not each.optimum]:
            yield f"no run confirmed the optimum stated for {_first_of(names, 'more')}"
        if names := self._closed_by_heuristics:
            yield (
                f"only the heuristics' runs gave the optimum of {_first_of(names, 'more')}, so "
                "the means depend on which of them ran; give `reference` more time or a larger n"
            )
        unchecked = [
            f"{proof.instance.name}: {proof.record.get('message') or 'no run found its tour'}"
            for proof in self.proofs
            if proof.checked is False
        ]
        if unchecked and self.plan.prover:
            status = next(x for x in self.proofs if x.checked is False).record.get("status")
            advice = "a larger reference.seconds may help"
            if status in ("error", "invalid", "memory"):
                advice = f"`tsp12 run --retry {status}` tries again"
            first = _first_of(unchecked, "more")
            yield f"no proof was checked for the optimum of {first}; {advice}"

    def _failures(self) -> Iterator[str]:
        """Without its bound, the baselines' rows fall back on n, and no row would say why."""
        failed = [
            f"{task.variant.label} failed on {task.instance.name}: {record['message']}; "
            f"`tsp12 run --retry {record['status']}` tries again"
            for _, task, record in self.runs
            if record["status"] == "error"
            or (task.variant.role == "bound" and "lower_bound" not in record)
        ]
        if failed:
            yield _first_of(failed, "more failed")

    def _solver_runs(self) -> Iterator[tuple[KeptProof, Task, Record]]:
        for proof, task, record in self.runs:
            if task.variant.role == "solver" and not _nothing_planted(task, record):
                yield proof, task, record

    def _entries(self, instance: Listed) -> Iterator[tuple[Task, Entry]]:
        for task in tasks_of(instance, self.plan):
            if not task.reason_to_skip:
                yield task, self.stored[task.key]

    def _tours(self, instance: Listed) -> Iterator[tuple[Record, Entry]]:
        """Whose each tour is, what it costs, and where it is."""
        if instance.hidden_cost:
            entry = self._origins[instance.origin.key]
            yield {"solver": None, "seed": None, "cost": instance.hidden_cost}, entry
        for task, entry in self._entries(instance):
            if (cost := entry.record.get("cost")) is not None:
                solver = task.variant.label if task.variant.role == "solver" else None
                yield {"solver": solver, "seed": task.seed, "cost": cost}, entry

    @cached_property
    def _origins(self) -> dict[str, Entry]:
        return journal.read(self.plan.instance_records)

    def _write_runs(self) -> None:
        import pandas as pd

        from tsp12.analysis.sheets import write_csv

        cells = [rows.row(*run) for run in self._solver_runs()]
        frame = pd.DataFrame(cells, columns=rows.columns(cells), dtype=object)
        write_csv(frame, self.plan.folder / "runs.csv")

    def _write_for_the_report(self) -> None:
        from tsp12.analysis.features import write_features
        from tsp12.analysis.stored_request import write_request

        write_features(self.plan.folder, (each.file for each in self.instances if each.file))
        write_request(self.plan.folder, self.plan.report)

    def _write_tours(self) -> None:
        """A line at a time, since all the tours may not fit in memory."""
        draft = self.plan.folder / ".tours.tmp"
        with draft.open("w") as file:
            for instance in self.instances:
                for whose, entry in self._tours(instance):
                    line = {
                        "format_version": instance.format_version,
                        "instance": instance.name,
                        "instance_file": instance.file,
                        **whose,
                    }
                    tour = str(entry.tour()).replace(" ", ",")
                    file.write(f'{json.dumps(line)[:-1]}, "tour": [{tour}]}}\n')
        draft.replace(self.plan.folder / "tours.jsonl")

    def _provenance(self) -> dict[str, Any]:
        """Runs may be older than the table, or from other nodes, so each says where it ran."""
        entries = {
            task.key: entry for each in self.instances for task, entry in self._entries(each)
        }
        places = Counter(json.dumps(entry.header) for entry in entries.values())
        solvers = [each for each in self.plan.variants if each.role == "solver"]
        suites = Counter(origin.suite for origin in self.plan.origins if origin.suite)
        return {
            "format_version": max(each.format_version for each in self.instances),
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            **environment(),
            "user_commit": commit_of(Path(), {x for each in solvers for x in each.sources}),
            "solvers": {
                each.label: {"source_sha256": each.source_sha256, "sources": each.sources}
                for each in solvers
            },
            "run_environments": [
                {"runs": count, **json.loads(place)} for place, count in places.most_common()
            ],
            "suites": {
                name: {"instances": count, "credit": SUITES[name].credit}
                for name, count in suites.items()
            },
            "config_files": self.plan.config_files,
            "config": self.plan.config,
            "column_sha256": column_digests(read_rows(self.plan.folder / "runs.csv", [])),
        }


def _is_exact(task: Task) -> bool:
    """Whether it is an exact solver's run, or the LP, rather than one that a heuristic brings."""
    return task.variant.role == "lp" or (task.variant.built_in and task.guarantee == "1/1")


def _with_lent_bound(runs: list[Finished]) -> Iterator[Finished]:
    """A baseline's record holds only n, and gets the bound that was computed for them all."""
    lent = next((run.record for run in runs if run.task.variant.role == "bound"), {})
    for task, record in runs:
        borrows = task.variant.borrows_bound and record.get("lower_bound") and "lower_bound" in lent
        yield Finished(task, {**record, "lower_bound": lent["lower_bound"]} if borrows else record)


def _nothing_planted(task: Task, record: Record) -> bool:
    """A solver skips what was planted for another. That is a row only in a family named for it."""
    declined = record["status"] == "skipped" and not (task.suits and task.reason_to_skip)
    return declined and task.variant.planted and task.variant.families is None


def _first_of(lines: list[str], others: str) -> str:
    return lines[0] + (f" (and {len(lines) - 1:,} {others})" if lines[1:] else "")
