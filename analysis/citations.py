"""What a paper should cite: the software, and the algorithms and data that the experiment used."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from tsp12 import suites
from tsp12.analysis.exhibits.published import fhcp_cases
from tsp12.analysis.runs import Experiment

_ZHONG = (
    "X. Zhong, On the Approximation Ratio of the 3-Opt Algorithm for the (1,2)-TSP, "
    "arXiv:2103.00504."
)
_PALUCH = (
    "K. Paluch, K. Elbassioni and A. van Zuylen, Simpler Approximation of the Maximum Asymmetric "
    "Traveling Salesman Problem, STACS 2012. Cutting it down to costs 1 and 2 is tsp12's own work, "
    "so call it tsp12's implementation."
)
#: Each source, and the algorithms that come from it or run it.
_ALGORITHMS = {
    "A. Adamaszek, M. Mnich and K. Paluch, New Approximation Algorithms for (1,2)-TSP, ICALP 2018, "
    "doi:10.4230/LIPIcs.ICALP.2018.9. The details are tsp12's own, as is the algorithm for a "
    "triangle-free cover, so call it tsp12's implementation.": ("amp76", "amp87", "best"),
    "C. Papadimitriou and M. Yannakakis, The traveling salesman problem with distances one and "
    "two, Mathematics of Operations Research 18, 1993. A triangle-free cover is found by tsp12's "
    "own algorithm, not by Hartvigsen's.": ("py76", "py119"),
    "P. Berman and M. Karpinski, 8/7-approximation algorithm for (1,2)-TSP, SODA 2006.": ("bk87",),
    "K. Paluch, Maximum ATSP with Weights Zero and One via Half-Edges, arXiv:1408.1431. Only the "
    "outline is hers: the colouring, the odd case, the bound and the proofs are tsp12's own and "
    "not peer-reviewed, so call it tsp12's implementation.": ("paluch54", "best on digraphs"),
    _PALUCH: ("pez43", "best on digraphs"),
    _ZHONG: ("3opt", "3opt++"),
    "A cheapest cover by directed cycles, opened and joined, in tsp12's implementation.": (
        "cyclecover",
    ),
    "Christofides' algorithm, in tsp12's implementation.": ("christofides",),
    "LKH, through the Python package elkai.": ("lkh",),
    "The Python package fast-tsp.": ("fasttsp",),
    "CP-SAT, of OR-Tools.": ("cpsat",),
    "CaDiCaL, and the MaxSAT solver RC2 with MiniSat, through PySAT.": ("sat",),
    "tsp12's own solver, which can call HiGHS, and Glucose or MiniSat through PySAT.": ("exact",),
}
#: Each source, and how the names of the generated instances that come from it start.
_GENERATED = {
    _ZHONG: ("tight-2opt(", "tight-3opt(", "tight-3opt++("),
    "Williamson's example of an integrality gap of 10/9.": ("named(name=lp-gap",),
    "tsp12's construction. On the gap of 10/9, see J. Qian, F. Schalekamp, D. P. Williamson and "
    "A. van Zuylen, On the Integrality Gap of the Subtour LP for the 1,2-TSP, Mathematical "
    "Programming 150, 2015, arXiv:1107.1630.": ("subtour-gap(",),
    "tsp12's generator, after the xor9 benchmarks of a public forum on knight's tours, 2023.": (
        "planted-xor(",
    ),
    "tsp12's periodic graphs. Its manual says where each solver's block comes from.": ("ring(",),
    "tsp12's worst case for pez43.": ("tight-pez43(",),
    "tsp12's worst case for paluch54.": ("tight-paluch54(",),
}
_PUBLISHED = (
    "Ohashi, Soh and others, SAT 2025. Their solver is in the GitHub repository "
    "TakehideSoh/SAT-based-CEGAR."
)


def citations(experiment: Experiment, provenance: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """What was used, and its source."""
    yield "The software", _software(provenance)
    runs = pd.concat([part.runs[part.runs["attempted"]] for part in experiment.parts])
    # On a digraph, best starts from pez43 and paluch54 instead of amp76.
    on_digraphs = (runs["algorithm"] == "best") & (runs["directed"] != 0)
    used = set(runs["algorithm"].mask(on_digraphs, "best on digraphs"))
    used |= set(runs["optimum_proof"].str.removeprefix("solver "))
    for source, algorithms in _ALGORITHMS.items():
        if names := [name for name in algorithms if name in used]:
            yield ", ".join(names), source
    yield from _data(runs.drop_duplicates(["family", "instance"]))
    if len(fhcp_cases(experiment)):
        yield "The published FHCP times", _PUBLISHED


def _software(provenance: Mapping[str, Any]) -> str:
    """The version that ran the experiment, which need not be the one that writes the report."""
    versions, commit = provenance.get("versions"), provenance.get("commit")
    version = versions.get("tsp12") if isinstance(versions, dict) else None
    return (
        "tsp12, Reference implementation and benchmark for (1,2)-TSP, "
        f"version {version or 'not recorded'}{f', commit {commit}' if commit else ''}."
    )


def _data(instances: pd.DataFrame) -> Iterator[tuple[str, str]]:
    names = instances["instance"]
    sources = {
        suite.credit: names.isin([member.id for member in suite.members])
        for suite in suites.SUITES.values()
    }
    sources |= {source: names.str.startswith(starts) for source, starts in _GENERATED.items()}
    rest = ~pd.concat(sources, axis="columns").any(axis="columns")
    generated = instances["generator"] != ""
    sources["Generated for this experiment; config.yaml gives the families and seeds."] = (
        rest & generated
    )
    sources["Your own files, whose source tsp12 does not know."] = rest & ~generated
    for source, chosen in sources.items():
        if chosen.any():
            yield f"Instances: {', '.join(sorted(set(instances['family'][chosen])))}", source
