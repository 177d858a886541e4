import pytest

from tsp12.cli import main
from tsp12.formats import read
from tsp12.generators.registry import FAMILIES, generate


def test_generate_writes_what_python_generates(tmp_path, capsys):
    path = tmp_path / "g.json"
    assert main(["generate", "tight-amp76", "--set", "n=100", "--seed", "4", "-o", str(path)]) == 0
    assert capsys.readouterr().out == f"{path}: 102 vertices, 136 edges, optimum 102\n"
    written, expected = read(path), generate("tight-amp76", 4, n=100)
    assert written.edges().tolist() == expected.edges().tolist()
    assert written.planted.cover.tolist() == expected.planted.cover.tolist()


def test_generate_writes_nothing_but_the_graph_to_standard_output(capfd):
    assert main(["generate", "gnp", "--set", "n=4", "--format", "graph6", "-o", "-"]) == 0
    assert capfd.readouterr().out == "C~\n"


@pytest.mark.parametrize(
    "arguments", [["generate", "gnp", "--set", "n=two", "-o", "-"], ["families", "gpn"]]
)
def test_bad_input_gets_one_line_and_status_2(arguments, capsys):
    assert main(arguments) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_families_lists_every_family(capsys):
    assert main(["families"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[: len(FAMILIES)]] == list(FAMILIES)


def test_families_explains_the_parameters_of_one(capsys):
    assert main(["families", "planted-cycles"]) == 0
    assert "cycle lengths to draw from (default 4,5,6)" in capsys.readouterr().out
