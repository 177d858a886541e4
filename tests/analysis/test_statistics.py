from math import comb

import numpy as np
import pytest
from scipy import stats

from tsp12.analysis.query.statistics import fit_exponent, holm, mean_interval, sign_test


@pytest.mark.parametrize("size", [40, 3000])
def test_the_interval_is_twice_the_binomial_tail(size):
    sample = np.random.default_rng(1).exponential(size=size)
    theirs = stats.bootstrap([sample], np.mean, method="percentile", n_resamples=4000, rng=2)
    low, high = theirs.confidence_interval
    assert mean_interval(sample) == pytest.approx((low, high), abs=0.06 * (high - low))


def test_the_interval_ignores_order_and_gaps():
    sample = np.random.default_rng(1).random(30)
    assert mean_interval(sample) == mean_interval([np.nan, *sample[::-1]])


def test_four_instances_give_no_interval():
    assert np.isnan(mean_interval([1, 2, 3, 4, np.nan])).all()


@pytest.mark.parametrize(("wins", "losses"), [(9, 1), (3, 3), (0, 12), (480, 520), (1, 0)])
def test_the_sign_test_is_twice_the_binomial_tail(wins, losses):
    tail = sum(comb(wins + losses, k) for k in range(min(wins, losses) + 1)) / 2 ** (wins + losses)
    assert sign_test(wins, losses) == pytest.approx([min(1, 2 * tail)])


def test_ties_alone_are_no_evidence():
    assert sign_test(0, 0) == 1


def test_holm_steps_down_and_never_reverses_an_order():
    assert holm([0.04, 0.01, 0.03, 0.005, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm([0.6, 0.7]).tolist() == [1, 1]


def test_the_fit_recovers_a_power_law_through_noise():
    rng = np.random.default_rng(3)
    sizes = np.array([100.0, 300, 2000])
    seconds = [1e-7 * n**2.5 * rng.lognormal(sigma=0.3, size=30) for n in sizes]
    exponent, low, high = fit_exponent(sizes, seconds)
    assert exponent == pytest.approx(2.5, abs=0.06)
    assert exponent - 0.1 < low < 2.5 < high < exponent + 0.1
