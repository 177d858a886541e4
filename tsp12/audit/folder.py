"""Checking an experiment's runs.csv from its folder alone, with the checker and no solver.

Costs are worked out from the tours, an optimum from a tour and a checked bound, and the other
columns from those. A file that is missing leaves figures on trust. One that disagrees is a fault.
"""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from tsp12 import certificate
from tsp12.audit.rows import (
    check_agreement,
    check_arithmetic,
    check_guarantee,
    expect,
    number,
    run_name,
    truth,
)
from tsp12.audit.stored import (
    IDENTITY,
    Cells,
    StoredInstance,
    column_digests,
    read_instance,
    read_provenance,
    read_rows,
)
from tsp12.certificate.plain import need
from tsp12.errors import CheckError, InputError
from tsp12.files import read_bytes

_REQUIRED = [*IDENTITY, "n", "m", "status", "cost", "lower_bound", "guarantee", "optimum", "ratio"]
_REQUIRED += ["best_bound", "ratio_upper", "lp_bound", "integrality_gap", "optimal", "certified"]
_LP_TOLERANCE = 1e-4


@dataclass
class Audit:
    #: Each figure that is wrong or was changed.
    faults: list[str] = field(default_factory=list)
    proved: list[str] = field(default_factory=list)
    #: What could not be checked, and why.
    trusted: list[str] = field(default_factory=list)
    #: What no folder can prove.
    notes: list[str] = field(default_factory=list)
    #: Whether release 0.1 or 0.2 wrote the folder. They kept neither proofs nor hashes.
    is_early: bool = False


def check_runs(path: Path, left_out: Collection[str] = ()) -> Audit:
    """`left_out` names instance files that are absent on purpose, as the caller must then say."""
    rows, auditor = read_rows(path, _REQUIRED), _Auditor(path.parent, left_out)
    instances = defaultdict(list)
    for row in rows:
        instances[row["instance"], row["instance_file"]].append(row)
    for own in instances.values():
        auditor.check_instance(own)
    auditor.check_no_row_is_missing(instances)
    auditor.check_digests(rows)
    return auditor.summary(len(rows))


def _is_of_an_early_release(folder: Path, rows: list[Cells]) -> bool:
    versions = read_provenance(folder).get("versions")
    early = isinstance(versions, dict) and str(versions.get("tsp12")).startswith(("0.1.", "0.2."))
    return early and not any("optimum_checked" in row for row in rows)


class _Auditor:
    def __init__(self, folder: Path, left_out: Collection[str]) -> None:
        self.folder, self.left_out, self.found = folder, set(left_out), Audit()
        self.counts: Counter[str] = Counter()
        #: The instances of which something is unchecked, by what and why.
        self.gaps: defaultdict[str, list[str]] = defaultdict(list)
        self.tours = folder / "tours.jsonl"
        #: The instances on which tours.jsonl has a tour of some solver.
        self.solved: set[str] = set()
        self.offsets = self._index_tours() if self.tours.is_file() else None

    def check_instance(self, rows: list[Cells]) -> None:
        """One fault is enough: whatever follows from a wrong figure would only repeat it."""
        name = rows[0]["instance"]
        try:
            check_agreement(rows)
            for row in rows:
                check_arithmetic(row)
            self._check_against_files(name, rows)
        except (CheckError, InputError) as fault:
            self.found.faults.append(f"{name}: {fault}")

    def _check_against_files(self, name: str, rows: list[Cells]) -> None:
        first = rows[0]
        optimum = number(first, "optimum")
        self.counts["optima"] += optimum is not None
        if not first["instance_file"]:  # It has too few vertices for a tour.
            need(not optimum and not any(row["cost"] for row in rows), "it has no instance_file")
        elif first["instance_file"] in self.left_out:
            return
        elif self.offsets is None:
            self.gaps["the costs and the optimum, since tours.jsonl is missing"].append(name)
        elif not (path := self._file(first["instance_file"])).is_file():
            self.gaps["the costs and the optimum, since the instance is missing"].append(name)
        else:
            subject = _read_subject(path, first)
            costs = self._costs(subject, rows, self.offsets[name])
            self._check_optimum(name, subject, rows, costs)

    def _costs(self, subject: StoredInstance, rows: list[Cells], offsets: list[int]) -> list[int]:
        """Of all the instance's tours. Those of the solvers must match the rows one to one."""
        checker = certificate.Tours(subject.n, subject.edges, subject.directed)
        costs: list[int] = []
        unclaimed: dict[str, int] = {}
        for line in self._lines(offsets, rows[0]["instance_file"]):
            whose = f"{line['solver'] or 'the reference'}, seed {line['seed']}"
            try:
                costs.append(cost := checker.cost(line["tour"]))
                need(cost == line["cost"], f"the tour costs {cost}, not {line['cost']}")
            except CheckError as fault:
                raise CheckError(f"{whose}: in tours.jsonl, {fault}") from None
            if line["solver"] is not None:
                need(unclaimed.setdefault(whose, cost) == cost, f"{whose}: it has two tours")
        for row in rows:
            found = unclaimed.pop(run_name(row), None)
            expect(row, "cost", found, f"its tour costs {found}" if found else "it has no tour")
            self.counts["tours"] += found is not None
        need(not unclaimed, f"{min(unclaimed, default='')}: its tour has no row in runs.csv")
        return costs

    def _check_optimum(
        self, name: str, subject: StoredInstance, rows: list[Cells], costs: list[int]
    ) -> None:
        first, bound = rows[0], subject.n
        optimum, best_bound = number(first, "optimum"), number(first, "best_bound") or 0
        proof = self._file(first["proof_file"]) if first.get("proof_file") else None
        if proof and proof.is_file():
            verdict = _read_proof(proof, subject)
            bound, costs = verdict.bound, [*costs, verdict.cost]
        cheapest = min(costs, default=math.inf)
        for row in rows:
            check_guarantee(row, cheapest)
            for column in ("optimum", "best_bound", "lower_bound", "lp_bound"):
                fault = f"{run_name(row)}: {column} is {row[column]}, above a tour of {cheapest}"
                need((number(row, column) or 0) <= cheapest + _LP_TOLERANCE, fault)
        need(best_bound >= bound, f"best_bound is {first['best_bound']}, and {bound} is proved")
        if optimum is None:
            need(best_bound < cheapest, f"optimum is empty, though a tour costs {cheapest}")
            self.counts["open"] += 1
            return
        fault = f"optimum is {first['optimum']}, and the cheapest tour costs {cheapest}"
        need(optimum in (cheapest, subject.stated_optimum), fault)
        if cheapest == bound:
            self.counts["checked optima"] += 1
        elif proof and not proof.is_file():
            self.gaps["the optimum, since its proof's file is missing"].append(name)
        else:
            need(not truth(first, "optimum_checked"), "optimum_checked is true, without a proof")
            if cheapest > optimum:
                cause = "it is only stated, and no tour that is here attains it"
            else:
                cause = "its proof falls short" if proof else "no proof of its bound was kept"
            self.gaps[f"the optimum, since {cause}"].append(name)

    def check_no_row_is_missing(self, instances: Collection[tuple[str, str]]) -> None:
        if not instances:
            self.found.faults.append("runs.csv has no rows")
        names = {name for name, _ in instances}
        for name in sorted(self.solved - names):
            self.found.faults.append(f"{name}: it has solvers' tours, and no row in runs.csv")

    def check_digests(self, rows: list[Cells]) -> None:
        """Some columns have no proof, and nor has the set of rows. But an edit to them shows."""
        try:
            written = read_provenance(self.folder).get("column_sha256")
        except InputError as error:
            self.found.faults.append(str(error))
            return
        self.found.is_early = _is_of_an_early_release(self.folder, rows)
        written, now = written if isinstance(written, dict) else {}, column_digests(rows)
        changed = [name for name in written if now.get(name) != written[name]]
        if "instance" in changed:
            self.found.faults.append("runs.csv: rows were added, removed or renamed")
        elif changed:
            self.found.faults.append(f"runs.csv: these columns were edited: {', '.join(changed)}")
        elif not (unhashed := [name for name in now if name not in written]):
            self.found.notes.append(
                f"No proof covers {self._unproved}. They are as they were written."
            )
        elif written:
            lack = f"provenance.json has no hash of {', '.join(unhashed)}"
            self.found.trusted.append(f"some columns of runs.csv, since {lack}")
        elif self.found.is_early:
            self.found.notes.append(f"No proof covers {self._unproved}, and no hash shows an edit.")
        else:
            lack = "has no hashes" if (self.folder / "provenance.json").exists() else "is missing"
            self.found.trusted.append(f"{self._unproved}, since provenance.json {lack}")

    @property
    def _unproved(self) -> str:
        unproved = "the times, the statuses, the LP's values, each run's own lower bound"
        if count := self.counts["open"]:
            unproved += f", best_bound and ratio_upper where the optimum is unknown ({count:,})"
        return f"{unproved} and which runs there were"

    def summary(self, rows: int) -> Audit:
        found, counts = self.found, self.counts
        if not found.faults:
            found.proved += [
                f"the costs of {counts['tours']:,} runs, from their tours",
                f"{counts['checked optima']:,} of {counts['optima']:,} optima, each from a tour "
                "and a bound",
                f"the ratios of {rows:,} rows follow from their costs, optima and bounds",
            ]
        for gap, names in self.gaps.items():
            more = f" (and {len(names) - 1:,} more)" if names[1:] else ""
            found.trusted.append(f"for {names[0]}{more}: {gap}")
        return found

    def _file(self, cell: str) -> Path:
        path = PurePosixPath(cell)
        need(not path.is_absolute() and ".." not in path.parts, f"{cell} is outside the folder")
        return self.folder / path

    def _index_tours(self) -> defaultdict[str, list[int]]:
        """Where each instance's lines begin, since all the tours may not fit in memory."""
        offsets, offset = defaultdict(list), 0
        with self.tours.open("rb") as file:
            for place, text in enumerate(file, 1):
                if line := _whole_line(text):
                    offsets[line["instance"]].append(offset)
                    self.solved |= {line["instance"]} if line["solver"] is not None else set()
                elif text.strip():
                    self.found.faults.append(f"tours.jsonl, line {place}: this is not a tour")
                offset += len(text)
        return offsets

    def _lines(self, offsets: list[int], instance_file: str) -> Iterator[dict[str, Any]]:
        with self.tours.open("rb") as file:
            for offset in offsets:
                file.seek(offset)
                line = json.loads(file.readline())
                if line.get("instance_file", instance_file) == instance_file:
                    yield line


def _whole_line(text: bytes) -> dict[str, Any] | None:
    """None unless this is a whole line of tours.jsonl."""
    try:
        line = json.loads(text)
    except (ValueError, RecursionError):
        return None
    match line:
        case {"instance": str(), "solver": _, "seed": _, "cost": _, "tour": list()}:
            return dict(line)
    return None


def _read_subject(path: Path, row: Cells) -> StoredInstance:
    n, edges, directed, stated = instance = read_instance(path)
    expect(row, "n", n, f"its file has {n}")
    expect(row, "m", len(edges), f"its file has {len(edges)}")
    need(truth(row, "directed") == directed, "`directed` is not true of its file")
    if "instance_sha256" in row:  # The first release wrote neither column.
        digest = certificate.digest(n, edges, directed)
        need(row["instance_sha256"] == digest, "its file holds another graph than instance_sha256")
        expect(row, "stated_optimum", stated, f"its file has {stated}")
    return instance


def _read_proof(path: Path, subject: StoredInstance) -> certificate.Verdict:
    content = read_bytes(path)
    try:
        proof = certificate.loads(content, subject.n)
        return certificate.verify(subject.n, subject.edges, proof, subject.directed)
    except (CheckError, InputError) as fault:
        raise CheckError(f"{path} is refused: {fault}") from None
