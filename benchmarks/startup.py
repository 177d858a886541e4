"""How long the command takes as a whole process, and how long the first compilation takes.

python benchmarks/startup.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TSP12 = Path(sys.executable).with_name("tsp12")
COMPILE_ALL = """
from tsp12.solvers.registry import SOLVERS, find_solver
for name in SOLVERS:
    find_solver(name).prepare()
"""


def seconds(command: list[str | Path], **variables: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | variables)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "small.hcp")
        seconds([TSP12, "generate", "gnp", "--set", "n=100", "--set", "degree=5", "-o", file])
        solve = [TSP12, "solve", file]
        print(f"first tsp12 solve   {seconds(solve, NUMBA_CACHE_DIR=f'{folder}/one'):6.2f} s")
        everything = seconds([sys.executable, "-c", COMPILE_ALL], NUMBA_CACHE_DIR=f"{folder}/all")
        print(f"compiling them all  {everything:6.2f} s")
        for name, command in (("tsp12 --help", [TSP12, "--help"]), ("tsp12 solve", solve)):
            times = [seconds(command, NUMBA_CACHE_DIR=f"{folder}/one") for _ in range(7)]
            print(f"{name:20}{statistics.median(times):6.2f} s")


if __name__ == "__main__":
    main()
