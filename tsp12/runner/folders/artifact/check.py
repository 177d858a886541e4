"""Checks the published tours, optima and ratios. It needs only Python, and runs no solver."""

import json
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main() -> int:
    if sys.version_info < (3, 10):  # noqa: UP036 (this script runs where tsp12 is not installed)
        sys.exit("This needs Python 3.10 or later.")
    sys.path.insert(0, str(HERE / "checker"))
    from tsp12.audit.folder import check_runs
    from tsp12.errors import InputError

    failed = False
    for experiment in json.loads((HERE / "artifact.json").read_text())["experiments"]:
        folder = HERE / "published" / experiment["name"]
        absent = [file for file in experiment["left_out"] if not (folder / file).exists()]
        try:
            found = check_runs(folder / "runs.csv", absent)
        except InputError as error:
            sys.exit(str(error))
        print(f"== {experiment['name']}")
        public = f"the costs and optima of {len(absent):,} graphs of public suites; see README.md"
        trusted = [public] * bool(absent) + found.trusted
        parts = {"Wrong": found.faults, "Proved": found.proved, "Taken on trust": trusted}
        for heading, lines in parts.items():
            print(f"{heading}:", *(lines[:20] or ["nothing"]), sep="\n  ")
        print(*found.notes, sep="\n")
        failed = failed or bool(found.faults or found.trusted)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
