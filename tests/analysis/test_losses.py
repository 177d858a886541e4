from tests.analysis.tables import cells, exhibits, experiment, named, run


def staged(instance, cover_paths, cover_cycles, paths, cost, optimum):
    counts = {"cover_paths": cover_paths, "cover_cycles": cover_cycles, "paths": paths}
    return run("amp76", instance, cost, optimum, **counts)


def test_each_stage_is_a_mean_and_the_paths_are_set_against_the_opened_cycles(tmp_path):
    rows = [staged("more", 4, 1, 9, 108, 104), staged("fewer", 0, 25, 15, 112, 100)]
    rows += [staged("same", 2, 2, 4, 104, 102), staged("tour", 0, 1, None, 100, 100)]
    rows += [run("greedy", row["instance"], 130, row["optimum"]) for row in rows]
    _, table = (x for x in exhibits(experiment(tmp_path, rows)) if x.name == "losses")
    assert cells(table)["Solver"] == ["amp76"]
    (row,) = table.data.to_dict("records")
    stages = ["cover_paths", "cover_cycles", "paths", "two_edges", "optimum_two_edges"]
    assert [row[f"mean_{stage}"] for stage in stages] == [1.5, 7.25, 7, 6, 1.5]
    assert (row["more_paths"], row["as_many_paths"], row["fewer_paths"]) == (1, 1, 1)


def test_results_without_the_covers_cycles_claim_nothing_about_them(tmp_path):
    made = exhibits(experiment(tmp_path, [run("amp76", cost=108, cover_paths=4, paths=9)]))
    shown = cells(named(made[::-1], "losses"))
    assert "Paths made" in shown
    assert not {"More", "Cover's cycles"} & set(shown)
