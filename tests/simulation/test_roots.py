import math

import pytest
from hypothesis import given, strategies as st
from scipy.optimize import brentq

from labkit.simulation.roots import last_positive


@given(st.floats(-100, 100), st.floats(1e-3, 1e3), st.floats(0.001, 0.999), st.floats(0.3, 5))
def test_it_finds_scipys_root_from_the_positive_side(low, span, share, power):
    def surplus(x):
        return share**power - ((x - low) / span) ** power

    found = last_positive(surplus, low, low + span)
    assert found == pytest.approx(brentq(surplus, low, low + span, xtol=1e-14), abs=1e-10 * span + 1e-12)
    assert surplus(found) > 0


def test_at_a_step_it_answers_just_before_it():
    assert math.pi - 1e-9 < last_positive(lambda x: 1 if x < math.pi else -1, 0, 10) < math.pi


def test_without_a_change_of_sign_it_gives_the_nearer_end():
    assert last_positive(lambda x: -x, 1, 2) == 1
    assert last_positive(lambda x: 3 - x, 1, 2) == pytest.approx(2)
