"""What a config's `report:` may ask for. docs/exhibits.md describes each key.

It needs no pandas, since a request is checked against the plan before any job starts.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tsp12.analysis.names import labels_named
from tsp12.errors import InputError, place, unknown
from tsp12.settings import Section, listed

#: What is measured of a solver, of a solver beside its baseline, and of the graphs alone.
SOLVER_VALUES = ("ratio", "worst_ratio", "time", "optimal")
PAIRED_VALUES = ("difference", "slowdown")
GRAPH_VALUES = ("optimum_per_vertex", "hamiltonian")
COUNT, OPTION = "count_", "option_"

#: The axes that every experiment has. Its parameters and options are axes too.
SOLVER_AXES = ("solver", "algorithm", "options", "start")
INSTANCE_AXES = ("family", "kind", "instance", "instance_seed", "seed", "directed", "n", "m")
FEATURES = (
    *("mean_degree", "min_degree", "max_degree", "above_threshold", "leaves", "components"),
    *("cut_vertices", "bridges", "triangles", "digons"),
)

#: The stems of the report's own files, less a `directed-` before or a `-bound` after.
OWN_NAMES = {
    "tables": (
        *("leaders", "leaders-by-family", "baseline", "baseline-by-family", "losses", "headline"),
        *("findings", "findings-by-kind", "fhcp", "rings", "worst-cases", "given-up", "stars"),
        *("integrality-gap", "cover-gaps", "repairs", "ratio-by-family", "ratio-by-size"),
        *("time-by-size", "exponents", "head-to-head", "head-to-head-by-family", "outcomes"),
        *("unfinished", "optima", "unchecked", "copies"),
    ),
    "figures": (
        *("leaders", "losses", "headline", "fhcp-cactus", "rings", "ratio-distribution"),
        *("ratio-by-n", "ratio-by-density", "quality-by-time", "time-by-n", "exponents"),
        *("time-by-stage", "cost-profile", "time-profile", "cactus", "head-to-head"),
    ),
}
#: Starts the names of the directed files, where an experiment holds both problems.
DIRECTED = "directed-"


def is_of_solver(axis: str) -> bool:
    return axis in SOLVER_AXES or axis.startswith(OPTION)


def parameter_axis(name: str) -> str:
    """`n` is the size that an instance has, so the size that was asked for is `parameter_n`."""
    return f"parameter_{name}" if name in INSTANCE_AXES or is_of_solver(name) else name


def feature_axis(name: str, taken: Collection[str]) -> str:
    return f"feature_{name}" if name in taken else name


def _value(name: str) -> str:
    known = [*SOLVER_VALUES, *PAIRED_VALUES, *GRAPH_VALUES]
    if name not in known and not re.fullmatch(f"{COUNT}.+", name):
        raise ValueError(unknown("value", name, [*known, f"{COUNT}NAME"]))
    return name


def _as_text(value: object) -> object:
    """Python may give a label or a setting as a number, or as a truth value."""
    return str(value) if isinstance(value, int | float) or hasattr(value, "item") else value


Name = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
Names = Annotated[list[Name], BeforeValidator(listed)]
ValueName = Annotated[Name, AfterValidator(_value)]
Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]


class Range(Section):
    min: float | None = None
    max: float | None = None

    def holds(self, number: float) -> bool:
        return (self.min is None or self.min <= number) and (self.max is None or number <= self.max)


def as_condition(value: object) -> object:
    return Range.model_validate(value) if isinstance(value, dict) else listed(value)


Condition = Annotated[list[Name] | Range, BeforeValidator(as_condition)]


def meets(setting: object, condition: list[str] | Range) -> bool:
    """Whether a parameter, option or feature is one that a filter asks for."""
    if isinstance(condition, Range):
        is_number = isinstance(setting, int | float) and not isinstance(setting, bool)
        return is_number and condition.holds(setting)  # type: ignore[arg-type]
    return any(_is_spelled(setting, wanted) for wanted in condition)


def _is_spelled(setting: object, wanted: str) -> bool:
    if isinstance(setting, bool):
        return wanted.lower() in (("true", "yes", "on") if setting else ("false", "no", "off"))
    if isinstance(setting, int | float):
        try:
            return setting == (int(wanted) if wanted.isdecimal() else float(wanted))
        except ValueError:
            return False
    return wanted == (",".join(map(str, setting)) if isinstance(setting, list) else str(setting))


class ExhibitRequest(Section):
    """The keys that a table and a figure share."""

    solvers: Names = Field(default_factory=list)
    where: dict[str, Condition] = Field(default_factory=dict)
    panels: Name | None = None
    basis: Literal["optimum", "bound"] = "optimum"
    title: Name | None = None
    caption: Name | None = None

    @property
    def values(self) -> list[str]:
        raise NotImplementedError

    @property
    def axes(self) -> list[str]:
        raise NotImplementedError

    @property
    def of_graphs(self) -> bool:
        return self.values[0] in GRAPH_VALUES

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        for names in (self.axes, self.values):
            if twice := {name for name in names if names.count(name) > 1}:
                raise ValueError(f"{min(twice)!r} is used twice")
        if len({value in GRAPH_VALUES for value in self.values}) > 1:
            raise ValueError(f"{' and '.join(GRAPH_VALUES)} go in a table of their own")
        if self.of_graphs and any(map(is_of_solver, self.axes)):
            raise ValueError(f"{self.values[0]!r} describes the graphs, so no solver is an axis")
        return self


class TableRequest(ExhibitRequest):
    value: Annotated[list[ValueName], Field(min_length=1), BeforeValidator(listed)] = ["ratio"]  # noqa: RUF012
    rows: Names = Field(default_factory=list)
    columns: Names = Field(default_factory=list)
    digits: Annotated[int, Field(ge=0, le=9)] | None = None
    #: None is whichever is better.
    bold: Literal["lowest", "highest", "none"] | None = None

    @property
    def values(self) -> list[str]:
        return self.value

    @property
    def axes(self) -> list[str]:
        return [*filter(None, [self.panels]), *self.rows, *self.columns]


class FigureRequest(ExhibitRequest):
    value: ValueName = "ratio"
    x: Name | None = None
    scatter: Annotated[list[Name], Field(min_length=2, max_length=2)] | None = None
    #: In inches. None depends on the number of panels.
    width: Annotated[float, Field(ge=3, le=9)] | None = None

    @property
    def values(self) -> list[str]:
        return [self.value]

    @property
    def axes(self) -> list[str]:
        return [*filter(None, [self.panels, self.x])]

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.x is None) == (self.scatter is None):
            raise ValueError("give either 'x' or 'scatter'")
        if self.scatter and self.value in (*PAIRED_VALUES, *GRAPH_VALUES, "optimal"):
            raise ValueError(f"a scatter plot shows ratios, times or counts, not {self.value!r}")
        if self.scatter and (self.solvers or any(map(is_of_solver, self.axes))):
            raise ValueError("a scatter plot takes its solvers from 'scatter' alone")
        return self


class ReportRequest(Section):
    #: One label for all solvers, or a label for each name or pattern.
    baseline: Name | dict[Name, Name] | None = None
    solvers: Names = Field(default_factory=list)
    colours: dict[Name, Colour] = Field(default_factory=dict)
    tables: dict[str, TableRequest] = Field(default_factory=dict)
    figures: dict[str, FigureRequest] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_files(self) -> Self:
        for folder, names in (("tables", self.tables), ("figures", self.figures)):
            stems = [name.lower() for name in names]  # Some file systems ignore case.
            for name, stem in zip(names, stems, strict=True):
                if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_+-]{0,79}", name):
                    raise ValueError(f"{name!r} cannot name a file: use letters, digits and _ + -")
                own = stem.startswith(DIRECTED) or stem.removesuffix("-bound") in OWN_NAMES[folder]
                if own or stems.count(stem) > 1:
                    raise ValueError(f"the name {name!r} is taken in {folder}/; choose another")
        return self

    def exhibits(self) -> Iterator[tuple[str, str, TableRequest | FigureRequest]]:
        """The folder, the name and the request of each."""
        yield from (("tables", *each) for each in self.tables.items())
        yield from (("figures", *each) for each in self.figures.items())

    def baselines(self, starts: Mapping[str, str]) -> dict[str, str]:
        """The baseline of each label that has one. `starts` has every label, with its start."""
        pairs: dict[str, str] = {}
        given = {"*": self.baseline} if isinstance(self.baseline, str) else self.baseline or {}
        for name, baseline in given.items():
            first, *others = labels_named(baseline, starts)
            if others:
                raise InputError(f"{baseline!r} is several solvers; name one, such as {first!r}")
            labels = starts if name == "*" else labels_named(name, starts)
            alike = [label for label in labels if starts[label] == starts[first]]
            if not alike:
                raise InputError(f"{name!r} and {first!r} differ in whether their start is planted")
            pairs = dict.fromkeys(set(alike) - {first}, first) | pairs  # The first match counts.
        return pairs

    def check_solvers(self, starts: Mapping[str, str]) -> None:
        with place("baseline"):
            self.baselines(starts)
        with place("solvers"):
            chosen(self.solvers, starts)
        with place("colours"):
            chosen(list(self.colours), starts)

    def check_exhibit(
        self,
        wanted: ExhibitRequest,
        labels: Collection[str],
        axes: Mapping[str, Collection[object]],
    ) -> None:
        """Raise an InputError unless an experiment with these labels and axes can serve `wanted`.

        `axes` has the settings that occur along each axis, or none if they are not yet known.
        """
        chosen(wanted.solvers, labels)
        if isinstance(wanted, FigureRequest) and wanted.scatter:
            pairs_of(wanted.scatter, labels)
        if not self.baseline and (paired := set(wanted.values) & set(PAIRED_VALUES)):
            raise InputError(f"the value {min(paired)!r} needs a baseline")
        for axis in [*wanted.axes, *wanted.where]:
            if axis not in axes:
                raise InputError(unknown("axis", axis, axes))
        for axis, condition in wanted.where.items():
            for part in [condition] if isinstance(condition, Range) else [[x] for x in condition]:
                if axes[axis] and not any(meets(each, part) for each in axes[axis]):
                    raise InputError(f"where: {_unmet(axis, part, axes[axis])}")


def _unmet(axis: str, condition: list[str] | Range, settings: Collection[object]) -> str:
    if isinstance(condition, Range):
        return f"no run has {axis} in that range"
    return unknown(axis, condition[0], sorted(map(str, settings))[:30])


def chosen(names: list[str], labels: Collection[str]) -> list[str]:
    """The labels that `names` stand for, in that order."""
    return list(dict.fromkeys(label for name in names for label in labels_named(name, labels)))


def pairs_of(scatter: list[str], labels: Collection[str]) -> list[tuple[str, str]]:
    """A pair for each panel. One of the two names may stand for several labels."""
    first, second = (labels_named(name, labels) for name in scatter)
    if len(first) > 1 and len(second) > 1:
        raise InputError(f"scatter: both names are several solvers; name one, such as {first[0]!r}")
    if not (pairs := [(x, y) for x in first for y in second if x != y]):
        raise InputError("scatter: name two different solvers")
    return pairs
