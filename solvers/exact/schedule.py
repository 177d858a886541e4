"""Which parts of `exact` run, and how they share the work. docs/exact.md describes the parts.

Work is counted, never timed, so a run is the same each time. Its unit is roughly a nanosecond. What
each operation is charged stands beside its code.
"""

from dataclasses import dataclass, field

from pydantic import Field

from tsp12.solvers.base import Options
from tsp12.solvers.lp.schedule import CutSchedule
from tsp12.solvers.search.polish import IdleSearch, Search


class ExactOptions(Options):
    """A switch for each main part. The solver stays exact without any of them."""

    local_search: bool = Field(True, description="improve covers by rotations and exchanges")
    quick_bounds: bool = Field(True, description="start from the bounds of amp87 and the hubs")
    reductions: bool = Field(True, description="for a cycle, fix edges by flows and by treewidth")
    splitting: bool = Field(True, description="for a cycle, solve each side of a two-edge cut")
    gadget_walk: bool = Field(True, description="for a cycle, fit gadgets together at random")
    cycle_lp: bool = Field(True, description="for a cycle, give the linear programme some turns")
    toughness: bool = Field(True, description="for a cycle, seek hubs that leave many components")
    protrusions: bool = Field(True, description="replace the parts behind small edge cuts")
    region: bool = Field(True, description="count the ends of paths only where they are in doubt")
    parity_cuts: bool = Field(True, description="add {0, 1/2}-cuts to the linear programme")
    centring: bool = Field(True, description="cut at the centre of the optimal face too")
    windows: bool = Field(True, description="branch in small windows, not in a whole component")
    underlying: bool = Field(True, description="for a digraph, first solve it without directions")
    apex: bool = Field(True, description="for a digraph, seek a single path as a cycle")


@dataclass(frozen=True)
class Budget:
    """An amount of work that grows with the graph."""

    fixed: int
    an_edge: int

    def on(self, edges: int) -> int:
        return self.fixed + self.an_edge * edges


@dataclass(frozen=True)
class Schedule:
    """No setting can make a bound false.

    >>> Schedule.of(ExactOptions(centring=False)).cuts.centring
    False
    """

    uses: ExactOptions = field(default_factory=lambda: ExactOptions.parse({}, "exact"))
    cuts: CutSchedule = field(default_factory=CutSchedule)

    # Local search. Its patience is the rounds in a row that may gain nothing.

    #: Before the quick bounds, which are then the more likely to be at fault.
    first_patience: int = 2
    #: After them: when paths are counted, and when SAT can take over the search for a cycle.
    patience: int = 10
    cycle_patience: int = 4

    # The search for a Hamiltonian cycle, which works in turns.

    #: The work of a turn, and the least that SAT is given at a time.
    turn: int = 100_000_000
    least_slice: int = 1_000_000
    #: Local search gets a round after so many turns.
    turns_a_round: int = 8
    #: SAT is poor at counting, so the linear programme gets a slice for each turn on a graph with
    #: this many edges, and fewer on a larger one.
    lp_edges_a_turn: int = 600
    #: Toughness and protrusions are tried once, after a turn for each so many edges.
    protrusion_edges_a_turn: int = 300
    #: For as long as there are reductions to try, they get this many times the work of SAT. But
    #: many graphs need only a few covers, so SAT may find its first ones in a row.
    reduction_share: int = 4
    first_covers: int = 10
    #: With more edges, a reduction that cannot be interrupted would take more than about a second.
    most_reduced_edges: int = 200_000
    #: The most neighbours of a vertex that is eliminated. A pattern has room for no more.
    widest: int = 13
    #: The most work for one join of tables, when that can only thin the graph, or can solve it.
    thinning_join: int = 1_000_000
    deciding_join: int = 100_000_000
    #: With more edges, SAT is MiniSat, since Glucose can be interrupted only at a restart.
    large_formula: int = 30_000
    #: A subtour clause asks for two edges of a cut that has up to this many, and otherwise for one.
    short_cut: int = 12
    #: Gadgets are sought once SAT has spent so much for each edge without a cover, and get as much
    #: again. If they are found, the walk gets `walk_share` times as much.
    gadgets_after: int = 100_000
    walk_share: int = 10
    #: Clustering cannot be interrupted, so no gadgets are sought among more edges.
    most_clustered_edges: int = 20_000
    #: Writing a refutation gets so many times the turns of finding it, and at least so many.
    refuting_share: int = 20
    least_refuting_turns: int = 200

    # Branch and cut for the fewest paths.

    #: While there are cuts to add, a solution is rounded to a cover once in this many rounds.
    complete_every: int = 4
    #: When the cuts stall, local search gets this many rounds among the edges of the optima.
    exploring_rounds: int = 4
    #: At first, the region takes in no component or cycle with more vertices than this.
    small_part: int = 200
    #: A region that touches more than this share of a sparse graph's edges takes in every vertex.
    most_touched: float = 0.35
    #: The first windows have so many edges, or one for each so many vertices if that is more, and
    #: get so many nodes of branching. Both double whenever a pass has gained nothing.
    first_window: int = 100
    vertices_a_window_edge: int = 100
    first_nodes: int = 6

    # Protrusion replacement.

    #: For paths, it starts once the programme has had this much work for each edge, times the edges
    #: for each vertex, since a dense graph has few protrusions. The programme must then start
    #: again, which does not pay on a graph with more than `most_replaced` vertices.
    replace_after: int = 4
    most_replaced: int = 20_000
    #: It is tried with each of these efforts, the second after the programme has had more work.
    efforts: tuple[int, ...] = (1, 25)
    #: The most work for one protrusion: for paths at an effort of 1, and for a cycle.
    path_protrusion: int = 2_000_000
    cycle_protrusion: int = 5_000_000
    #: Seeking protrusions ends after this much work without a gain.
    path_seeking: Budget = Budget(50_000_000, 10_000)
    cycle_seeking: Budget = Budget(20_000_000, 4_000)
    #: The most work for refuting a cycle in a whole graph by dynamic programming.
    whole_graph: Budget = Budget(20_000_000, 10_000)
    #: The checker repeats the dynamic programme 100 times slower, and refuses a proof that needs
    #: too much. So all the different protrusions together may take only this much.
    checked_work: Budget = Budget(60_000_000, 15_000)
    #: The most work for a protrusion where the checker need not repeat it.
    unchecked_work: int = 100_000_000
    #: A protrusion that takes more than this is sampled first, since that has the shorter proof.
    sample_after: int = 1_000_000

    # Digraphs.

    #: The underlying graph may be the harder one, so it is left alone unless this share of the
    #: arcs have their reverses.
    least_two_way: float = 0.5
    #: So many more covers of the underlying graph are sought, if the first goes against some arcs.
    orientations: int = 4
    #: SAT cannot be interrupted while it encodes the arcs at an apex, so it may have only so many.
    most_apex_arcs: int = 10_000

    @classmethod
    def of(cls, options: ExactOptions) -> "Schedule":
        return cls(options, CutSchedule(options.parity_cuts, options.centring))

    @property
    def search(self) -> type[Search]:
        return Search if self.uses.local_search else IdleSearch


DEFAULT = Schedule()
