import numpy as np
import pytest
from scipy import stats

from cosim.analysis.sweeps.statistics import mean_interval, paired_difference, ratio_interval

# Cushny and Peebles' hours of extra sleep, on which Student showed his test in 1908.
FIRST = np.array([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0])
SECOND = np.array([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4])


def test_pairing_establishes_what_the_two_spreads_would_hide():
    found = paired_difference(SECOND, FIRST)
    assert (found.difference, found.low, found.high) == pytest.approx((1.58, 0.7001, 2.4599), abs=1e-4)
    assert (found.low, found.high) == pytest.approx(tuple(stats.ttest_rel(SECOND, FIRST).confidence_interval()))
    assert (found.verdict, paired_difference(FIRST, SECOND).verdict) == ("higher", "lower")
    assert stats.ttest_ind(SECOND, FIRST).pvalue > 0.05


@pytest.mark.parametrize(
    ("values", "reference", "tolerance", "reason"),
    [
        ([1, 5, 9], [2, 3, 9], 0, "within the interval"),
        (SECOND, FIRST, 1.6, "within solver tolerance"),
        ([5], [900], 0, "one seed"),
        ([5, 5, 5], [9, 9, 9], 0, "the seeds give the same results"),
        ([1e9 + 1e-3, 2e9 + 1e-3], [1e9, 2e9], 0, "no difference"),
    ],
)
def test_what_is_not_established(values, reference, tolerance, reason):
    found = paired_difference(np.array(values, float), np.array(reference, float), tolerance)
    assert (found.verdict, found.reason) == ("not established", reason)


def test_the_interval_of_a_ratio_covers_the_true_one_nineteen_times_in_twenty():
    random, covered = np.random.default_rng(0), []
    for _ in range(2000):
        below = random.normal(10, 2, 5)
        _, low, high = ratio_interval(0.6 * below + random.normal(0, 1, 5), below)
        covered.append(low <= 0.6 <= high)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)


def test_a_ratio_has_no_interval_where_its_denominator_may_be_zero():
    assert mean_interval(FIRST).low < 0
    assert np.isnan(ratio_interval(SECOND, FIRST).low)
