"""Comparisons of numbers: to within rounding, or to within sampling error."""

import numpy as np
from scipy.stats import hypergeom, norm

# Some thousands of values are compared. At this many standard errors, a new seed would fail about once in a hundred.
LIMIT = 4.75


def assert_close(found, expected, rtol=1e-9, atol=1e-12):
    """A null, or an empty cell, equals NaN and nothing else."""
    found, expected = np.asarray(found, dtype=float), np.asarray(expected, dtype=float)
    assert found.size > 0
    np.testing.assert_allclose(found, expected, rtol=rtol, atol=atol)


def assert_within_error(found, expected, standard_error):
    gap = np.abs(np.asarray(found, dtype=float) - expected)
    assert gap.size > 0
    assert np.all(gap <= LIMIT * np.asarray(standard_error) + 1e-9), f"{found} against {expected} ± {standard_error}"


def assert_same_mean(found, runs, samples):
    """`found` is netplace's mean over `runs` runs, and `samples` has the reference's runs along its first axis."""
    error = np.std(samples, axis=0, ddof=1) * np.sqrt(1 / runs + 1 / len(samples))
    assert_within_error(found, np.mean(samples, axis=0), error)


def assert_same_ratio(found, runs, numerators, denominators):
    """As `assert_same_mean`, for one sum over the runs divided by another. The error is by the delta method."""
    ratio = np.sum(numerators, axis=0) / np.sum(denominators, axis=0)
    assert_same_mean(found, runs, ratio + (numerators - ratio * denominators) / np.mean(denominators, axis=0))


def assert_same_percentile(found, runs, samples, share):
    """`found` is netplace's quantile at `share` of `runs` runs, and must cut off as much of the reference's samples."""
    pooled = runs + len(samples)
    rank = share * (runs - 1)
    # If both come from one distribution, any stretch of the pooled order holds a hypergeometric number of the runs.
    below, up_to = np.sum(samples < found, axis=0), np.sum(samples <= found, axis=0)
    too_high = hypergeom.cdf(np.ceil(rank), pooled, runs, below + np.ceil(rank))
    too_low = hypergeom.sf(np.floor(rank), pooled, runs, up_to + np.floor(rank) + 1)
    assert np.all(np.minimum(too_high, too_low) > norm.sf(LIMIT)), f"{found} is not the quantile at {share}"


def assert_band(fields, names, runs, rtol=1e-9):
    """The three `names` hold the mean of `runs` along its first axis, and its 2.5th and 97.5th percentiles."""
    expected = [np.mean(runs, axis=0), *np.percentile(runs, [2.5, 97.5], axis=0)]
    for name, values in zip(names, expected, strict=True):
        assert_close(fields[name], values, rtol=rtol)


def band(name):
    return name, f"{name}_low", f"{name}_high"
