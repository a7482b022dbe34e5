import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from labkit.fitting.uncertainty import Estimate, coverage_factor, expanded


@given(st.floats(1, 6) | st.floats(0, 12).map(lambda power: 10**power))
def test_the_coverage_factor_is_students_t_at_any_degrees_of_freedom(freedom):
    assert coverage_factor(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1.1e-4)


def test_the_coverage_factor_is_students_t_where_its_two_formulas_meet_and_at_its_ends():
    freedoms = [1, np.nextafter(5, 0), 5, math.inf]
    assert [coverage_factor(each) for each in freedoms] == pytest.approx(stats.t.ppf(0.975, freedoms), rel=1.1e-4)
    assert coverage_factor(0.3) == coverage_factor(1)


def test_equal_scatter_and_systematic_effects_have_four_times_the_degrees_of_freedom():
    assert expanded(Estimate(0, 3, 1), 9) == pytest.approx(2.776 * math.sqrt(18), rel=2e-4)
