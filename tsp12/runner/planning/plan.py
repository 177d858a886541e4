"""An experiment spelled out: each origin of instances and each solver variant, with its key.

A key is a hash of all that a result depends on, and of nothing else. Labels, the order of the
config and the number of batches are no part of one.
"""

import json
import math
from dataclasses import asdict, dataclass, field
from enum import Enum
from functools import cached_property
from numbers import Number
from pathlib import Path, PurePath
from typing import Any, Literal

import numpy as np

from tsp12.analysis.request import ReportRequest
from tsp12.files import atomic_write
from tsp12.runner.fingerprint import digest
from tsp12.settings import Settings

#: The memory of a worker's libraries and instance, which no limit counts.
LIBRARIES_MB = 1000
_UNLIMITED_MB = 4000


@dataclass(frozen=True, kw_only=True)
class Origin:
    """One instance of a family or a suite, or one file of any number of instances."""

    key: str
    label: str
    kind: str | None = None
    family: str | None = None
    #: Those that were given, and those with the defaults.
    parameters: dict[str, Any] = field(default_factory=dict)
    all_parameters: dict[str, Any] = field(default_factory=dict)
    seed: int | None = None
    path: str | None = None
    #: What a file's instances are named for, or the id of a suite's member.
    name: str | None = None
    format: str | None = None
    ignore_weights: bool = False
    directed: bool = False
    columns: list[str] | None = None
    suite: str | None = None


@dataclass(frozen=True, kw_only=True)
class Variant:
    """A solver with its options and limits, and what it is to run on."""

    key: str
    label: str
    #: The other roles give the optimum, bounds and proofs, and have no rows of their own.
    role: Literal["solver", "reference", "lp", "bound", "proof"] = "solver"
    algorithm: str
    #: Whether it is tsp12's own, so that its bound and guarantee are proved and not just claimed.
    built_in: bool = False
    #: Whether it is a baseline, whose lower bound is that of the role `bound`.
    borrows_bound: bool = False
    command: list[str] | None = None
    build: list[str] | None = None
    #: The user's files that it is made of, relative to the working folder, each with its hash.
    sources: dict[str, str] = field(default_factory=dict)
    #: Of those files or, if it is built in, of the modules of ours that it imports.
    source_sha256: str | None = None
    format: str = "hcp"
    exit_codes: list[int] = field(default_factory=list)
    #: Those that differ from the defaults, and all of them.
    options: dict[str, Any] = field(default_factory=dict)
    all_options: dict[str, Any] = field(default_factory=dict)
    guarantee: str | None = None
    takes_digraphs: bool = False
    directed_guarantee: str | None = None
    #: Each limit may be infinite.
    seconds: float
    memory_mb: float
    #: 0 if it gets no warm-up.
    warm_up_seconds: float = 0.0
    threads: int
    seeds: list[int]
    families: list[str] | None = None
    max_n: int | None = None

    @property
    def planted(self) -> bool:
        return self.options.get("start") == "planted"


@dataclass(frozen=True)
class Plan:
    #: The config, with its defaults filled in and its lists in a standard order.
    config: dict[str, Any]
    origins: list[Origin]
    variants: list[Variant]
    #: What makes the proofs of the optima, unless they are turned off.
    prover: Variant | None
    #: A hash of the code that turns records into runs.csv.
    code: str
    #: Where the config came from, which is no part of the key.
    config_files: list[str]

    @cached_property
    def key(self) -> str:
        config = {name: value for name, value in self.config.items() if name != "report"}
        return digest({**asdict(self), "config": config, "config_files": None})

    @property
    def report(self) -> ReportRequest:
        return ReportRequest.read(self.config.get("report", {}), "report")

    @property
    def report_key(self) -> str:
        """Apart from `key`, so that an edit of `report:` calls only the last jobs again."""
        return digest(json.dumps(self.config.get("report")))

    @property
    def batches(self) -> int:
        return int(self.config["batches"])

    @property
    def reference(self) -> Variant:
        return next(each for each in self.variants if each.role == "reference")

    @property
    def threads(self) -> int:
        return max(variant.threads for variant in self.variants)

    @property
    def memory_mb(self) -> int:
        """What a solve job asks a scheduler for."""
        limits = (each.memory_mb for each in self.variants if each.role != "bound")
        return LIBRARIES_MB + int(max(_UNLIMITED_MB if mb == math.inf else mb for mb in limits))

    @property
    def folder(self) -> Path:
        return results_folder(self.config["name"])

    @property
    def jobs_folder(self) -> Path:
        """Named for the plan, so that any change calls the jobs again."""
        return self.folder / "jobs" / self.key

    @property
    def instance_records(self) -> Path:
        return self.folder / "records" / "instances"

    @property
    def run_records(self) -> Path:
        return self.folder / "records" / "runs"

    @property
    def previous_runs(self) -> Path:
        """While a run is under way, the runs.csv that it replaces."""
        return self.folder / "records" / "previous-runs.csv"

    def save(self, path: Path) -> None:
        atomic_write(path, json.dumps(asdict(self)))

    @classmethod
    def load(cls, path: Path) -> "Plan":
        saved = json.loads(path.read_bytes())
        origins = [Origin(**each) for each in saved["origins"]]
        variants = [Variant(**each) for each in saved["variants"]]
        prover = saved["prover"] and Variant(**saved["prover"])
        return cls(**saved | {"origins": origins, "variants": variants, "prover": prover})


def results_folder(name: str) -> Path:
    return Path("results", name)


def in_full(settings: Settings) -> dict[str, Any]:
    """Every value as JSON, the defaults too."""
    given = settings.model_dump(mode="json", exclude_unset=True)
    return {name: given[name] if name in given else _default(value) for name, value in settings}


def _default(value: object) -> object:
    """A user's default may be any object, and must read the same in every process."""
    match value:
        case Enum():
            return _default(value.value)
        case np.generic():
            return _default(value.item())
        case None | int() | float() | str():
            return value
        case list() | tuple():
            return list(map(_default, value))
        case set() | frozenset():
            return sorted(map(_default, value), key=repr)
        case dict():
            return {str(key): _default(each) for key, each in value.items()}
        case PurePath() | Number():
            return str(value)
    return getattr(value, "__name__", type(value).__name__)


def spelled_out(settings: dict[str, Any]) -> str:
    """As `--set` takes them: n=100 lengths=3,4 flips=false."""
    return " ".join(f"{key}={_spelled(value)}" for key, value in settings.items())


def _spelled(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_spelled, value))
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
