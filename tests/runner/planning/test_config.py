import codecs
import math
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.runner.support import ROOT, TROUBLES, plan_for, trouble
from tsp12.errors import InputError
from tsp12.runner.experiment.engine import add_notices, resume_incomplete_jobs
from tsp12.runner.experiment.jobs import begin, load_plan, plan_or_exit
from tsp12.runner.planning.config import read_overrides
from tsp12.runner.planning.yaml_file import yaml_text

pytestmark = pytest.mark.usefixtures("empty_folder")

FAMILY = "families: [{family: gnp, parameters: {n: 10, degree: 3}}]\n"
GOOD = FAMILY + "solvers: [greedy]\n"


def load(content, **overrides):
    Path("config.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_plan([], overrides)


def solvers(*entries):
    return f"{FAMILY}solvers: [{', '.join(entries)}]\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected keys such as 'families'"),
        ("solvers: [greedy", "line 1: expected ',' or ']'"),
        (GOOD + "limits:\n\tseconds: 1", "line 4: YAML allows spaces here, not a tab"),
        (GOOD + "solvers: [amp76]", "line 3: duplicate key 'solvers', first given on line 2"),
        (GOOD + "limits: {seconds: 1, seconds: 2}", "line 3: duplicate key 'seconds'"),
        (GOOD + "version: 2\nnovel: 1", "version: this tsp12 reads version 1, not 2"),
        (GOOD + "limit: {}", "unknown key 'limit'; did you mean 'limits'?"),
        (GOOD + "limits: {second: 1}", "limits: unknown key 'second'; did you mean 'seconds'?"),
        (GOOD + "limits: {seconds: -1}", "limits.seconds: input should be greater than 0, not -1"),
        (GOOD + "limits: {seconds: yes}", "limits.seconds: expected a number, not true"),
        (GOOD + "limits: {seconds: 1:30}", "limits.seconds: input should be a valid number"),
        (GOOD + "limits: 5", "limits: expected keys (seconds, memory_mb, threads, warm_up_s"),
        (GOOD + "solver_seeds: 0", "solver_seeds: expected a count from 1"),
        (GOOD + "solver_seeds: many", "solver_seeds: expected a count from 1"),
        (GOOD + "solver_seeds: [1, 1]", "solver_seeds: a seed is listed twice"),
        (GOOD + "name: ../up", "name: '../up' cannot name a folder"),
        (GOOD + "name: reference", "name: 'reference' is kept for the committed results"),
        (GOOD + "files: [none/*.hcp]", "files[0]: no file matches 'none/*.hcp'"),
        (GOOD + "files: [{glob: '*', format: hpc}]", "files[0]: unknown format 'hpc'"),
        (FAMILY, "key 'solvers' is required"),
        ("solvers: [greedy]", "there are no instances"),
        (solvers(), "solvers: the list is empty"),
        (solvers("amp67"), "solvers[0]: unknown solver 'amp67'; did you mean 'amp"),
        (solvers("greedy", "greedy"), "solvers[1]: duplicate label 'greedy'"),
        (solvers("{solver: greedy, options: {tie: 1}}"), "option 'tie'; did you mean 'ties'?"),
        (solvers("{solver: greedy, families: gpn}"), "unknown family 'gpn'; did you mean 'gnp'?"),
        (solvers("{solver: greedy, guarantee: 3/2}"), "'guarantee' is for your own solvers"),
        (solvers("{solver: amp76, takes_digraphs: true}"), "is for your own solvers"),
        (solvers("{label: x}"), "solvers[0]: give either 'solver' or 'command'"),
        (solvers("none.py:solve"), "solvers[0]: none.py: no such file"),
        (solvers("none.py"), "name the function too"),
        (solvers("no_such_module:solve"), "cannot import no_such_module: ModuleNotFoundError"),
        (solvers(f"'{TROUBLES}:inorder'"), "function 'inorder'; did you mean 'in_order'?"),
        (solvers(f"'{TROUBLES}:sleeps'"), "option 'seconds' is required"),
        (solvers("{label: x, command: 'cat a'}"), "solvers[0].command: input should be a valid"),
        (solvers("{label: x, command: [cat, {tour}]}"), 'put quotes around a "{placeholder}"'),
        (solvers("{label: x, command: [cat, '{tuor}']}"), "'tuor'; did you mean 'tour'?"),
        (solvers("{label: x, command: [cat]}"), "must say where the instance goes"),
        (solvers("{label: x, command: [./none, '{tour}']}"), "no such program"),
        (solvers("{solver: greedy, exit_codes: 10}"), "'exit_codes' goes with 'command'"),
        (solvers("{solver: greedy, options: {ties: [fixed, random]}}"), "move it to 'grid'"),
        (solvers("{solver: greedy, grid: {ties: []}}"), "grid.ties: the list is empty"),
        (solvers("{solver: greedy, grid: {ties: [fixed, x]}}"), "option ties='x'"),
        (solvers("{solver: greedy, grid: {ties: fixed}, options: {ties: fixed}}"), "is in both"),
        (GOOD + "suites: [fchp]", "suites[0]: unknown suite 'fchp'; did you mean 'fhcp'?"),
        (GOOD + "suites: {suite: fhcp, pattern: x}", "suites[0]: 'x' matches no graph of fhcp"),
        (GOOD.replace("gnp", "gmp"), "families[0]: unknown family 'gmp'; did you mean 'gnp'?"),
        (GOOD.replace("degree", "degre"), "parameter 'degre'; did you mean 'degree'?"),
        (GOOD.replace("n: 10", "n: [10, 2]"), "families[0]: family gnp: parameter n=2"),
        (GOOD.replace("n: 10", "n: []"), "families[0].parameters.n: the list is empty"),
    ],
)
def test_a_bad_config_gets_one_line_with_the_place_and_the_cause(text, message):
    with pytest.raises(InputError) as refusal:
        load(text)
    assert str(refusal.value).startswith("config.yaml")
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + GOOD.encode(),
        GOOD.encode("utf-16"),
        f"# café\n{GOOD}".encode("cp1252"),
        GOOD.replace("\n", "\t\r\n\r\n"),
        GOOD.replace("10", "10.0"),
        GOOD.replace("10", "010"),
        GOOD.replace("10", "1e1"),
        GOOD.replace(" ", "\xa0"),
        GOOD + "name:\nfiles:\nlimits:\nsolver_seeds: '1'",
    ],
)
def test_a_config_as_people_save_it_gives_the_same_runs(content):
    clean, saved = load(GOOD), load(content)
    assert (saved.origins, saved.variants) == (clean.origins, clean.variants)


@pytest.mark.parametrize("text", ["1.10", "007", "2026_01", "1e3", "no", "True", "2026-01-02"])
def test_text_stays_as_typed_wherever_it_is_expected(text):
    Path(text).write_text("C~\n")
    program = "{label: T, command: [cat, T, '{tour}{x}{y}'], options: {x: T}, grid: {y: [T]}, "
    program = (program + "families: T}").replace("T", text)
    plan = load(f"name: {text}\nfiles: {{glob: {text}, label: {text}}}\nsolvers: [{program}]")
    (origin,), variant = plan.origins, plan.variants[-1]
    found = plan.folder.name, origin.path, origin.label, variant.command[1], *variant.families
    assert {*found, *map(str, variant.options.values()), variant.label.split()[0]} == {text}
    assert load(yaml_text(plan.config)).key == plan.key
    assert load(GOOD, **read_overrides([f"name={text}"])).folder.name == text


def test_overrides_are_read_like_the_file_and_are_merged():
    entries = ["limits={seconds: 1e1}", "limits={memory_mb: null}", "batches=3", "files=*.yaml"]
    plan = load(GOOD, **read_overrides([*entries, "solvers=[{solver: greedy, label: 1.10}]"]))
    variant = plan.variants[-1]
    assert (variant.label, variant.seconds, variant.memory_mb) == ("1.10", 10, math.inf)
    assert (plan.batches, plan.origins[0].path) == (3, "config.yaml")


def test_a_number_for_an_option_that_is_text_is_refused():
    Path("tagged.py").write_text("def solve(instance, tag: str): ...")
    with pytest.raises(InputError, match="expected text; put quotes around it"):
        load(solvers("{solver: 'tagged.py:solve', options: {tag: 1.10}}"))


def test_an_override_changes_one_key_and_keeps_its_neighbours():
    variant = load(GOOD + "limits: {memory_mb: 99}", limits={"seconds": "3"}).variants[-1]
    assert (variant.seconds, variant.memory_mb) == (3, 99)


def test_another_config_file_takes_nothing_from_config_yaml():
    Path("config.yaml").write_text(solvers("2opt"))
    Path("my trial.yaml").write_text(GOOD)
    plan = load_plan([Path("my trial.yaml")], {})
    assert [each.label for each in plan.variants if each.role == "solver"] == ["greedy"]
    assert plan.folder == Path("results/my-trial")


def test_the_order_of_a_config_does_not_change_its_plan():
    def plan(step):
        grid = dict([("n", [10, 20][::step]), ("degree", [2, 3][::step])][::step])
        families = [{"family": name, "parameters": grid} for name in ["gnp", "regular"][::step]]
        entries = ["greedy", trouble("in_order")][::step]
        return plan_for(families=families, solvers=entries, solver_seeds=[1, 2][::step])

    assert plan(1).key == plan(-1).key


def test_a_clusters_job_keeps_to_its_plan_after_an_edit():
    submitted = load(GOOD)
    begin(submitted)
    assert load(solvers("2opt")).key != submitted.key
    assert plan_or_exit(SimpleNamespace(is_main_process=False), {}).key == submitted.key


def test_a_snakemake_that_has_moved_its_private_parts_never_runs_the_wrong_config(capsys):
    plan, moved = load(GOOD), object()
    assert plan_or_exit(moved, {}).key == plan.key
    resume_incomplete_jobs(moved)
    add_notices(moved, plan)
    with pytest.raises(SystemExit):
        plan_or_exit(moved, {"name": "from-another-file"})
    assert "use `tsp12 run`" in capsys.readouterr().err


@pytest.mark.parametrize("null", [None, "null"], ids=["null", "as text"])
def test_a_null_limit_is_no_limit_and_stays_so_in_the_stored_config(null):
    text = solvers("amp76", "{solver: py76, limits: {seconds: 3}}")
    plan = load(text, limits={"seconds": null, "memory_mb": null})
    assert [each.seconds for each in plan.variants] == [math.inf, math.inf, math.inf, 3]
    assert (plan.variants[-1].memory_mb, plan.memory_mb) == (math.inf, 5000)
    assert plan_for(**plan.config).key == plan.key


def test_one_solver_can_have_no_limit_and_a_null_reference_limit_is_still_the_common_one():
    text = solvers("{solver: amp76, limits: {seconds: null}}")
    plan = load(text + "limits: {seconds: 7}\nreference: {seconds: null, max_n: null}")
    assert [each.seconds for each in plan.variants] == [7, 7, math.inf]


def test_a_grid_gives_a_variant_for_each_combination_and_a_list_in_options_stays_a_list():
    Path("mine.py").write_text("def solve(instance, a=1, b=None, c=None): ...")
    grid = {"b": [[1, 2], "x"], "a": [1, 2]}
    mine = {"solver": "mine.py:solve", "label": "mine", "options": {"c": [3, 4]}, "grid": grid}
    plan = plan_for(solvers=[mine, {"solver": "amp76", "grid": {"ties": ["random", "fixed"]}}])
    assert {each.label: each.options for each in plan.variants if each.role == "solver"} == {
        "amp76 ties=fixed": {},
        "amp76 ties=random": {"ties": "random"},
        "mine a=1 b=1,2": {"b": [1, 2], "c": [3, 4]},
        "mine a=1 b=x": {"b": "x", "c": [3, 4]},
        "mine a=2 b=1,2": {"a": 2, "b": [1, 2], "c": [3, 4]},
        "mine a=2 b=x": {"a": 2, "b": "x", "c": [3, 4]},
    }
    assert plan_for(**plan.config).key == plan.key


def test_overlapping_grids_give_each_instance_once():
    grids = [{"n": [10, 20], "degree": 3}, {"n": [20, 30], "degree": 3.0}]
    plan = plan_for(families=[{"family": "gnp", "parameters": g} for g in grids], solvers="greedy")
    assert [origin.parameters["n"] for origin in plan.origins] == [10, 20, 30]


def test_a_runs_key_has_its_options_and_limits_but_not_its_label():
    def key(**entry):
        return plan_for(solvers=[{"solver": "greedy", **entry}]).variants[-1].key

    assert key() == key(label="other") == key(options={"ties": "fixed"})
    assert len({key(), key(options={"ties": "random"}), key(limits={"seconds": 1})}) == 3


@pytest.mark.parametrize(
    "path",
    [ROOT / "config.yaml", *sorted(ROOT.glob("workflow/experiments/*.yaml"))],
    ids=lambda path: path.stem,
)
def test_a_shipped_config_is_valid_and_its_resolved_form_means_the_same(path):
    plan = load_plan([path], {})
    assert plan_for(**plan.config).key == plan.key


def test_the_default_experiment_has_300_instances_and_some_are_large():
    sources = load_plan([ROOT / "config.yaml"], {}).origins
    assert len(sources) >= 300
    assert sum(origin.parameters["n"] >= 1000 for origin in sources) >= 10


def test_a_stored_config_of_version_1_still_opens_whole():
    Path("k4.g6").write_text("C~\n")
    plan = load((ROOT / "tests/runner/fixtures/config-v1.yaml").read_bytes())
    assert [origin.label for origin in plan.origins] == ["mine", *["sparse"] * 4]
    own = {each.label: each for each in plan.variants if each.role == "solver"}
    assert (own["shuffled"].seeds, own["shuffled"].seconds, own["shuffled"].max_n) == ([4], 2, 15)
    assert (own["program"].guarantee, own["program"].format) == ("2/1", "tsp")
