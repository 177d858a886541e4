"""Which cuts the linear programme seeks, and for how long."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CutSchedule:
    """No setting can make a bound false. Patience is counted in idle rounds of cuts."""

    #: Whether to seek {0, 1/2}-cuts as well as subtour cuts.
    parity_cuts: bool = True
    #: Whether to cut at the centre of the optimal face too, once a round adds less than an end to
    #: the bound, or less than one for each `vertices_an_end`. At most `centred_edges` move.
    centring: bool = True
    vertices_an_end: int = 3000
    centred_edges: int = 20_000

    #: A round is *idle* if it adds less than `progress` ends to the bound. On a large graph it must
    #: add as much for each `vertices_a_progress`.
    progress: float = 0.1
    vertices_a_progress: int = 10_000
    #: Cutting gives way to windows, and within a window to branching at the root and further down.
    patience: int = 1
    root_patience: int = 4
    node_patience: int = 1
    #: Cutting gets this much more patience while the region may yet grow.
    region_patience: int = 5

    #: About the most that the perturbation adds to the objective, and so takes from the bound.
    perturbation: float = 0.1
    #: Slack cuts are dropped once there are this many, and again at twice as many as were kept.
    first_purge: int = 500
    #: Python sees Ctrl-C only between calls to HiGHS, so a call makes no more pivots than this.
    pivots: int = 4000
