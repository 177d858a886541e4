"""The command line of a benchmark that has parts."""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path


def run_parts(description: str, parts: Mapping[str, Callable[[Path], None]]) -> None:
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all by default")
    arguments = parser.parse_args()
    if not (arguments.data / "tsplib_hcp").is_dir():
        parser.error(f"{arguments.data} has no folder tsplib_hcp")
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}")
    for part in arguments.parts or parts:
        parts[part](arguments.data)
