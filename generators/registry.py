"""The built-in families by name. A family's module is imported when it is first asked for."""

from functools import cache
from pkgutil import resolve_name
from typing import Any

from tsp12.errors import InputError, unknown
from tsp12.generators.base import Family
from tsp12.instance import Instance

#: Where each `Family` is defined, as module:attribute.
FAMILIES = {
    "gnp": "tsp12.generators.families.random:GNP",
    "regular": "tsp12.generators.families.random:REGULAR",
    "geometric": "tsp12.generators.families.random:GEOMETRIC",
    "planted-tour": "tsp12.generators.families.planted:PLANTED_TOUR",
    "planted-cycles": "tsp12.generators.families.planted:PLANTED_CYCLES",
    "tight-amp76": "tsp12.generators.families.tight:AMP76",
    "tight-amp87": "tsp12.generators.families.tight:AMP87",
    "pendant-squares": "tsp12.generators.families.tight:PENDANT_SQUARES",
    "tight-py76": "tsp12.generators.families.tight:PY76",
    "tight-py119": "tsp12.generators.families.tight:PY119",
    "tight-2opt": "tsp12.generators.families.tight:TWO_OPT",
    "tight-3opt": "tsp12.generators.families.tight:THREE_OPT",
    "tight-3opt++": "tsp12.generators.families.tight:THREE_OPT_PLUS",
    "ring": "tsp12.generators.families.ring:RING",
    "planted-xor": "tsp12.generators.families.hard:PLANTED_XOR",
    "subtour-gap": "tsp12.generators.families.hard:SUBTOUR_GAP",
    "square-chain": "tsp12.generators.families.chains:SQUARE_CHAIN",
    "cycle-web": "tsp12.generators.families.chains:CYCLE_WEB",
    "cactus": "tsp12.generators.families.triangles:CACTUS",
    "truncated-cubic": "tsp12.generators.families.triangles:TRUNCATED_CUBIC",
    "line-graph": "tsp12.generators.families.triangles:LINE_GRAPH",
    "generalised-petersen": "tsp12.generators.families.nonhamiltonian:GENERALISED_PETERSEN",
    "flower-snark": "tsp12.generators.families.nonhamiltonian:FLOWER_SNARK",
    "bipartite": "tsp12.generators.families.nonhamiltonian:BIPARTITE",
    "tree": "tsp12.generators.families.nonhamiltonian:TREE",
    "directed-gnp": "tsp12.generators.families.directed:DIRECTED_GNP",
    "directed-planted-tour": "tsp12.generators.families.directed:DIRECTED_PLANTED_TOUR",
    "tight-pez43": "tsp12.generators.families.directed:TIGHT_PEZ43",
    "tight-paluch54": "tsp12.generators.families.directed:TIGHT_PALUCH54",
    "named": "tsp12.generators.families.named:NAMED",
    "hunt": "tsp12.generators.hunt:HUNT",
}


@cache
def find_family(name: str) -> Family[Any]:
    if name not in FAMILIES:
        raise InputError(unknown("family", name, FAMILIES))
    family: Family[Any] = resolve_name(FAMILIES[name])
    return family


def generate(family: str, /, seed: int = 0, **parameters: object) -> Instance:
    """Generate an instance of a built-in family.

    Args:
        family: A name that `tsp12 families` lists.
        seed: The same seed and parameters give the same graph.
        **parameters: The family's parameters, such as `n`, which `tsp12 families NAME` lists.

    Returns:
        The instance, with its optimum and its planted start if the family has them.

    Raises:
        InputError: If the family, a parameter or the seed is unusable.

    >>> generate("tight-amp76", n=100)
    <Instance 'tight-amp76(n=100, seed=0)': n=102, m=136>
    """
    found = find_family(family)
    return found.generate(found.configure(parameters), seed)
