"""Any program as a solver: it reads an instance file, and writes or prints a tour."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import (
    AbstractContextManager,
    chdir,
    closing,
    contextmanager,
    nullcontext,
    redirect_stdout,
    suppress,
)
from dataclasses import dataclass
from pathlib import Path

from tsp12 import formats
from tsp12.clock import off_the_clock
from tsp12.errors import InputError, unknown
from tsp12.instance import Instance
from tsp12.runner import processes
from tsp12.runner.solving.answers import Outlet, PrintedTour, ProgramError, WrittenTour, reported
from tsp12.solvers.base import Options, Run, Solution

#: The formats that a program can ask for, and the suffix of each. These three hold digraphs too.
DIRECTED_SUFFIXES = {"atsp": ".atsp", "digraph6": ".d6", "json": ".json"}
SUFFIXES = {"hcp": ".hcp", "tsp": ".tsp", "graph6": ".g6", **DIRECTED_SUFFIXES}
PLACEHOLDERS = ("instance", "tour", "seed", "seconds", "threads", "python", "root")
#: A placeholder too, unless the program has an option of this name.
_DETAILS = "details"

_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}|\{(\w+)\}")
#: What {seconds} is when there is no limit, since few programs can read "inf".
_ENDLESS_SECONDS = 1e8


def check_command(
    template: Sequence[str],
    file_format: str,
    options: Collection[str],
    takes_digraphs: bool = False,
) -> None:
    """Refuse a command that makes no sense. Each option is one more placeholder."""
    if file_format not in SUFFIXES:
        raise InputError(unknown("format", file_format, SUFFIXES))
    if takes_digraphs and file_format not in DIRECTED_SUFFIXES:
        choices = ", ".join(DIRECTED_SUFFIXES)
        raise InputError(
            f"the format {file_format!r} cannot hold a digraph; choose from: {choices}"
        )
    used, known = _placeholders(template), [*PLACEHOLDERS, _DETAILS, *options]
    if strangers := used.difference(known):
        raise InputError(unknown("placeholder", min(strangers), known))
    for name in options:
        if name in PLACEHOLDERS:
            raise InputError(f"option {name!r} has the name of a built-in placeholder")
        if name not in used:
            raise InputError(f"option {name!r} is never used: write {{{name}}} in the command")
    if not used & {"instance", "tour"}:
        raise InputError("the command must say where the instance goes, with {instance}")


def files_named(template: Sequence[str]) -> list[Path]:
    """The program and each file among its arguments: an edit to one calls for new runs."""
    program, *arguments = anchored(template)
    if shutil.which(_filled(program, {})) is None:
        raise InputError(f"no such program, or it is not executable: {template[0]!r}")
    paths = [each for each in arguments if _is_file(each)]
    if template[0] != "{python}":
        paths.append(shutil.which(program) or program)
    return [Path(each) for each in paths]


@dataclass
class Program:
    """A solver's function, for a process that has no other child."""

    template: Sequence[str]
    file_format: str
    options: Mapping[str, object]
    exit_codes: Collection[int]
    #: Entered for just as long as the program runs.
    measured: Callable[[], AbstractContextManager[None]] = nullcontext

    def __post_init__(self) -> None:
        self.template = anchored(self.template)

    def __call__(self, instance: Instance, _: Options, run: Run) -> Solution:
        """For a worker, which has an empty working folder and sends its output to a file."""
        return self._run(instance, run, run.remaining())

    def run_apart(self, instance: Instance, run: Run, seconds: float) -> Solution:
        """For a command such as `tsp12 solve`. What the program prints goes to standard error."""
        with tempfile.TemporaryDirectory() as folder, chdir(folder), _output_held():
            try:
                return self._run(instance, run, seconds)
            finally:
                processes.kill_descendants()

    def _run(self, instance: Instance, run: Run, seconds: float) -> Solution:
        seconds, report = min(seconds, _ENDLESS_SECONDS), Path.cwd() / "details.txt"
        given = Path.cwd() / f"instance{SUFFIXES[self.file_format]}"
        formats.write(instance, given)
        kind = WrittenTour if "tour" in _placeholders(self.template) else PrintedTour
        answer = kind(Path.cwd() / "answer.tour", instance.n)
        values = {
            _DETAILS: report,
            **self.options,
            "instance": given,
            "tour": answer.path,
            "seed": run.seed,
            "seconds": f"{seconds:.2f}".rstrip("0").rstrip("."),
            "threads": run.threads,
        }
        arguments = [_filled(each, values) for each in self.template]
        with closing(answer):
            with self.measured():
                status = _execute(arguments, answer, seconds)
            complaint = _last_line()  # Before the rest of a printed tour joins it in the log.
        if status is not None and status not in self.exit_codes:
            raise ProgramError(": ".join([_ending(status), *(complaint or _last_line())]))
        tour = answer.last_valid() if status is None else answer.final()
        bound, details = reported(report, was_stopped=status is None)
        return Solution(tour, lower_bound=bound, timed_out=status is None, details=details)


@contextmanager
def _output_held() -> Iterator[None]:
    """As in a worker, so that a failure can quote its last line. A printed tour is not shown."""
    sys.stdout.flush()
    saved = {number: os.dup(number) for number in (1, 2)}
    with tempfile.TemporaryFile() as held, Path(os.devnull).open("w") as nowhere:
        try:
            for number in saved:
                os.dup2(held.fileno(), number)
            with redirect_stdout(nowhere):
                yield
        finally:
            for number, original in saved.items():
                os.dup2(original, number)
                os.close(original)
            held.seek(0)
            with os.fdopen(2, "wb", closefd=False) as stderr:
                shutil.copyfileobj(held, stderr)


def _execute(arguments: list[str], answer: Outlet, seconds: float) -> int | None:
    """The exit status, or None if the program had to be stopped at the time limit."""
    ended, stopped = threading.Event(), threading.Event()
    deadline = time.monotonic() + processes.late_after(seconds)
    grace = processes.killed_after(seconds) - processes.late_after(seconds)

    def watch() -> None:
        while not ended.wait(min(answer.pause, deadline - time.monotonic())):
            if time.monotonic() >= deadline or answer.overflows():
                stopped.set()
                processes.stop_descendants(grace)
                return
            answer.look()

    program = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=answer.stdout)
    (watcher := threading.Thread(target=watch, daemon=True)).start()
    status = program.wait()
    ended.set()
    with off_the_clock():
        watcher.join()
        processes.kill_descendants()
    if answer.overflows():
        raise ProgramError("the program was stopped, since its answer grew without end")
    return None if stopped.is_set() else status


def _ending(status: int) -> str:
    if status < 0:
        return f"the program was killed by {processes.signal_name(-status)}"
    return f"the program exited with status {status}"


def _last_line() -> list[str]:
    """If there is one. The worker's standard error is a file that holds this run's output."""
    printed = b""
    with suppress(OSError):
        printed = os.pread(2, 4000, max(0, os.fstat(2).st_size - 4000))
    return printed.decode(errors="replace").strip().splitlines()[-1:]


def _placeholders(template: Sequence[str]) -> set[str]:
    return {name for argument in template for _, name in _PLACEHOLDER.findall(argument) if name}


def anchored(template: Sequence[str], files: bool = True) -> list[str]:
    """With {root} and {python} filled in, and absolute `files`, since a run has its own folder."""
    values = {"root": Path.cwd(), "python": sys.executable}
    arguments = [
        _PLACEHOLDER.sub(lambda found: str(values.get(found[2], found[0])), argument)
        for argument in template
    ]
    return [str(Path(each).absolute()) if files and _is_file(each) else each for each in arguments]


def _is_file(argument: str) -> bool:
    return os.path.isfile(argument)  # noqa: PTH113 (Path.is_file fails on a long argument)


def _filled(argument: str, values: Mapping[str, object]) -> str:
    """{name} becomes its value, and {{name}} becomes {name}."""
    return _PLACEHOLDER.sub(
        lambda found: found[0][1:-1] if found[1] else str(values.get(found[2], found[0])), argument
    )
