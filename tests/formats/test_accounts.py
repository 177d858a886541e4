"""No line of data vanishes, and no guess is silent."""

import logging
import random
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import tsp12
from tests.formats.samples import explicit, market
from tsp12.errors import InputError
from tsp12.formats import read, read_all

D, W = {"directed": True}, {"ignore_weights": True}
NAMES = ["ash", "elm", "fir", "oak", "yew"]
#: The one-way ring of five, by number and by name.
RING = [(v + 1, (v + 1) % 5 + 1) for v in range(5)]


def rows(pattern, header=""):
    """The ends are u and v, or a and b by name. The other fields differ from row to row."""
    lines = (
        pattern.format(u=u, v=v, a=NAMES[u - 1], b=NAMES[v - 1], k=10 * u, km=u % 3 + 1)
        for u, v in RING
    )
    return header + "".join(line + "\n" for line in lines)


def gaps(gap, diagonal="0", delimiter=","):
    def cell(u, v):
        return str(u + 2) if (u, v) in RING else diagonal if u == v else gap

    return "".join(delimiter.join(cell(u, v) for v in range(1, 6)) + "\n" for u in range(1, 6))


def arcs(instance):
    return {tuple(instance.labelled(arc)) for arc in instance.arcs().tolist()}


def assert_is_ring(instance):
    assert arcs(instance) in (set(RING), {(NAMES[u - 1], NAMES[v - 1]) for u, v in RING})
    assert instance.n == 5


TNTP = "<NUMBER OF NODES> 5\n<NUMBER OF LINKS> 5\n<END OF METADATA>\n\n"
RINGS = {
    "tab-indented": rows("\t{u}\t{v}"),
    "twice-indented": rows("\t\t{a}\t{b}"),
    "indented-costs": rows("\t{u}\t{v}\t1"),
    "indented-below-a-title": rows("\t{u}\t{v}", "Roads\n"),
    "indented-below-a-header": rows("\t{u}\t{v}\t{k}", "from\tto\tkm\n"),
    "indented-and-stripped": rows("\t{u}\t{v}").strip(),
    "column-b": rows(",{a},{b}"),
    "column-c-with-a-header": rows(";;{a};{b};", ";;;;\n;;from;to;\n"),
    "quoted-margin": rows('"","{a}","{b}"'),
    "empty-id-column": rows(",{a},{b}", "id,from,to\n"),
    "indented-matrix": "".join(f"\t{line}\n" for line in gaps("0", "0", "\t").splitlines()),
    "tntp": rows("\t{u}\t{v}\t900\t3.5;", TNTP + "~\tinit_node\tterm_node\tcapacity\tlength\t;\n"),
    "tntp-with-two-headers": rows(
        "\t{u}\t{v}\t900\t6\t;",
        "<ORIGINAL HEADER>~ \tInit node \tTerm node \tCapacity \tLength \t;\n"
        + TNTP
        + "~\tinit_node\tterm_node\tcapacity\tlength\t;\n",
    ),
    "marked-header": rows("\t{u}\t{v}\t900", "~\tleft\tright\tcapacity\n"),
    "names-and-ids": rows("{a},{u},{v},{b}", "origin_name,origin_id,dest_id,dest_name\n"),
    "km-between": rows("{u},{km},{v}", "from_stop,km,to_stop\n"),
    "word-last": rows("{v},{km},{u}", "NodeTo,km,NodeFrom\n"),
    "any-stem": rows("{km},{a},{b}", "score,source_gene,target_gene\n"),
    "twins-apart": rows("{a},{km},{b}", "gene1,score,gene2\n"),
    "letters-apart": rows("{u},{km},{v}", "u,weight,v\n"),
    "last-column-empty": rows("{km},{a},{b},", "km,from,to,note\n"),
    "source-of-the-data": rows("web,{a},{b}", "source,from,to\n"),
    "times-beside-ends": rows("8:{k},9:{k},{a},{b}", "start_time,end_time,from,to\n"),
    "properties-of-ends": rows("x,y,{a},{b}", "source_type,target_type,source,target\n"),
    "short-header-reversed": rows("{v},{u},1", "to,from\n"),
    "dotted-name": rows("a {u} {v} {k} 9", "p loop.p 5 5\n"),
    "numbered-name": rows("a {u} {v} {k}", "c x\np 3/elt 5 5\n"),
    "min-flow": rows("a {u} {v} 0 {k} 3", "p min 5 5\nn 1 5\nn 4 -5\n"),
    "inf": gaps("inf"),
    "inf-everywhere": gaps("Infinity", "Infinity", " "),
    "inf-sign": gaps("∞", delimiter=";"),
    "inf-in-lists": "[[" + gaps("inf").strip().replace("\n", "],\n[") + "]]",
    "inf-in-tsplib": explicit("FULL_MATRIX", gaps("INF", delimiter=" "), 5),
    "inf-in-pajek": "*Vertices 5\n*Matrix\n" + gaps("inf", delimiter=" "),
    "inf-in-mtx": market("array real general", "5 5\n" + gaps("inf", delimiter="\n")),
}
#: The content, what the refusal says, and the columns that settle it.
CHOICES = {
    "timetable": (rows("8:{k},9:{k},{a},{b}", "start,end,from,to\n"), "start,end", "from,to"),
    "ends-first": (rows("{a},{b},{k},7{k}", "source,target,start,end\n"), "start,end", "1,2"),
    "two-kinds": (rows("x,y{k},{a},{b}", "from_city,to_city,from_stop,to_stop\n"), "_city", "3,4"),
    "times-and-twins": (rows("{k},7{k},{u},{v}", "start,end,node1,node2\n"), "node1", "3,4"),
    "times-and-strangers": (rows("{k},7{k},{a},{b}", "start,end,home,away\n"), "3,4", "Home,Away"),
    "dates": (rows("2020-01-0{u},2020-01-0{v},{a},{b}", "from,to,boss,aide\n"), "3,4", "3,4"),
    "years": (rows("{u},{v},19{k},20{k}", "gene1,gene2,from,to\n"), "1,2", "gene1,gene2"),
    "one-head-twice": (rows("{a},x,{b}", "from,to,to\n"), "more than one pair", "1,3"),
    "quantity-between": (rows("{u},{km},{v}", "stop,km,next\n"), "'km' seems", "stop,next"),
    "stranger-between": (rows("{u},{km},{v}", "stop,line,next\n"), "1,3", "stop,next"),
    "ids-and-names": (rows("{k},{a},7{k},{b}"), "--columns", "2,4"),
    "names-with-spaces": (rows("{u} {v} 1", "from node to node cost\n"), "hold a space", "1,2"),
    "tagged": (rows("a {u} {v}"), "--columns", "2,3"),
    "empty-between": (rows("{a},,{b}"), "--columns", "1,3"),
    "header-in-a-comment": (rows("{k} {u} {v}", "# id from to\n"), "from,to", "from,to"),
    "csv-header-in-a-comment": (rows("{k},{u},{v}", "#id,from,to\n"), "from,to", "from,to"),
    "indented": (rows("\t{u}\t{km}\t{v}", "\tstop\tline\tnext\n"), "2,4", "2,4"),
}
#: The first line is an edge, or part of one, in another form than the rest.
STRAYS = [
    "\t1\t3\n" + rows("{u}\t{v}"),
    "1;3\n" + rows("{u},{v}"),
    "1-9\n" + rows("{u} {v}"),
    "ash fir\n" + rows("{a},{b}"),
    "ash;box\n" + rows("{a},{b}"),
    ",3,1\n" + rows("{u},{v},1"),
    ",fir,elm\n" + rows("{a},{b},1"),
    "box,lime,road\n" + rows("{a},{b},1").replace(",1", ",road"),
    "x,3,abc\n" + rows("{u},{v},1"),
    "1 3 too\n" + rows("({u}, {v})"),
    "ash: fir (x)\n" + rows("{a}: {b}"),
]


@pytest.fixture
def told(caplog):
    caplog.set_level(logging.INFO, "tsp12")
    return caplog


@pytest.mark.parametrize("kind", RINGS)
def test_every_arc_of_a_ring_is_read(saved, kind):
    instance = read(saved(RINGS[kind]), **D, **W)
    if kind == "inf-in-mtx":  # It is listed by columns.
        assert arcs(instance) == {(v, u) for u, v in RING}
    else:
        assert_is_ring(instance)


@pytest.mark.parametrize("kind", CHOICES)
def test_a_choice_of_ends_is_left_to_the_user(saved, kind):
    content, message, columns = CHOICES[kind]
    with pytest.raises(InputError, match=message) as refusal:
        read(saved(content), **D, **W)
    assert "--columns" in str(refusal.value)
    for flags in (D, D | W):
        assert_is_ring(read(saved(content), **flags, columns=columns))


@pytest.mark.parametrize("content", STRAYS)
@pytest.mark.parametrize("flags", [{}, W])
def test_a_first_line_that_could_be_an_edge_is_never_skipped(saved, content, flags):
    with pytest.raises(InputError, match="line 1"):
        read(saved(content), **flags)


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        (rows("{a},{b}", "from,to\n"), "from,too", "no header has .*found 'from', 'to'"),
        (rows("{u},{v}"), "0,1", "two of the columns 1 to 2"),
        (rows("{u},{v}"), "1,3", "two of the columns 1 to 2"),
        (rows("{u},{v}"), "1,1", "two different names or numbers"),
        (rows("{u},{v}"), ["a"], "two different names or numbers"),
        (rows("{a},x,{b}", "from,to,to\n"), "from,to", "give their numbers"),
        (RINGS["min-flow"], "2,3", "is for edge lists, and this is dimacs"),
    ],
)
def test_columns_that_are_not_there_are_refused(saved, content, columns, message):
    with pytest.raises(InputError, match=message):
        read(saved(content), columns=columns)


@pytest.mark.parametrize(
    ("content", "account"),
    [
        (rows("\t{u}\t{v}"), "edges, with the ends in columns 2 and 3: undirected, n = 5, m = 5"),
        (
            rows("{b},{a}", "Roads\n# x\n# y\n\nto,from\n") + "to,from\n% z\n",
            "edges, with the ends in columns 2 ('from') and 1 ('to'): undirected, n = 5, m = 5; "
            "skipped line 1 (title), lines 2-3 (comment), line 5 (header), line 11 (header), "
            "line 12 (comment)",
        ),
        (rows("{k} {u} 1"), "and 2, which share no vertex: undirected, n = 10, m = 5"),
        (rows("{u} {v}", "5 5\n"), "m = 5; skipped line 1 (sizes)"),
        ('u,v,note\na,b,"x\nc,d,y"\nb,c,\n', "skipped line 1 (header), line 3 (inside quotes)"),
        ("3\na,b,c\n0,1,0\n1,0,1\n0,1,0\n", "m = 2; skipped line 1 (size), line 2 (header)"),
        ("Roads\n1: 2 3\n# x\n2: 1\n3: 1\n", "m = 2; skipped line 1 (title), line 3 (comment)"),
        ("Roads\n[(1, 2),\n# x\n(2, 3)]\n", "m = 2; skipped line 1 (title), line 3 (comment)"),
        ("% x\n4 2\n2\n1 3\n2\n\n", "metis: undirected, n = 4, m = 2; skipped line 1 (comment)"),
        ("011\n101\n110\n\nNext\n010\n101\n010\n", "2 undirected graphs; skipped line 5 (title)"),
        ("".join(f"{v} {v + 1}\n# x\n" for v in range(103)), "(comment), and 3 more lines"),
    ],
)
def test_the_account_says_how_a_file_was_read(saved, told, content, account):
    list(read_all(saved(content)))
    assert told.messages[-1].endswith(account)


def test_the_number_of_nodes_in_a_tag_counts_isolated_ones(saved):
    assert read(saved(RINGS["tntp"].replace("NODES> 5", "NODES> 7")), **W).n == 7


def test_a_file_that_describes_itself_needs_no_account(saved, told):
    read(saved(RINGS["min-flow"]), **D, **W)
    assert told.messages == []


@pytest.mark.parametrize(
    "content",
    [
        "1 3\n% sym unweighted\n1 2\n2 3\n",
        "1 3\n" + market("coordinate pattern symmetric", "3 3 2\n2 1\n3 2\n"),
        "*Vertices 3\n*Description x\n1 3\n*Edges\n1 2\n2 3\n",
        "TYPE: HCP\nDIMENSION: 3\n1 3\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\n",
    ],
)
def test_numbers_outside_the_list_of_edges_get_a_warning(parse, content, caplog):
    assert parse(content).m == 2
    assert f"line {content.splitlines().index('1 3') + 1}: skipped as no part" in caplog.text


def test_each_line_is_an_edge_or_is_listed_as_skipped(saved, told):
    """Whatever stands between the edges of a path, each of which has a vertex of its own."""
    asides = ["", "# x", "%1 2", "Roads", "from,to", ";;", "a b c", "7", "\t", "c a remark", '"']
    rng, accepted = random.Random(0), 0
    for _ in range(400):
        gap, name = rng.choice(" ,;\t"), rng.choice(["{}", "v{}"]).format
        margin = gap * rng.choice([0, 0, 1, 2])
        lines = [f"{margin}{name(v + 100)}{gap}{name(v + 101)}" for v in range(8)]
        for _ in range(rng.randint(0, 3)):
            lines.insert(rng.choice([0, 0, rng.randint(0, 8)]), rng.choice(asides))
        try:
            instance = read(saved("\n".join(lines)))
        except InputError:
            continue
        accepted += 1
        runs = re.findall(r"lines? (\d+)-?(\d*) \(", told.messages[-1])
        skipped = {k for a, b in runs for k in range(int(a), int(b or a) + 1)}
        rest = [line for k, line in enumerate(lines, 1) if k not in skipped and line.strip("\t;")]
        assert len(rest) == instance.m >= 8, lines
    assert accepted > 150


def gml(edges, head=""):
    nodes = " ".join(f"node [ id {v} ]" for v in range(1, 5))
    return f"graph [ {head} {nodes} {edges} ]"


def graphml(attribute, head=""):
    nodes = "".join(f'<node id="{v}"/>' for v in range(1, 5))
    edges = (f'<edge source="{u}" target="{u + 1}" {attribute(u)}/>' for u in range(1, 4))
    return f"<graphml><graph {head}>{nodes}{''.join(edges)}</graph></graphml>"


def mixed(header, arc, edge):
    return f"{header}\n1,2,{arc}\n2,3,{edge}\n3,4,{arc}\n".lstrip()


#: In each, 1 -> 2 and 3 -> 4 are arcs, and 2 - 3 is an edge.
MIXED = {
    "gephi": mixed("Source,Target,Type", "Directed", "Undirected"),
    "no-header": mixed("", "directed", "undirected"),
    "oneway": mixed("from,to,one_way", "yes", "no"),
    "flags": mixed("from,to,directed", 1, 0),
    "opposite": mixed("from,to,bidirectional", "FALSE", "TRUE"),
    "words": mixed("from,to,direction", "one-way", "both"),
    "gml": gml(
        "edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 ] "
        "edge [ source 3 target 4 directed 1 ]"
    ),
    "graphml": graphml(lambda u: f'isDirect="{u != 2}"'),
    "pairs": "[(1, 2, {'oneway': True}), (2, 3, {'oneway': False}), (3, 4, {'oneway': True})]",
}
MIXED_ARCS = {(1, 2), (2, 3), (3, 2), (3, 4)}


@pytest.mark.parametrize("kind", MIXED)
def test_the_direction_of_each_edge_is_honoured_or_said_to_be_ignored(saved, kind, caplog):
    assert arcs(read(saved(MIXED[kind]), **D)) == MIXED_ARCS
    assert caplog.messages == []
    assert not read(saved(MIXED[kind])).directed
    assert "2 of the edges are directed, which is ignored without --directed" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        gml(
            "edge [ source 1 target 2 ] edge [ source 2 target 3 directed 0 ] "
            "edge [ source 3 target 4 ]",
            "directed 1",
        ),
        graphml(lambda u: 'directed="False"' * (u == 2), 'edgedefault="Directed"'),
        mixed("from,to,direction,oneway", "N,yes", "E,no"),
    ],
)
def test_an_edge_in_a_digraph_goes_both_ways(saved, content):
    assert arcs(read(saved(content), **D)) == MIXED_ARCS


@pytest.mark.parametrize(
    "content",
    [
        gml("edge [ source 1 target 2 ]", "isDirected 1"),
        graphml(lambda _: "", 'isDirected="true"'),
        graphml(lambda _: "")
        .replace("<node", '<data key="g">true</data><node', 1)
        .replace("<graph ", '<key id="g" for="graph" attr.name="directed"/><graph '),
    ],
)
def test_an_attribute_of_the_whole_graph_makes_it_a_digraph(saved, content):
    with pytest.raises(InputError, match="has no reverse; pass --directed"):
        read(saved(content))


@pytest.mark.parametrize(
    ("content", "flags", "warning"),
    [
        (rows("{u}\t{v}", "# Directed graph: ring\n"), {}, "says directed.*--directed"),
        (rows("{u} {v}", "A small digraph\n"), {}, "says directed.*--directed"),
        (rows("{u} {v}", "% directed: true\n"), {}, "says directed"),
        (rows("{u} {v}") + "# These are directed\n", {}, "says directed"),
        (f"nx.DiGraph({RING})", {}, "says directed"),
        (rows("{u} {v}", "c a directed graph\np tw 5 5\n"), {}, "says directed"),
        (rows("{u} {v}", "# Undirected graph\n"), D, "says undirected, but"),
        (rows("{u} {v}", "# directed = false\n"), D, "says undirected, but"),
        (rows("{u} {v}", "# One-way streets\n"), {}, "says directed"),
        (rows("{u} {v}", "# Unlike the undirected one, isDirected: true\n"), {}, "says directed"),
        (rows("e {u} {v}", "p arc 5 5\n"), {}, "says directed"),
        (rows("{u} {v}", "# Each road is two-way\n"), D, "says undirected, but"),
        (rows("{u},{v},Mutual", "Source,Target,Type\n"), D | W, "'Mutual' under 'Type' is not"),
        (rows("{u},{v},1", "from,to,reversed\n"), D | W, "'1' under 'reversed' is not read"),
        (mixed("from,to,direction", "N", "E"), D | W, "'E' under 'direction' is not read"),
        (rows("{u} {v} {{'directed': False}}"), D, "'directed' is not read"),
        ("digraph { a -> b -> c [dir=both] }", D, "changes no direction"),
        (rows("{u} {v}", "# Undirected graph\n"), {}, None),
        (rows("{u} {v}", "# Not directed\n"), {}, None),
        (rows("{u} {v}", "# Directed graph\n"), D, None),
        (rows("{u} {v}\n{v} {u}", "# Directed graph\n"), {}, None),
    ],
)
def test_a_direction_that_is_not_honoured_gets_a_warning(saved, content, flags, warning, caplog):
    read(saved(content), **flags)
    assert re.search(warning, caplog.text) if warning else caplog.messages == []


@pytest.mark.parametrize(
    "lists",
    [
        "EDGE_LIST\nEDGE_DATA_SECTION\n" + rows("{u} {v}"),
        "ADJ_LIST\nEDGE_DATA_SECTION\n" + rows("{u} {v} -1"),
    ],
)
def test_the_list_of_an_atsp_holds_arcs(parse, lists):
    assert_is_ring(parse(f"TYPE: ATSP\nDIMENSION: 5\nEDGE_DATA_FORMAT: {lists}-1\nEOF\n"))


def test_digraph6_without_its_mark_is_read_only_if_it_is_named(saved):
    with pytest.raises(InputError, match="without its '&': pass --format digraph6"):
        read(saved("CO`_\n"), **D)
    for instance in (read(saved("CO`_\n"), "digraph6"), read(saved("CO`_\n", "g.d6"))):
        assert instance.arcs().tolist() == [[0, 1], [1, 2], [2, 3], [3, 0]]


@pytest.mark.parametrize(
    ("content", "name"),
    [("4 5 0\n2 3\n3\n4\n1\n", "g"), ("4 4\n2\n3\n4\n1\n", "g.graph"), ("4 3\n2 3\n3\n\n\n", "g")],
)
def test_metis_with_arcs_is_refused_for_that(saved, content, name):
    with pytest.raises(InputError, match="arcs, which METIS cannot hold"):
        read(saved(content, name), **D)


FRAME = nx.to_pandas_adjacency(nx.DiGraph([(2, 0), (0, 3), (3, 1), (1, 4), (4, 2)]), dtype=int)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.sort_index(),
        FRAME.sort_index(axis=1),
        FRAME.reindex(pd.RangeIndex(5)),
        FRAME.sort_index().rename(columns=str),
        FRAME.iloc[::-1],
    ],
)
def test_the_axes_of_a_frame_are_matched_by_label(frame):
    assert arcs(tsp12.as_instance(frame, **D)) == {(2, 0), (0, 3), (3, 1), (1, 4), (4, 2)}


def test_pandas_own_count_is_no_label_if_only_the_positions_make_a_matrix(caplog):
    frame = pd.DataFrame(nx.to_numpy_array(nx.path_graph(4)), columns=[2, 0, 3, 1])
    assert tsp12.as_instance(frame).labels == [2, 0, 3, 1]
    assert "matched by position" in caplog.text


def test_the_columns_of_a_frame_are_chosen_like_those_of_a_file(saved):
    frame = pd.read_csv(saved(CHOICES["timetable"][0]))
    with pytest.raises(InputError, match='columns="from,to"'):
        tsp12.as_instance(frame, **D)
    numbered = frame.set_axis(range(4), axis=1)
    for table, columns in ((frame, "from,to"), (frame.to_dict("list"), (3, 4)), (numbered, (2, 3))):
        assert_is_ring(tsp12.as_instance(table, **D, columns=columns))
    assert tsp12.solve(frame, "greedy", columns=["from", "to"]).n == 5
    with pytest.raises(InputError, match="columns= is for an edge list"):
        tsp12.as_instance(np.array(RING), columns=(1, 2))


def test_a_frame_can_give_each_edge_a_direction(saved):
    assert arcs(tsp12.as_instance(pd.read_csv(saved(MIXED["gephi"])), **D)) == MIXED_ARCS


def test_a_solver_keeps_its_own_option_called_columns():
    def mine(instance, columns=0):
        return np.roll(range(instance.n), columns)

    assert tsp12.solve(RING, mine, columns=2).tour == [4, 5, 1, 2, 3]
