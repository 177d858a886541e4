"""The instances themselves: which are copies, what proved each optimum, and what was checked."""

from collections.abc import Iterator

import pandas as pd

from tsp12.analysis.query.summary import in_order
from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment

#: Marks what rests on an optimum whose proof no checker has accepted.
UNCHECKED = "\N{DOUBLE DAGGER}"
UNCHECKED_NOTE = f"{UNCHECKED} Rests on an optimum whose proof was not checked."
_UNKNOWN = "unknown"


def _on_optima(experiment: Experiment) -> Iterator[str]:
    graphs = experiment.runs.drop_duplicates("key")
    known = graphs[graphs["basis"] == "optimum"]
    stated = int(known["optimum_proof"].str.startswith("suite").sum())
    sentence = f"The optimum is known for {experiment.scope(known)}."
    if stated:
        sentence += f" For {stated:,} of them it is what a public suite states: no run proved it."
    if 0 < len(known) < len(graphs):
        sentence += " On the others, no tour counts as optimal."
    if stated or len(known) < len(graphs):
        yield sentence


def on_checks(experiment: Experiment) -> Iterator[str]:
    known = experiment.runs[experiment.runs["basis"] == "optimum"].drop_duplicates("key")
    if known.empty:
        return
    if not experiment.records_checks:
        yield "No optimum was checked by proof: these results are from before tsp12 kept proofs."
        return
    unchecked = int(known["unchecked"].sum())
    rest = " The rest are taken on trust, and listed in the table of unchecked optima." * bool(
        unchecked
    )
    yield f"Optima checked by proof: {text.out_of(len(known) - unchecked, len(known))}.{rest}"


def warnings(experiment: Experiment) -> Iterator[str]:
    """What the reader of any table must know."""
    runs = experiment.runs
    yield from _on_optima(experiment)
    yield from on_checks(experiment)
    if experiment.left_out:
        names = text.names(experiment.left_out)
        yield f"Left out, having skipped every {experiment.noun}: {names}."
    if len(copies := _copies(experiment)):
        first = copies.iloc[0]
        yield (
            f"{text.counted(len(copies), 'instance is a copy', 'instances are copies')}, and each "
            f"graph counts once. For example, {text.printable(first['instance'])} is the same "
            f"graph as {text.printable(first['same_as'])}."
        )
    graphs = runs[runs["attempted"]].drop_duplicates("key")
    unchecked = graphs.duplicated(["n", "m"], keep=False) & (graphs["instance_sha256"] == "")
    if unchecked.any():
        yield (
            f"{text.counted(unchecked.sum(), 'instance')} could not be checked for copies: these "
            "results have no column instance_sha256, and the instance files are missing."
        )
    if withdrawn := runs["key"][runs["withdrawn"] & (runs["basis"] == "bound")].nunique():
        yield (
            f"For {text.counted(withdrawn, 'instance')}, runs.csv gives an optimum that may rest "
            "on a user's claim alone. It is treated as unknown; run the experiment again to "
            "settle it."
        )


def _copies(experiment: Experiment) -> pd.DataFrame:
    named = experiment.runs.drop_duplicates(["family", "instance", "key"])
    named = named.assign(same_as=named.groupby("key")["instance"].transform("first"))
    return named[named.duplicated("key")]


def copy_table(experiment: Experiment) -> Tabular:
    copies = _copies(experiment)
    data = copies[["family", "instance", "same_as", "instance_sha256"]]
    columns = [
        Column.of_names("Instance", data["instance"]),
        Column.of_names("Same graph as", data["same_as"]),
    ]
    caption = (
        "These have the same edges as another instance. Their runs count as further runs on that "
        "one, as seeds do, so they add nothing to any sample's size."
    )
    return Tabular("copies", "Copies", caption, experiment.scope(copies), data, columns)


def optimum_table(experiment: Experiment) -> Tabular:
    graphs = experiment.runs.drop_duplicates(["family", "key"])
    proofs = graphs["optimum_proof"].where(graphs["basis"] == "optimum", _UNKNOWN)
    checked = (graphs["basis"] == "optimum") & ~graphs["unchecked"]
    groups = checked.groupby([graphs["family"], proofs])
    data = groups.agg(instances="size", checked="sum").reset_index().pipe(in_order, ["family"])
    data["family_instances"] = data.groupby("family")["instances"].transform("sum")
    columns = [
        Column.of_names("Family", data["family"]),
        Column.of_names("Optimum from", data["optimum_proof"]),
        Column("Instances", list(map(text.out_of, data["instances"], data["family_instances"]))),
        Column("Checked", _checked_cells(data)),
    ]
    caption = (
        "A Hamiltonian cycle, a bound or a solver is a proof made in this experiment. A family's "
        "optimum follows from its construction, and a suite's is only stated by that suite. A "
        "user's own bound or stated optimum is a claim, and settles nothing. An optimum is "
        "checked if the certificate checker accepted its tour and the proof of its bound."
    )
    notes = (UNCHECKED_NOTE,) * any(UNCHECKED in cell for cell in columns[-1].cells)
    about = "optima", "What proved each optimum", caption, experiment.scope(graphs)
    return Tabular(*about, data, columns, keys=2, notes=notes)


def _checked_cells(data: pd.DataFrame) -> list[str]:
    cells = data["checked"].map(text.count).astype(str)
    cells = cells.mask(data["checked"] < data["instances"], cells + f" {UNCHECKED}")
    return cells.mask(data["optimum_proof"] == _UNKNOWN, text.NOTHING).tolist()


def unchecked_table(experiment: Experiment) -> Tabular:
    """Empty for older results, in which it would list every instance."""
    runs = experiment.runs[experiment.runs["unchecked"] & experiment.records_checks]
    graphs = runs.drop_duplicates("key").astype({"optimum": int})
    data = graphs[["family", "instance", "instance_file", "n", "optimum", "optimum_proof"]]
    columns = [
        Column.of_files("Instance", data["instance"], data["instance_file"]),
        Column("n", list(map(text.count, data["n"]))),
        Column("Optimum", list(map(text.count, data["optimum"]))),
        Column.of_names("Optimum from", data["optimum_proof"]),
    ]
    caption = "No proof of these optima was checked, so the ratios on them rest on their source."
    return Tabular("unchecked", "Unchecked optima", caption, experiment.scope(runs), data, columns)
