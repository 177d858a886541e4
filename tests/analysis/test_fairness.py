"""A solver's numbers are its own, and failing never lifts it above another."""

import pandas as pd
import pytest

from tests.analysis.tables import (
    cells,
    everyone,
    exhibits,
    experiment,
    grid,
    named,
    run,
    sentences,
    timeout,
)
from tsp12.analysis.exhibits import findings, head_to_head, ratios, worst_cases
from tsp12.analysis.render.styles import styles

FAILURES = {
    "error": {"status": "error", "cost": None},
    "skipped": {"status": "skipped", "cost": None},
    "timeout": {"status": "timeout", "cost": None},
}


def with_a_failing_solver(failure="error", wins=16):
    """`frail` is optimal on the small instances, and has no tour on the 8 largest."""
    rows = [run("amp76", f"i{i}", 101 + i, guarantee="7/6") for i in range(wins + 8)]
    frail = {"solver": "frail", "guarantee": "9/8"}
    rows += [run(instance=f"i{i}", **frail) for i in range(wins)]
    return rows + [run(instance=f"i{wins + i}", **frail, **FAILURES[failure]) for i in range(8)]


def test_no_table_or_figure_changes_a_solvers_numbers_when_another_is_added(tmp_path):
    rows = grid({"amp76": "7/6", "greedy": "", "exact": "1/1"}, instances=3)
    for row in rows:
        row["family_kind"] = {"gnp": "random", "tight": "adversarial"}[row["family"]]
        row["m"] += len(row["instance"]) + int(row["instance"][-1])
        # What the others skip, the newcomer takes.
        if row["instance"] == "gnp-100-0":
            row |= FAILURES["skipped"]
    added = [
        row
        | {"solver": "frail", "algorithm": "frail", "status": "ok", "seconds": 9}
        | (FAILURES["error"] if row["n"] == 300 else {"cost": 2 * row["n"], "ratio_upper": 2})
        for row in rows
        if row["solver"] == "greedy"
    ]
    before, after = (exhibits(experiment(tmp_path, each)) for each in (rows, rows + added))
    compared = 0
    for old, new in zip(before, after, strict=True):
        if "solver" in old.data and len(old.data):
            kept = new.data[~new.data.astype(str).eq("frail").any(axis="columns")]
            # Holm's method is there to allow for the other comparisons.
            pd.testing.assert_frame_equal(
                *(plain(each.drop(columns="p_holm", errors="ignore")) for each in (old.data, kept)),
                obj=old.name,
            )
            compared += 1
    assert compared > 25


def plain(data):
    return data.astype(str).reset_index(drop=True)


@pytest.mark.parametrize("failure", FAILURES)
def test_a_solver_without_some_tours_is_marked_and_listed_last(tmp_path, failure):
    made = experiment(tmp_path, with_a_failing_solver(failure))
    for table in (
        findings.headline_table(made),
        findings.findings_table(made, "optimum"),
        named(ratios.exhibits(made, everyone(made), "optimum"), "ratio-by-family"),
        worst_cases.worst_case_table(made),
    ):
        assert cells(table)["Solver"] == ["amp76", "frail †"]
        assert table.data["mean_ratio"].tolist() == pytest.approx([1.125, 1])
        assert "†" in table.notes[0]


def test_the_findings_do_not_call_a_failing_solver_the_best(tmp_path):
    said = " ".join(sentences(experiment(tmp_path, with_a_failing_solver())))
    assert "the mean ratio of the inexact solvers is 1.1250 for amp76." in said
    assert "frail has a ratio on only 16 of 24 instances, and so is not ranked." in said


def test_a_failure_with_one_seed_is_a_failure_on_the_instance(tmp_path):
    rows = [run("a", seed=0), timeout("a", seed=1), run("b", cost=110)]
    assert cells(findings.headline_table(experiment(tmp_path, rows)))["Solver"] == ["b", "a †"]


def duel(tmp_path, rows):
    made = experiment(tmp_path, rows)
    _, table, _ = head_to_head.exhibits(made, styles(made.solvers))
    return {heading: column[0] for heading, column in cells(table).items()}


@pytest.mark.parametrize("failure", FAILURES)
def test_no_tour_against_a_tour_is_a_loss(tmp_path, failure):
    row = duel(tmp_path, with_a_failing_solver(failure))
    counts = [row[heading] for heading in ("Solver", "Wins", "Ties", "Losses", "Unpaired")]
    assert counts == ["frail †", "16", "0", "8", "0"]


def test_many_wins_do_not_make_a_failing_solver_the_better_one(tmp_path):
    row = duel(tmp_path, with_a_failing_solver(wins=60))
    assert row["p"] == "< 0.001"
    assert "Better at 5%" not in row


def test_a_solver_that_always_fails_loses_every_duel(tmp_path):
    row = duel(tmp_path, with_a_failing_solver(wins=0))
    assert (row["Losses"], row["Better at 5%"]) == ("8", "amp76")


def test_where_neither_has_a_tour_neither_wins(tmp_path):
    row = duel(tmp_path, [run("a"), run("b"), timeout("a", "x"), timeout("b", "x"), run("c", "y")])
    assert [row[heading] for heading in ("Wins", "Ties", "Losses", "Unpaired")] == [*"0101"]
