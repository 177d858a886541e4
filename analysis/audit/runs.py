"""Checking an experiment's runs.csv from its folder alone, with the checker and no solver.

Costs are worked out from the tours, an optimum from a tour and a checked bound, and the other
columns from those. A file that is missing leaves figures on trust. One that disagrees is a fault.
"""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from tsp12 import certificate, formats
from tsp12.analysis.provenance import IDENTITY, Cells, column_digests, read_provenance, text_rows
from tsp12.analysis.results import read_runs
from tsp12.certificate.plain import need
from tsp12.errors import CheckError, InputError
from tsp12.files import read_bytes

_REQUIRED = [*IDENTITY, "n", "m", "status", "cost", "lower_bound", "guarantee", "optimum", "ratio"]
_REQUIRED += ["best_bound", "ratio_upper", "lp_bound", "integrality_gap", "optimal", "certified"]
#: These describe an instance, so all its rows must agree on them.
_SHARED = ["n", "m", "optimum", "best_bound", "lp_bound", "stated_optimum", "optimum_checked"]
_SHARED += ["instance_sha256", "directed", "proof_file"]
#: A quotient may have lost its last digits in a spreadsheet.
_TOLERANCE = 1e-13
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


def check_runs(path: Path) -> Audit:
    read_runs(path, _REQUIRED)
    auditor, rows = _Auditor(path.parent), text_rows(path)
    instances = defaultdict(list)
    for row in rows:
        instances[row["instance"], row["instance_file"]].append(row)
    for own in instances.values():
        auditor.check_instance(own)
    auditor.check_no_row_is_missing(instances)
    auditor.check_digests(path)
    return auditor.summary(len(rows))


def is_of_an_early_release(path: Path) -> bool:
    """Releases 0.1 and 0.2 kept neither proofs nor hashes."""
    versions = read_provenance(path.parent).get("versions")
    early = isinstance(versions, dict) and str(versions.get("tsp12")).startswith(("0.1.", "0.2."))
    return early and "optimum_checked" not in read_runs(path, [])


class _Subject(NamedTuple):
    """An instance as the checker takes it."""

    n: int
    edges: list[list[int]]
    directed: bool
    stated: int | None


class _Auditor:
    def __init__(self, folder: Path) -> None:
        self.folder, self.found = folder, Audit()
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
            _check_agreement(rows)
            for row in rows:
                _check_arithmetic(row)
            self._check_against_files(name, rows)
        except (CheckError, InputError) as fault:
            self.found.faults.append(f"{name}: {fault}")

    def _check_against_files(self, name: str, rows: list[Cells]) -> None:
        first = rows[0]
        optimum = _number(first, "optimum")
        self.counts["optima"] += optimum is not None
        if not first["instance_file"]:  # It has too few vertices for a tour.
            need(not optimum and not any(row["cost"] for row in rows), "it has no instance_file")
        elif self.offsets is None:
            self.gaps["the costs and the optimum, since tours.jsonl is missing"].append(name)
        elif not (path := self._file(first["instance_file"])).is_file():
            self.gaps["the costs and the optimum, since the instance is missing"].append(name)
        else:
            subject = _read_subject(path, first)
            costs = self._costs(subject, rows, self.offsets[name])
            self._check_optimum(name, subject, rows, costs)

    def _costs(self, subject: _Subject, rows: list[Cells], offsets: list[int]) -> list[int]:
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
            found = unclaimed.pop(_whose(row), None)
            _expect(row, "cost", found, f"its tour costs {found}" if found else "it has no tour")
            self.counts["tours"] += found is not None
        need(not unclaimed, f"{min(unclaimed, default='')}: its tour has no row in runs.csv")
        return costs

    def _check_optimum(
        self, name: str, subject: _Subject, rows: list[Cells], costs: list[int]
    ) -> None:
        first, bound = rows[0], subject.n
        optimum, best_bound = _number(first, "optimum"), _number(first, "best_bound") or 0
        proof = self._file(first["proof_file"]) if first.get("proof_file") else None
        if proof and proof.is_file():
            verdict = _read_proof(proof, subject)
            bound, costs = verdict.bound, [*costs, verdict.cost]
        cheapest = min(costs, default=math.inf)
        for row in rows:
            _check_guarantee(row, cheapest)
            for column in ("optimum", "best_bound", "lower_bound", "lp_bound"):
                fault = f"{_whose(row)}: {column} is {row[column]}, above a tour of {cheapest}"
                need((_number(row, column) or 0) <= cheapest + _LP_TOLERANCE, fault)
        need(best_bound >= bound, f"best_bound is {first['best_bound']}, and {bound} is proved")
        if optimum is None:
            need(best_bound < cheapest, f"optimum is empty, though a tour costs {cheapest}")
            self.counts["open"] += 1
            return
        fault = f"optimum is {first['optimum']}, and the cheapest tour costs {cheapest}"
        need(optimum in (cheapest, subject.stated), fault)
        if cheapest == bound:
            self.counts["checked optima"] += 1
        elif proof and not proof.is_file():
            self.gaps["the optimum, since its proof's file is missing"].append(name)
        else:
            need(not _truth(first, "optimum_checked"), "optimum_checked is true, without a proof")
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

    def check_digests(self, path: Path) -> None:
        """Some columns have no proof, and nor has the set of rows. But an edit to them shows."""
        try:
            written = read_provenance(self.folder).get("column_sha256")
        except InputError as error:
            self.found.faults.append(str(error))
            return
        written, now = written if isinstance(written, dict) else {}, column_digests(path)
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
        elif is_of_an_early_release(path):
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
            for number, text in enumerate(file, 1):
                if line := _whole_line(text):
                    offsets[line["instance"]].append(offset)
                    self.solved |= {line["instance"]} if line["solver"] is not None else set()
                elif text.strip():
                    self.found.faults.append(f"tours.jsonl, line {number}: this is not a tour")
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


def _read_subject(path: Path, row: Cells) -> _Subject:
    instance = formats.read(path, "json")
    edges = (instance.arcs() if instance.directed else instance.edges()).tolist()
    _expect(row, "n", instance.n, f"its file has {instance.n}")
    _expect(row, "m", instance.m, f"its file has {instance.m}")
    need(_truth(row, "directed") == instance.directed, "`directed` is not true of its file")
    if "instance_sha256" in row:  # The first release wrote neither column.
        digest = certificate.digest(instance.n, edges, instance.directed)
        need(row["instance_sha256"] == digest, "its file holds another graph than instance_sha256")
        _expect(row, "stated_optimum", instance.optimum, f"its file has {instance.optimum}")
    return _Subject(instance.n, edges, instance.directed, instance.optimum)


def _read_proof(path: Path, subject: _Subject) -> certificate.Verdict:
    content = read_bytes(path)
    try:
        proof = certificate.loads(content, subject.n)
        return certificate.verify(subject.n, subject.edges, proof, subject.directed)
    except (CheckError, InputError) as fault:
        raise CheckError(f"{path} is refused: {fault}") from None


def _check_agreement(rows: list[Cells]) -> None:
    for column in _SHARED:
        values = sorted({row.get(column) or "empty" for row in rows})
        need(len(values) == 1, f"its rows differ in {column}: {' and '.join(values)}")
    whose, count = Counter(map(_whose, rows)).most_common(1)[0]
    need(count == 1, f"{whose}: it has {count} rows")


def _check_arithmetic(row: Cells) -> None:
    """Not with the code that wrote the row, or the check would share its faults."""
    for column, above, below in [
        ("ratio", "cost", "optimum"),
        ("ratio_upper", "cost", "best_bound"),
        ("integrality_gap", "optimum", "lp_bound"),
    ]:
        top, bottom = _number(row, above), _number(row, below)
        quotient = top / bottom if top and bottom else None
        _expect(row, column, quotient, f"{above} / {below} is {quotient or 'unknown'}")
    cost, best_bound = _number(row, "cost"), _number(row, "best_bound")
    if row["status"] not in ("timeout", "memory", "invalid"):  # These may or may not hold a tour.
        fault = f"{_whose(row)}: status is {row['status']}, and it has {'a' if cost else 'no'} cost"
        need((row["status"] == "ok") == bool(cost), fault)
    if row["optimum"]:
        _expect(row, "optimum", best_bound, f"best_bound is {row['best_bound'] or 'empty'}")
    bound = min(_number(row, "lower_bound") or 0, best_bound or 0)
    try:
        allowed = Fraction(row["guarantee"] or 0) * int(bound)
    except (ValueError, ZeroDivisionError):
        raise CheckError(f"{_whose(row)}: guarantee is not a ratio") from None
    for column, holds in [("optimal", cost == bound), ("certified", cost and cost <= allowed)]:
        fault = f"{_whose(row)}: `{column}` does not follow from its cost and bound"
        need(_truth(row, column) == bool(holds), fault)


def _check_guarantee(row: Cells, cheapest: float) -> None:
    """The optimum is at most the cheapest tour, so this needs no known optimum."""
    if row["status"] == "ok" and row["guarantee"]:
        cost, guarantee = int(_number(row, "cost") or 0), row["guarantee"]
        fault = f"{_whose(row)}: {cost} is more than {guarantee} times a tour of {cheapest}"
        need(cost <= Fraction(guarantee) * int(cheapest), fault)


def _expect(row: Cells, column: str, right: float | None, reason: str) -> None:
    given = _number(row, column)
    agrees = given == right or (given and right and math.isclose(given, right, rel_tol=_TOLERANCE))
    need(bool(agrees), f"{_whose(row)}: {column} is {row.get(column) or 'empty'}, but {reason}")


def _number(row: Cells, column: str) -> float | None:
    if not (cell := row.get(column)):
        return None
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    need(0 <= value < math.inf, f"{_whose(row)}: {column} is {cell!r}, which is no such number")
    return value


def _truth(row: Cells, column: str) -> bool:
    return row.get(column, "").lower() == "true"


def _whose(row: Cells) -> str:
    return f"{row['solver']}, seed {row['seed']}"
