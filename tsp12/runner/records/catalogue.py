"""The instances of an experiment: making their files, and listing them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tsp12 import formats, suites
from tsp12.errors import CheckError, InputError
from tsp12.formats.parsing.render import render
from tsp12.instance import Instance
from tsp12.runner.planning.plan import Origin, Plan
from tsp12.runner.records import journal
from tsp12.tour import checked_tour, tour_cost


class Listed(NamedTuple):
    """An instance without its graph."""

    origin: Origin
    name: str
    n: int
    m: int
    #: A hash of the content, so that an edit to a generator reruns only what it changes.
    key: str = ""
    #: Of the graph alone.
    sha256: str | None = None
    #: Relative to the results folder.
    file: str | None = None
    optimum: int | None = None
    #: Which of the fields of `Planted` it has.
    plants: tuple[str, ...] = ()
    #: Why it has no tour, if it has none.
    refusal: str | None = None
    directed: bool = False
    #: The cost of the tour that its family handed over, which is in its origin's record.
    hidden_cost: int | None = None

    @property
    def format_version(self) -> int:
        """Of its rows and tours. A release that knows no digraphs refuses version 2."""
        return 2 if self.directed else 1


def listing(plan: Plan, origins: list[Origin] | None = None) -> list[Listed]:
    stored = journal.read(plan.instance_records)
    return [
        Listed(origin, **each)
        for origin in (plan.origins if origins is None else origins)
        for each in stored[origin.key].record["instances"]
    ]


def foreseen(plan: Plan) -> tuple[list[Listed], list[Listed]]:
    """Without writing anything: the instances that are known, and stand-ins for those unmade.

    A stand-in is small and has something planted, so that every solver that may take it does.
    """
    stored = journal.read(plan.instance_records)
    known, unmade = [], []
    for origin in plan.origins:
        if origin.key in stored:
            known += [Listed(origin, **each) for each in stored[origin.key].record["instances"]]
        elif origin.path:
            known += [Listed(origin, **_described(each)) for each in read_file(origin)]
        else:
            unmade.append(Listed(origin, "", 3, 0, plants=("tour",)))
    return known, unmade


def lacking(plan: Plan, origins: list[Origin]) -> list[Origin]:
    """Those whose instances have not been made, or whose files are gone or damaged."""
    stored = journal.read(plan.instance_records)

    def complete(record: journal.Record) -> bool:
        return all(_is_whole(plan, each) for each in record["instances"] if "file" in each)

    return [
        each for each in origins if each.key not in stored or not complete(stored[each.key].record)
    ]


def _is_whole(plan: Plan, listed: journal.Record) -> bool:
    try:
        return bool(
            _described(formats.read(plan.folder / listed["file"], "json"))["key"] == listed["key"]
        )
    except InputError:
        return False


def store(instances: Iterable[Instance | formats.TooSmall], folder: Path) -> journal.Record:
    """Write the files of an origin's instances, and return its record.

    A family makes one instance. Its hidden tour is in no file that a solver is given.
    """
    record: journal.Record = {"instances": []}
    for instance in instances:
        record["instances"].append(fields := _described(instance))
        if not isinstance(instance, Instance):
            continue
        (folder / "instances").mkdir(parents=True, exist_ok=True)
        formats.write(instance, folder / fields["file"])
        fields["sha256"] = _graph_sha256(instance)
        if instance.optimal_tour is not None:
            try:
                tour = checked_tour(instance.n, instance.optimal_tour)
            except CheckError as fault:
                raise CheckError(f"{instance.name}: optimal_tour: {fault}") from None
            fields["hidden_cost"] = tour_cost(instance.graph, tour)
            record["tour"] = " ".join(map(str, tour.tolist()))
    return record


def _graph_sha256(instance: Instance) -> str:
    """`certificate.digest`, without making a list of the edges."""
    first = b"%d%b\n" % (instance.n, b" directed" * instance.directed)
    pairs = instance.arcs() if instance.directed else instance.edges()
    return sha256(first + render(b"%d %d\n", pairs)).hexdigest()


def _described(instance: Instance | formats.TooSmall) -> journal.Record:
    sizes = {"name": instance.name, "n": instance.n, "m": instance.m}
    if not isinstance(instance, Instance):
        return {**sizes, "refusal": instance.message}
    plants = {name: part for name, part in vars(instance.planted).items() if part is not None}
    content = sha256(ascii([instance.name, instance.optimum, list(plants)]).encode())
    sizes["directed"] = instance.directed
    graph = [np.array(instance.n), instance.arcs()] if instance.directed else instance.graph
    for array in [*graph, *plants.values()]:
        content.update(b"%d:" % array.size + array.astype("<i4").tobytes())
    key = content.hexdigest()[:20]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", instance.name).strip("-")[:80]
    file = f"instances/{stem}-{key[:10]}.json"
    return {**sizes, "key": key, "file": file, "optimum": instance.optimum, "plants": list(plants)}


def suite_files(plan: Plan, origins: list[Origin]) -> dict[str, Path]:
    """The checked file of each origin that is a suite's, by its key. This may download."""
    members = {origin.key: _member(origin) for origin in origins if origin.suite}
    if not members:
        return {}
    paths = suites.fetch(list(members.values()), plan.config.get("suite_source"))
    return dict(zip(members, paths, strict=True))


def read_member(origin: Origin, path: Path) -> Instance:
    member = _member(origin)
    return replace(formats.read(path), name=member.id, optimum=member.optimum)


def _member(origin: Origin) -> suites.Member:
    return next(each for each in suites.SUITES[str(origin.suite)].members if each.id == origin.name)


def read_file(origin: Origin) -> Iterator[Instance | formats.TooSmall]:
    """The graphs of a list are numbered from 1: snarks/all.g6#1."""
    assert origin.path is not None
    found = formats.read_all(
        origin.path,
        origin.format,
        ignore_weights=origin.ignore_weights,
        directed=origin.directed,
        columns=origin.columns,
    )
    first, second = next(found, None), next(found, None)
    if first is None:
        raise InputError(f"{origin.path}: the file holds no instance")
    if second is None:
        yield _renamed(first, str(origin.name))
        return
    for number, each in enumerate(chain([first, second], found), 1):
        yield _renamed(each, f"{origin.name}#{number}")


def _renamed(found: Instance | formats.TooSmall, name: str) -> Instance | formats.TooSmall:
    return replace(found, name=name) if isinstance(found, Instance) else found._replace(name=name)
