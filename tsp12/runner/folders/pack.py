"""Packing experiments as an artifact: all that someone else needs to check them and run them again.

The folder artifact/ has the README and the two scripts that go with it.
"""

import json
import os
import platform
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import chdir
from copy import deepcopy
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path, PurePosixPath

import jinja2

from tsp12.analysis.results import runs_file
from tsp12.analysis.stored_request import read_request
from tsp12.errors import InputError, place
from tsp12.runner.fingerprint import dependencies, package_folders, users_files
from tsp12.runner.folders import software
from tsp12.runner.planning.config import read_config
from tsp12.runner.planning.plan import Plan
from tsp12.runner.planning.planner import make_plan
from tsp12.runner.planning.yaml_file import yaml_text
from tsp12.runner.records import catalogue
from tsp12.runner.records.journal import Record
from tsp12.runner.solving import plugins
from tsp12.runner.solving.command import anchored
from tsp12.suites import select

MANIFEST_VERSION = 1
#: The records are left out, or running again would repeat nothing.
_RESULTS = ("*.csv", "*.json", "*.jsonl", "*.html", "config.yaml", "tables/*", "figures/*")
_CHECKER = ("__init__.py", "errors.py", "files.py", "audit/*.py", "certificate/*.py")

#: A file's content, or where to find it, by its name in the archive.
Members = dict[str, Path | bytes]


@dataclass
class _Needs:
    """What the experiments need besides tsp12."""

    files: set[Path] = field(default_factory=set)
    #: The user's modules that Python found elsewhere, by where an import looks for them.
    modules: dict[Path, Path] = field(default_factory=dict)
    #: Installed ones, by the names that they are imported by.
    libraries: set[str] = field(default_factory=set)
    programs: set[str] = field(default_factory=set)


def pack(folders: Sequence[Path], output: Path) -> list[str]:
    """Write the zip file `output`. Returns what its user should know."""
    folders, output = [runs_file(each).parent.absolute() for each in folders], output.absolute()
    homes = {Path(os.path.normpath(each)).parent.parent.resolve() for each in folders}
    if len(homes) > 1:
        raise InputError("these experiments were run from different folders; pack them apart")
    with chdir(home := homes.pop()):
        plans = [_plan_of(each) for each in dict.fromkeys(folders)]
        needs = _Needs()
        for plan in plans:
            _gather(plan, needs)
        # Files above the working folder keep their places, so it may lie deeper in the artifact.
        top = Path(os.path.commonpath([home, *needs.files]))
        work = PurePosixPath("experiment", home.relative_to(top))
        members: Members = {f"experiment/{x.relative_to(top)}": x for x in needs.files}
        members |= {str(work / name): path for name, path in needs.modules.items()}
        for plan in plans:
            # `tsp12 report --configfile` may have made other tables than the config names.
            shown = read_request(plan.folder).model_dump(mode="json", exclude_defaults=True)
            config = _portable(plan.config | {"report": shown, "suites": list(_suites_run(plan))})
            members[str(work / _config_name(plan))] = yaml_text(config).encode()
            members |= _published(plan)
        members |= software.members(needs.libraries)
        members |= _guides(plans, work, members, needs)
        _write(output, members)
        return list(_remarks(plans, needs))


def _plan_of(folder: Path) -> Plan:
    """What is packed must be what ran, so nothing may have been edited since."""
    if not (path := folder / "config.yaml").is_file():
        raise InputError(f"{folder} has no config.yaml; of a merged folder, pack the parts")
    where = os.path.relpath(path)
    plan = make_plan(read_config([path], {}, where), where)
    if plan.folder.resolve() != folder.resolve():
        raise InputError(f"{folder}: pack it where it was run, as {plan.folder}")
    if not (plan.jobs_folder / "analyse.done").exists():
        raise InputError(
            f"{plan.folder} is unfinished, or a source, an instance file or tsp12 has changed "
            f"since; first run: tsp12 run --configfile {where}"
        )
    return plan


def _gather(plan: Plan, needs: _Needs) -> None:
    needs.files |= {Path(os.path.abspath(x.path)) for x in plan.origins if x.path}  # noqa: PTH100
    for name in {each.family for each in plan.origins if each.family}:
        with place(f"family {name}"):
            location = plugins.locate_family(name)
            if location.is_file and Path(location.module).is_absolute():
                raise InputError("its path is in each instance's name, so it must be relative")
            _gather_code(*location.roots, needs)
    for variant in (each for each in plan.variants if each.role == "solver"):
        sources = [Path(os.path.abspath(name)) for name in variant.sources]  # noqa: PTH100
        if not variant.command:
            _gather_code(*plugins.locate_solver(variant.algorithm).roots, needs)
            sources = [path for path in sources if path.suffix != ".py"]
        tools = [words[0] for words in (variant.command, variant.build) if words]
        foreign = [x for x in tools if x != "{python}" and not _is_users(anchored([x])[0])]
        needs.programs.update(foreign)
        own = [path for path in sources if not _is_one_of(path, foreign)]
        _gather_code([], own, needs)


def _is_users(program: str) -> bool:
    """A program that is found by its name, or that lies elsewhere, is the machine's."""
    path = Path(program)
    return os.sep in program and (not path.is_absolute() or path.is_relative_to(Path.cwd()))


def _is_one_of(path: Path, programs: list[str]) -> bool:
    return not path.is_relative_to(Path.cwd()) and path.name in {Path(x).name for x in programs}


def _gather_code(modules: list[str], named: list[Path], needs: _Needs) -> None:
    needs.libraries |= dependencies(modules, named)[1]
    near = [Path.cwd(), *(path.parent for path in named)]
    for path in users_files(modules, named):
        package = software.import_path(path)
        if path in named or not package:
            needs.files.add(path)
        elif software.is_installed(top := package.parts[0].removesuffix(".py"), path):
            needs.libraries.add(top)
        elif any(path == folder / package for folder in near):
            needs.files.add(path)
        else:
            needs.modules[package] = path


def _config_name(plan: Plan) -> str:
    return "config.yaml" if (name := plan.config["name"]) == "default" else f"{name}.config.yaml"


def _suites_run(plan: Plan) -> Iterator[Record]:
    """`local_only` would take other graphs on another machine, so name those that it took here."""
    taken = {each.name for each in plan.origins if each.suite}
    for entry in plan.config["suites"]:
        members = select(entry["suite"], ",".join(entry["pattern"]))
        if not entry["local_only"]:
            yield entry
        elif names := [each.name for each in members if each.id in taken]:
            yield entry | {"pattern": names, "local_only": False}


def _portable(config: Record) -> Record:
    """With no absolute path. A label that was such a path stays, so that the rows still match."""

    def relative(text: str) -> str:
        path = os.path.expanduser(text)  # noqa: PTH111 (it may be a pattern)
        return os.path.relpath(path) if Path(path).is_absolute() else text

    config = deepcopy(config)
    config.pop("suite_source", None)
    for entry in config["files"]:
        entry["glob"] = relative(entry["glob"])
    for entry in config["solvers"]:
        if Path(name := entry.get("solver", "")).is_absolute():
            if "label" not in entry and entry["options"]:
                raise InputError(f"solver {name}: give it a label, or a relative path")
            entry |= {"label": entry.get("label", name), "solver": relative(name)}
        if "sources" in entry:
            entry["sources"] = list(map(relative, entry["sources"]))
        for key in {"command", "build"} & entry.keys():
            program, *arguments = entry[key]
            if Path(program).is_absolute() and _is_users(program):
                program = f"./{relative(program)}"
            is_file = os.path.isfile
            entry[key] = [program, *(relative(x) if is_file(x) else x for x in arguments)]
    return config


def _published(plan: Plan) -> Members:
    """Of a public suite, only our own tours and proofs."""
    found = {path for pattern in _RESULTS for path in plan.folder.glob(pattern)}
    for each in catalogue.listing(plan):
        if each.file:
            found |= {plan.folder / "proofs" / f"{Path(each.file).name}.gz"}
            found |= set() if each.origin.suite else {plan.folder / each.file}
    return {
        f"published/{plan.config['name']}/{path.relative_to(plan.folder)}": path.absolute()
        for path in found
        if path.is_file() and not path.name.startswith(".")
    }


def _guides(plans: list[Plan], work: PurePosixPath, members: Members, needs: _Needs) -> Members:
    """The README, the two scripts, and what those need."""
    experiments = [
        {
            "name": plan.config["name"],
            "config": _config_name(plan),
            "suites": sorted({each.suite for each in plan.origins if each.suite}),
            "left_out": [x.file for x in catalogue.listing(plan) if x.origin.suite and x.file],
        }
        for plan in plans
    ]
    manifest = {
        "format_version": MANIFEST_VERSION,
        "folder": str(work),
        "experiments": experiments,
        "executables": [
            x for x, y in members.items() if isinstance(y, Path) and os.access(y, os.X_OK)
        ],
    }
    shipped, package = files(__package__) / "artifact", package_folders()["tsp12"]
    template = jinja2.Template((shipped / "README.md.jinja").read_text("utf-8"), trim_blocks=True)
    python, programs = platform.python_version(), sorted(needs.programs)
    checker = (path for pattern in _CHECKER for path in package.glob(pattern))
    return {
        "artifact.json": json.dumps(manifest, indent=2).encode(),
        "README.md": template.render(manifest, python=python, programs=programs).encode(),
        **{name: (shipped / name).read_bytes() for name in ("check.py", "reproduce.py")},
        **{f"checker/tsp12/{path.relative_to(package)}": path for path in checker},
    }


def _write(output: Path, members: Members) -> None:
    """All in one folder, named as the archive is."""
    with tempfile.TemporaryDirectory(dir=output.parent, prefix=".packing-") as scratch:
        draft = Path(scratch, output.name)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, content in sorted(members.items()):
                if isinstance(content, Path):
                    archive.write(content, f"{output.stem}/{name}")
                else:
                    archive.writestr(software.zip_entry(f"{output.stem}/{name}"), content)
        draft.replace(output)


def _remarks(plans: list[Plan], needs: _Needs) -> Iterator[str]:
    if suites := sorted({each.suite for plan in plans for each in plan.origins if each.suite}):
        yield f"The graphs of {', '.join(suites)} are left out. The README says how to get them."
    if needs.programs:
        yield f"It needs these programs, which are not in it: {', '.join(sorted(needs.programs))}."
