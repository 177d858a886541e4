from tests.analysis.tables import AWKWARD, FIFTEEN, experiment, run
from tsp12.analysis.names import BUILT_IN
from tsp12.analysis.render.styles import NAME_WIDTH, short_names, styles
from tsp12.solvers.registry import SOLVERS


def test_fifteen_solvers_differ_in_colour_and_in_marker(tmp_path):
    found = styles(experiment(tmp_path, [run(name) for name in FIFTEEN]).solvers).values()
    assert len({style.colour for style in found}) == len({style.marker for style in found}) == 15


def test_the_papers_algorithms_look_the_same_in_every_report(tmp_path):
    alone = styles(experiment(tmp_path, [run("amp87")]).solvers)
    among = styles(experiment(tmp_path, [run(name) for name in FIFTEEN]).solvers)
    assert alone["amp87"] == among["amp87"]


def test_a_label_keeps_its_colour_whoever_else_is_there(tmp_path):
    alone = styles(experiment(tmp_path, [run("mine")]).solvers)
    among = styles(experiment(tmp_path, [run(x) for x in ("a", "mine", *FIFTEEN)]).solvers)
    assert alone["mine"].colour == among["mine"].colour != among["a"].colour


def test_the_analysis_knows_each_built_in_solver():
    assert sorted(BUILT_IN) == sorted(SOLVERS)


def test_a_label_for_planted_starts_borrows_the_colour_of_its_twin_only(tmp_path):
    planted = {"algorithm": "amp76", "start": "planted"}
    rows = [run("amp76"), run("twin", options="start=planted", **planted)]
    rows += [run("ablation", options="flips=false start=planted", **planted)]
    found = styles(experiment(tmp_path, rows).solvers)
    assert found["amp76"].colour == found["twin"].colour != found["ablation"].colour


def test_shortened_names_stay_distinct():
    short = short_names(AWKWARD, NAME_WIDTH).values()
    assert len(set(short)) == len(AWKWARD)
    assert max(map(len, short)) <= NAME_WIDTH + 3
