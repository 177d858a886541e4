"""A solver as a program that knows nothing of tsp12: depth_first.py INSTANCE.hcp OUT.tour"""

import re
import sys
from pathlib import Path


def read_hcp(path: Path) -> dict[int, list[int]]:
    header, _, body = path.read_text().partition("EDGE_DATA_SECTION")
    n = int(re.findall(r"^DIMENSION\s*:\s*(\d+)", header, re.MULTILINE)[0])
    numbers = [int(word) for word in body.partition("-1")[0].split()]
    neighbours: dict[int, list[int]] = {v: [] for v in range(1, n + 1)}
    for u, v in zip(numbers[::2], numbers[1::2], strict=True):
        neighbours[u].append(v)
        neighbours[v].append(u)
    return neighbours


def preorder(neighbours: dict[int, list[int]]) -> list[int]:
    seen: dict[int, None] = {}
    stack = list(neighbours)
    while stack:
        if (v := stack.pop()) not in seen:
            seen[v] = None
            stack += neighbours[v]
    return list(seen)


if __name__ == "__main__":
    tour = preorder(read_hcp(Path(sys.argv[1])))
    lines = ["TYPE : TOUR", f"DIMENSION : {len(tour)}", "TOUR_SECTION", *map(str, tour), "-1", ""]
    Path(sys.argv[2]).write_text("\n".join(lines))
