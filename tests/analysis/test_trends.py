"""Trends and exponents compare like with like."""

import pytest

from tests.analysis.tables import everyone, experiment, named, run, timeout
from tsp12.analysis.exhibits import ratios, times


def made_of(folder, sizes_by_degree, size="n"):
    """The ratio depends on the degree alone, and the time is n^2 times a factor of the degree."""
    rows = [
        run(
            "amp76",
            f"{n} {degree}",
            n + n * degree // 100,
            n,
            n=n,
            m=n * degree // 2,
            parameters=f"{size}={n} degree={degree}",
            seconds=1e-6 * degree * n**2,
        )
        for degree, sizes in sizes_by_degree.items()
        for n in sizes
    ]
    return experiment(folder, rows)


def lines(made, name, y):
    data = named(
        [*ratios.exhibits(made, everyone(made), "optimum"), *times.exhibits(made, everyone(made))],
        name,
    ).data
    return {panel: list(line.round(9)) for panel, line in data.groupby("panel", observed=True)[y]}


UNEVEN = {2: [100, 200, 400, 800], 4: [100, 200, 400, 800], 20: [100, 200]}


@pytest.mark.parametrize("size", ["n", "vertices"])
def test_a_flat_ratio_stays_flat_when_a_degree_drops_out(tmp_path, size):
    assert lines(made_of(tmp_path, UNEVEN, size), "ratio-by-n", "mean_ratio") == {
        "f degree=2; 4": [1.03] * 4,
        "f degree=20": [1.2] * 2,
    }


def test_a_trend_in_density_holds_the_sizes_fixed(tmp_path):
    assert lines(made_of(tmp_path, UNEVEN), "ratio-by-density", "mean_ratio") == {
        "f n=100; 200": [1.02, 1.04, 1.2],
        "f n=400; 800": [1.02, 1.04],
    }


def test_times_and_exponents_hold_the_degree_fixed(tmp_path):
    made = made_of(tmp_path, UNEVEN)
    assert lines(made, "time-by-n", "median_seconds")["f degree=2; 4"] == [0.03, 0.12, 0.48, 1.92]
    assert lines(made, "exponents", "exponent") == {"f degree=2": [2], "f degree=4": [2]}


def test_graphs_that_share_no_parameters_make_no_trend(tmp_path):
    rows = [run("a", f"i{n}", n, n, n=n, parameters=f"name=g{n}") for n in (10, 20, 40)]
    assert lines(experiment(tmp_path, rows), "ratio-by-n", "mean_ratio") == {}


def fits(folder, seconds_by_n, *more):
    rows = [run("amp76", f"i{n}", n, n, n=n, seconds=time) for n, time in seconds_by_n.items()]
    made = experiment(folder, [*rows, *more])
    return named(times.exhibits(made, everyone(made)), "exponents").data


def test_the_exponent_comes_from_the_largest_sizes_that_were_all_finished(tmp_path):
    sizes = {10: 0.1, 50: 0.7, 100: 1.0, 200: 4.0, 400: 16.0, 800: 17.0}
    fit = fits(tmp_path, sizes, timeout("amp76", "slow", n=800)).iloc[0]
    assert fit["exponent"] == pytest.approx(2)
    assert (fit["n_min"], fit["n_max"], fit["paper"]) == (100, 400, 2.5)


def test_sizes_that_are_mostly_overhead_stay_out_of_the_fit(tmp_path):
    fit = fits(tmp_path, {n: 1 + (n / 300) ** 2 for n in (100, 1000, 10_000)}).iloc[0]
    assert (fit["n_min"], fit["exponent"]) == (1000, pytest.approx(2, abs=0.05))


@pytest.mark.parametrize(
    "seconds",
    [
        pytest.param([0.50, 0.52, 0.55, 0.7], id="a slow start"),
        pytest.param([0.003, 0.002, 0.001, 0.001], id="falling"),
        pytest.param([0.001, 0.002, 5, 1], id="hard by luck"),
        pytest.param([1e-5, 3e-5, 1e-4, 3e-4], id="too short to time"),
    ],
)
def test_times_that_say_nothing_of_growth_get_no_exponent(tmp_path, seconds):
    assert fits(tmp_path, dict(zip((30, 100, 300, 1000), seconds, strict=True))).empty


@pytest.mark.parametrize(("name", "count"), [("mine/graph", 1), ("fhcp/graph", 0)])
def test_a_public_suite_gets_no_exponent(tmp_path, name, count):
    rows = [run("a", f"{name}{n}", n, n, n=n, seconds=n) for n in (10, 100, 1000)]
    assert len(fits(tmp_path, {}, *rows)) == count
