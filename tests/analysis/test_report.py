import base64
import random
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.analysis.tables import AWKWARD, FIFTEEN, grid, run, timeout, write
from tsp12.analysis.render.text import printable
from tsp12.analysis.request import OWN_NAMES
from tsp12.analysis.sheets import read_csv
from tsp12.analysis.terminal import headline_text
from tsp12.cli import main

VERSION_1 = Path(__file__).parent / "version-1"
FIGURES = {
    *("headline", "ratio-distribution", "ratio-by-n", "ratio-by-density", "quality-by-time"),
    *("time-by-n", "exponents", "time-by-stage", "cost-profile", "time-profile", "cactus"),
    *("head-to-head", "ratio-distribution-bound", "rings"),
}
TABLES = {
    *("findings", "findings-bound", "worst-cases", "repairs", "integrality-gap", "outcomes"),
    *("ratio-by-family", "ratio-by-size", "time-by-size", "exponents", "head-to-head"),
    *("head-to-head-by-family", "unfinished", "headline", "optima", "stars", "cover-gaps"),
    *("findings-by-kind", "rings", "given-up", "unchecked"),
}


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed((folder / "report.html").read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data.strip())

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]


def report(folder, rows):
    assert main(["report", str(write(folder, rows))]) == 0
    return folder


def stems(folder, suffix):
    return {path.stem for path in folder.glob(f"*.{suffix}")}


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Fifteen solvers, ten of them with names that mean something to one format or another."""
    solvers = dict(zip([*AWKWARD, *FIFTEEN], FIFTEEN.values(), strict=False))
    rows = grid(solvers, AWKWARD[2:4])
    for row in rows:
        kind = ("random", "adversarial", "")[int(row["instance"][-1]) % 3]
        row |= {"family_kind": kind, "optimum_checked": row["n"] < 300}
        if row["n"] == 30:
            row["instance"] = f"ring({row['instance']}, seed=0)"
    return report(tmp_path_factory.mktemp("awkward"), rows)


def test_each_table_and_figure_comes_in_all_its_formats(awkward):
    for suffix in ("csv", "md", "tex"):
        assert stems(awkward / "tables", suffix) >= TABLES
    for suffix in ("svg", "pdf", "csv"):
        assert stems(awkward / "figures", suffix) >= FIGURES
    assert not any(b"/Type3" in pdf.read_bytes() for pdf in awkward.glob("figures/*.pdf"))


def test_no_name_of_the_reports_own_is_free_for_a_user_to_take(awkward):
    for folder, names in OWN_NAMES.items():
        assert {x.removesuffix("-bound") for x in stems(awkward / folder, "csv")} <= set(names)


def test_no_figure_is_over_nine_inches_tall(awkward):
    heights = [ET.parse(path).getroot().get("height") for path in awkward.glob("figures/*.svg")]
    assert max(float(each.removesuffix("pt")) for each in heights) <= 9 * 72


def test_a_mark_is_explained_once_and_only_if_it_is_there(awkward, tmp_path):
    notes = re.findall(r"[†‡] \w[^.<]+\.", (awkward / "report.html").read_text("utf-8"))
    assert len(notes) == len(set(notes)) > 0
    plain = report(tmp_path, [run(x, optimum_checked=True) for x in "ab"])
    assert not {"†", "‡"} & set((plain / "report.html").read_text("utf-8"))


def test_a_table_that_is_no_longer_asked_for_goes(tmp_path):
    write(tmp_path, [run("a"), run("b")])
    for name in ("first", "second"):
        (config := tmp_path / "paper.yaml").write_text(f"report: {{tables: {{{name}: {{}}}}}}")
        assert main(["report", str(tmp_path), "--configfile", str(config)]) == 0
    assert main(["report", str(tmp_path)]) == 0  # The folder remembers what was asked for.
    assert stems(tmp_path / "tables", "tex") & {"first", "second"} == {"second"}


def test_the_page_holds_every_figure_and_loads_nothing(awkward):
    page = Page(awkward)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    prefix = "data:image/svg+xml;base64,"
    embedded = {base64.b64decode(source.removeprefix(prefix)) for source in page.values("src")}
    assert embedded == {path.read_bytes() for path in awkward.glob("figures/*.svg")}
    for link in page.values("href"):
        assert link.startswith(("#", "instances/")) or (awkward / link).is_file()


def test_names_stay_text_in_the_page_the_figures_and_the_tables(awkward):
    assert {*map(printable, AWKWARD), "(1,2)-TSP benchmark: <i>"} <= set(Page(awkward).texts)
    short = {printable(name) for name in AWKWARD if len(name) < 28}
    for figure in ("headline", "head-to-head"):
        assert short <= set(ET.parse(awkward / "figures" / f"{figure}.svg").getroot().itertext())
    assert set(AWKWARD) <= set(read_csv(awkward / "tables" / "findings.csv")["solver"])
    for table in awkward.glob("tables/*.md"):
        *lines, _, _caption = table.read_text("utf-8").splitlines()
        assert len({re.sub(r"\\.", "", line).count("|") for line in lines}) == 1


def test_each_table_and_figure_says_how_many_instances_it_covers(awkward):
    files = [*awkward.glob("tables/*.md"), *awkward.glob("figures/*.svg")]
    texts = [path.read_text("utf-8") for path in files]
    texts += [re.sub("(?m)^%.*", "", path.read_text()) for path in awkward.glob("tables/*.tex")]
    assert all(re.search(r"\b[1-9]\d* of 48 instances", text) for text in texts)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(
    ("options", "packages", "use"),
    [
        ("", "booktabs,graphicx", r"\input{@}\par"),
        ("", "booktabs,graphicx", r"\begin{table}\input{@}\end{table}"),
        ("12pt", "booktabs,graphicx", r"\begin{table}\small\input{@}\caption{A}\end{table}"),
        ("twocolumn", "booktabs,graphicx", r"\begin{table*}\input{@}\end{table*}\clearpage"),
        # These cannot always fit, but they compiled with the first release.
        ("", "booktabs", r"\input{@}\par"),
        ("", "booktabs,graphicx", r"\begin{table}\resizebox{9cm}{!}{\input{@}}\end{table}"),
    ],
)
def test_every_table_fits_an_article(awkward, tmp_path, options, packages, use):
    shutil.copytree(awkward / "tables", tmp_path / "tables")
    tables = "\n".join(
        use.replace("@", f"tables/{name}") for name in sorted(stems(awkward / "tables", "tex"))
    )
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{{packages}}}"
    (tmp_path / "all.tex").write_text(f"{preamble}\\begin{{document}}\n{tables}\\end{{document}}")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    if "graphicx" in packages and "resizebox" not in use:
        assert re.findall("(?:Overfull|Underfull|LaTeX Warning: Float).*", done.stdout) == []


def test_the_same_runs_in_any_order_give_the_same_bytes(tmp_path):
    rows = grid({"amp76": "7/6", "greedy": "", "sat": "1/1"}, ["f"], sizes=(30, 100))
    first = report(tmp_path / "first", rows)
    second = report(
        tmp_path / "second", rows[:1] + random.Random(0).sample(rows[1:], len(rows) - 1)
    )
    files = [path for path in first.rglob("*.*") if path.name != "runs.csv"]
    assert len(files) > 60
    for path in files:
        assert path.read_bytes() == (second / path.relative_to(first)).read_bytes(), path


def test_one_run_makes_a_report_without_comparisons(tmp_path):
    folder = report(tmp_path, [run(cost=110)])
    assert stems(folder / "figures", "svg") == {"headline", "ratio-distribution"}
    assert "1.1000" in Page(folder).texts
    assert not re.search("repair|star construction", " ".join(Page(folder).texts), re.IGNORECASE)
    lines = headline_text(folder).splitlines()
    assert re.split(" {2,}", lines[1]) == [
        "a",
        "3/2 = 1.5000",
        "1 of 1",
        "1.1000",
        "1.1000",
        "0%",
        "10 ms",
    ]


def test_the_terminal_gets_no_control_characters(awkward):
    assert re.fullmatch(r"[ -~\n]+", headline_text(awkward))


@pytest.mark.parametrize("optimum", [100, None])
@pytest.mark.parametrize("cost", [150, None])
def test_when_every_run_timed_out_the_report_says_so(tmp_path, optimum, cost):
    solvers = {"a": "7/6", "b": "", "e": "1/1"}.items()
    rows = [timeout(s, i, cost, optimum=optimum, guarantee=g) for s, g in solvers for i in "xy"]
    texts = Page(report(tmp_path, rows)).texts
    assert "No run finished: 6 timed out." in texts
    assert {"1.5000" if cost else "How the runs ended", "out of time", "0/2"} <= set(texts)
    assert not re.search(r"\b(nan|inf|None|NA)\b", " ".join(texts))


def test_graphs_too_small_to_run_are_counted_as_skipped(tmp_path):
    rows = [run("a", "tiny", None, None, n=1, m=0, status="skipped", seconds=None, guarantee="")]
    assert "No run finished: 1 skipped." in Page(report(tmp_path, rows)).texts


def test_a_second_report_removes_its_stale_files_and_no_others(tmp_path):
    report(tmp_path, [run(), timeout("a", "x")])
    assert (tmp_path / "tables" / "unfinished.tex").exists()
    (tmp_path / "tables" / "mine.tex").touch()
    report(tmp_path, [run()])
    assert stems(tmp_path / "tables", "tex") & {"mine", "unfinished"} == {"mine"}


def test_results_of_format_version_1_still_open(tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "old")
    assert main(["report", str(folder)]) == 0
    assert "140/120 = 1.1667" in Page(folder).texts


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([run(format_version=3)], "newer than 2"),
        ([{"instance": "x", "n": 3}], "no column 'family'"),
        ([{"instance;n": "x;3"}], "not separated by commas"),
        ([run(), run(seconds="fast")], "row 3: seconds 'fast' is not a number"),
        ([run(status="fine")], "row 2: status 'fine' is not a status"),
        ([run(guarantee="7/0")], "row 2: guarantee '7/0' is not a fraction"),
        ([run(cost=None)], "row 2: status 'ok' needs a value of cost"),
        ([run(), run()], "row 3: instance 'i' repeats an earlier run"),
    ],
)
def test_a_faulty_table_is_refused_in_one_line(tmp_path, capsys, rows, cause):
    assert main(["report", str(write(tmp_path, rows))]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "runs.csv" in line
    assert cause in line


def test_a_folder_without_runs_is_refused(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "no runs.csv" in capsys.readouterr().err
