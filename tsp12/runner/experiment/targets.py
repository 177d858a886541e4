"""The tables and figures as files that a Snakemake rule can depend on."""

import re

from tsp12.analysis.request import DIRECTED, OWN_NAMES
from tsp12.runner.planning.plan import Plan


def promised(plan: Plan, folder: str) -> list[str]:
    """The names of the "tables" or "figures" that the report is sure to have."""
    return ["headline", *plan.config.get("report", {}).get(folder, {})]


def possible(plan: Plan, folder: str) -> str:
    """A pattern for the other names, which the report has only if the runs give them data."""
    own = [name + end for name in OWN_NAMES[folder] for end in ("", "-bound")]
    sure = promised(plan, folder)
    names = {start + name for name in [*own, *sure] for start in ("", DIRECTED)} - {*sure}
    return "|".join(map(re.escape, sorted(names)))
