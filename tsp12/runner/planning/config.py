"""The keys of an experiment's config. docs/experiments.md describes each."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    model_validator,
)

from tsp12.analysis.request import ReportRequest
from tsp12.errors import InputError
from tsp12.result import ratio_text
from tsp12.runner.planning.yaml_file import Scalar, read_override, read_yaml
from tsp12.settings import Section, listed

MAX_SEEDS = 1_000_000


def _as_typed(value: object) -> object:
    return value.text if isinstance(value, Scalar) else value


def _all_as_typed(value: object) -> object:
    if isinstance(value, list):
        return list(map(_all_as_typed, value))
    if isinstance(value, dict):
        return {key: _all_as_typed(each) for key, each in value.items()}
    return _as_typed(value)


def _as_meant(value: object) -> object:
    if isinstance(value, list):
        return list(map(_as_meant, value))
    if isinstance(value, dict):
        return {key: _as_meant(each) for key, each in value.items()}
    return value.value if isinstance(value, Scalar) else value


def _setting(value: object, info: ValidationInfo) -> object:
    """An option or a parameter. A command's becomes an argument, so 1.10 must not turn into 1.1."""
    if info.data and info.data.get("command"):
        if value is None:
            raise ValueError("a command's option needs a value; put quotes around it")
        if isinstance(value, Scalar) and not value.is_plain_number:
            return value.text
    return _as_meant(value)


def _not_boolean(value: object) -> object:
    if isinstance(value := _as_meant(value), bool):
        raise ValueError(f"expected a number, not {str(value).lower()}")
    return value


def _no_limit(value: object) -> object:
    return None if isinstance(value, str) and value.lower() in ("null", "none", "~") else value


def counted_seeds(value: object) -> object:
    """A count stands for the seeds 0, 1, 2 and so on."""
    if isinstance(value, list):
        return value
    count = re.fullmatch(r"(\d{1,9})(\.0*)?", str(_as_meant(value)))
    if not count or not 1 <= int(count[1]) <= MAX_SEEDS:
        raise ValueError(f"expected a count from 1 to {MAX_SEEDS:,} or a list, not {value!r}")
    return list(range(int(count[1])))


def split_words(value: object) -> object:
    """A command as one line of text. No shell reads it, so a shell's operators are refused."""
    if not isinstance(value, str):
        return value
    if operators := {"&&", "||", "|", ";", ">", "<"}.intersection(words := shlex.split(value)):
        raise ValueError(f"{min(operators)!r} needs a shell; write [sh, -c, '...']")
    return words


def _distinct(seeds: list[int]) -> list[int]:
    if len(set(seeds)) < len(seeds):
        raise ValueError("a seed is listed twice")
    return sorted(seeds)


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
        raise ValueError(f"{name!r} cannot name a folder: use letters, digits and . _ + -")
    if name.lower() == "reference":
        raise ValueError("'reference' is kept for the committed results; give another name")
    return name


def _ratio(text: str) -> str:
    if not re.fullmatch(r"\d+(\.\d+|/[1-9]\d*)?", text) or (ratio := Fraction(text)) < 1:
        raise ValueError(f"expected a ratio of at least 1, such as 7/6, not {text!r}")
    return ratio_text(ratio)


Number = BeforeValidator(_not_boolean)
OneOrMore = BeforeValidator(listed)
OrNone = BeforeValidator(_no_limit)
Count = Annotated[int, Field(ge=1), Number]
Size = Annotated[int, Field(ge=0), Number]
ExitCode = Annotated[int, Field(ge=0, le=255), Number]
Seconds = Annotated[float, Field(gt=0, le=1e8), Number]
AsTyped = BeforeValidator(_as_typed)
Text = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$"), AsTyped]
Arguments = Annotated[list[Annotated[str, AsTyped]], Field(min_length=1)]
Switch = Annotated[bool, BeforeValidator(_as_meant)]
Setting = Annotated[Any, BeforeValidator(_setting)]
Seeds = Annotated[
    list[Size], Field(min_length=1), BeforeValidator(counted_seeds), AfterValidator(_distinct)
]
Grid = dict[str, Annotated[list[Setting], Field(min_length=1), OneOrMore]]


class Limits(Section):
    """None is no limit."""

    nullable = ("seconds", "memory_mb", "warm_up_seconds")

    seconds: Annotated[Seconds | None, OrNone] = 60.0
    memory_mb: Annotated[Count | None, OrNone] = 4000
    threads: Count = 1
    warm_up_seconds: Annotated[Annotated[float, Field(ge=0), Number] | None, OrNone] = 120.0


class Reference(Section):
    #: None is the same as `limits.seconds`.
    seconds: Annotated[Seconds | None, OrNone] = None
    max_n: Size | None = None
    lp_max_n: Size = 1000
    proofs: Switch = True
    #: None is a multiple of `seconds`.
    proof_seconds: Annotated[Seconds | None, OrNone] = None


class _InstanceEntry(Section):
    label: Text | None = None
    kind: Literal["random", "adversarial"] | None = None


class FamilyEntry(_InstanceEntry):
    shorthand = "family"

    family: Text
    parameters: Grid = Field(default_factory=dict)
    seeds: Seeds | None = None


class FileEntry(_InstanceEntry):
    shorthand = "glob"

    glob: Text
    format: Text | None = None
    ignore_weights: Switch = False
    directed: Switch = False
    columns: Annotated[list[Text], OneOrMore] = Field(default_factory=list)


class SuiteEntry(_InstanceEntry):
    shorthand = "suite"

    suite: Text
    pattern: Annotated[list[Text], Field(min_length=1), OneOrMore] = Field(default=["*"])
    local_only: Switch = False


class SolverEntry(Section):
    shorthand = "solver"

    label: Text | None = None
    solver: Text | None = None
    command: Arguments | None = None
    build: Annotated[Arguments, BeforeValidator(split_words)] | None = None
    sources: Annotated[list[Text], Field(min_length=1), OneOrMore] | None = None
    format: Text | None = None
    exit_codes: Annotated[list[ExitCode], Field(min_length=1), OneOrMore] | None = None
    guarantee: Annotated[str, AsTyped, AfterValidator(_ratio)] | None = None
    takes_digraphs: Switch = False
    options: dict[str, Setting] = Field(default_factory=dict)
    #: Options of which each value is tried. In `options`, a list is one value.
    grid: Grid = Field(default_factory=dict)
    seeds: Seeds | None = None
    limits: Limits = Field(default_factory=Limits)
    families: Annotated[list[Text], Field(min_length=1), OneOrMore] | None = None
    max_n: Size | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.solver is None) == (self.command is None):
            raise ValueError("give either 'solver' or 'command'")
        if self.command and not self.label:
            raise ValueError("a command needs a 'label'")
        for key in ("build", "format", "exit_codes"):
            if getattr(self, key) and not self.command:
                raise ValueError(f"{key!r} goes with 'command'")
        if both := self.options.keys() & self.grid.keys():
            raise ValueError(f"{min(both)!r} is in both 'options' and 'grid'")
        return self


VERSION = 1


class Config(Section):
    version: Count = VERSION
    name: Annotated[str, AsTyped, AfterValidator(_folder_name)]
    families: Annotated[list[FamilyEntry], OneOrMore] = Field(default_factory=list)
    files: Annotated[list[FileEntry], OneOrMore] = Field(default_factory=list)
    suites: Annotated[list[SuiteEntry], OneOrMore] = Field(default_factory=list)
    suite_source: Text | None = None
    solvers: Annotated[list[SolverEntry], Field(min_length=1), OneOrMore]
    instance_seeds: Seeds = Field(default=[0])
    solver_seeds: Seeds = Field(default=[0])
    limits: Limits = Field(default_factory=Limits)
    reference: Reference = Field(default_factory=Reference)
    batches: Annotated[int, Field(ge=1, le=10_000), Number] = 8
    report: Annotated[ReportRequest, BeforeValidator(_all_as_typed)] = Field(
        default_factory=ReportRequest
    )

    @model_validator(mode="after")
    def _has_instances(self) -> Self:
        if not (self.families or self.files or self.suites):
            raise ValueError("there are no instances: give 'families', 'files' or 'suites'")
        return self


def read_config(paths: Sequence[Path], overrides: Mapping[str, Any], where: str) -> Config:
    """Later files override earlier ones, and `overrides` has the last word."""
    stem = re.sub(r"[^\w.+-]+", "-", paths[-1].stem if paths else "config").strip(".+-")
    values: dict[str, Any] = reduce(_merged, [*map(read_yaml, paths), overrides], {})
    if values.get("name") is None:
        values["name"] = "default" if stem == "config" else stem
    _require_version(values, where)
    return Config.read(values, where)


def read_report(path: Path) -> ReportRequest:
    """The `report:` of a config, which need hold nothing else."""
    values = read_yaml(path)
    _require_version(values, str(path))
    if "report" not in values:
        raise InputError(f"{path}: it has no key 'report'")
    return _Report.read({"report": _all_as_typed(values["report"])}, str(path)).report


class _Report(Section):
    report: ReportRequest = Field(default_factory=ReportRequest)


class Solvers(Section):
    """The keys of a config that say what its solvers are."""

    solvers: Annotated[list[SolverEntry], OneOrMore] = Field(default_factory=list)
    solver_seeds: Seeds = Field(default=[0])
    limits: Limits = Field(default_factory=Limits)


def read_solvers(path: Path) -> Solvers:
    """The config need hold nothing else."""
    values, where = read_yaml(path), os.path.relpath(path)
    _require_version(values, where)
    return Solvers.read({key: values.get(key) for key in Solvers.model_fields}, where)


def _require_version(values: Mapping[str, Any], where: str) -> None:
    """First, since a later version's keys would be taken for mistakes."""
    if str(version := values.get("version", VERSION)) != str(VERSION):
        raise InputError(f"{where}: version: this tsp12 reads version {VERSION}, not {version!r}")


def read_overrides(entries: Iterable[str]) -> dict[str, Any]:
    """The arguments of --config, which Snakemake's own reading would change: 007 into 7."""
    return reduce(_merged, map(read_override, entries), {})


def _merged(base: Mapping[str, Any], layer: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in layer.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both else value
    return merged
