"""The examples of each page run, in order, in one empty folder. Blocks marked `sh` do not."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:Here is `(\S+)`:\n\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def steps(page):
    """(file name, content) to save, or (None, command) to run."""
    for name, language, text in BLOCK.findall(page.read_text()):
        if name:
            yield name, text
        elif saved := re.match(r"# file: (\S+)", text):
            yield saved[1], text
        elif language == "python":
            yield None, [sys.executable, "-c", text]
        elif language == "console":
            for line in re.findall(r"^\$ (.*)", text.replace("\\\n", ""), re.MULTILINE):
                yield None, ["bash", "-o", "pipefail", "-c", line]


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path):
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
