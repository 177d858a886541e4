"""Intervals, tests and fits. Each takes one value for each instance, and is deterministic."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from tsp12.arrays import Floats

RESAMPLES = 2000
#: A bootstrap interval from fewer instances than this is far too narrow, so none is given.
MIN_INSTANCES = 5
_DRAWS_AT_ONCE = 2_000_000


def mean_interval(values: ArrayLike) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the mean. NaN stands for no value."""
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    if len(sample) < MIN_INSTANCES:
        return np.nan, np.nan
    return _central(_resampled_means(sample, np.random.default_rng(0)))


def share_interval(flags: ArrayLike) -> tuple[float, float]:
    """Wilson's 95% interval. The bootstrap would claim certainty for a share of 0 or 1."""
    from scipy.stats import binomtest

    sample = np.asarray(flags, dtype=bool)
    if len(sample) < MIN_INSTANCES:
        return np.nan, np.nan
    low, high = binomtest(int(sample.sum()), len(sample)).proportion_ci(method="wilson")
    return float(low), float(high)


def fit_exponent(sizes: Floats, seconds: Sequence[Floats]) -> tuple[float, float, float]:
    """The b of seconds = a n^b, and its 95% interval. `seconds[i]` are the times at `sizes[i]`.

    Least squares on the logarithms, with each size weighing the same. Instances are resampled
    within their size.
    """
    x = np.log(sizes) - np.log(sizes).mean()
    weights = x / (x @ x)
    logs = [np.log(times) for times in seconds]
    slope = float(weights @ [each.mean() for each in logs])
    if min(map(len, logs)) < MIN_INSTANCES:
        return slope, np.nan, np.nan
    rng = np.random.default_rng(0)
    return slope, *_central(weights @ np.array([_resampled_means(each, rng) for each in logs]))


def sign_test(wins: ArrayLike, losses: ArrayLike) -> Floats:
    """Two-sided exact p-values for "a win is as likely as a loss". Ties carry no evidence."""
    from scipy.stats import binomtest

    duels = zip(np.ravel(wins).tolist(), np.ravel(losses).tolist(), strict=True)
    return np.array([binomtest(won, won + lost).pvalue if won + lost else 1 for won, lost in duels])


def holm(p_values: ArrayLike) -> Floats:
    """Holm's adjustment, which bounds the chance of any false positive among all the tests."""
    p = np.asarray(p_values, dtype=float)
    order = p.argsort()
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return adjusted.clip(max=1)


def _resampled_means(sample: Floats, rng: np.random.Generator) -> Floats:
    sample = np.sort(sample)  # So that the order of the rows does not matter.
    if sample[0] == sample[-1]:
        return np.full(RESAMPLES, sample[0])
    step = max(1, _DRAWS_AT_ONCE // len(sample))
    shapes = [(min(step, RESAMPLES - done), len(sample)) for done in range(0, RESAMPLES, step)]
    return np.concatenate([rng.choice(sample, shape).mean(axis=1) for shape in shapes])


def _central(estimates: Floats) -> tuple[float, float]:
    low, high = np.quantile(estimates, [0.025, 0.975])
    return float(low), float(high)
