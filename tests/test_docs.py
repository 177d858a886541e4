"""The examples of each page run, in order, in one empty folder. Blocks marked `sh` do not."""

import inspect
import os
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import fields
from pathlib import Path
from pkgutil import resolve_name

import pytest
import yaml

import tsp12

ROOT = Path(__file__).parent.parent
REFERENCE = (ROOT / "docs" / "api.rst").read_text()
FUNCTIONS = re.findall(r"autofunction:: (\S+)", REFERENCE)
FUNCTIONS += [f"tsp12.stages.{name}" for name in tsp12.stages.__all__ if name.islower()]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:Here is `(\S+)`:\n\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def steps(page):
    """(file name, content) to save, or (None, command) to run."""
    for name, language, text in BLOCK.findall(page.read_text()):
        if name:
            yield name, text
        elif saved := re.match(r"(?:#|%|//) file: (\S+)", text):
            yield saved[1], text
        elif language == "python":
            yield None, [sys.executable, "-c", text]
        elif language == "console":
            for line in re.findall(r"^\$ (.*)", text.replace("\\\n", ""), re.MULTILINE):
                yield None, ["bash", "-o", "pipefail", "-c", line]


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path):
    for program in ("pdflatex", "g++"):
        if program in page.read_text() and not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for name, step in steps(page):
        if name:
            (tmp_path / name).write_text(step)
            continue
        done = subprocess.run(
            step, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{step[-1]}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_each_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_citation_file_has_this_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert cited == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_public_function_explains_its_arguments_and_result(name):
    function = resolve_name(name)
    signature, text = inspect.signature(function), inspect.getdoc(function)
    explained = re.findall(r"^    \**(\w+):", text.partition("Args:")[2], re.MULTILINE)
    assert set(signature.parameters) <= set(explained)
    assert signature.return_annotation is None or re.search("^(Returns|Yields):", text, re.M)


def test_the_reference_has_each_name_of_the_package_and_each_field_of_a_result():
    assert [name for name in tsp12.__all__ if f":: tsp12.{name}" not in REFERENCE] == []
    assert [
        f.name for f in fields(tsp12.Result) if f" {f.name}: " not in tsp12.Result.__doc__
    ] == []
