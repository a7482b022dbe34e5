import numpy as np
from hypothesis import given, strategies as st
from scipy.ndimage import median_filter

from labkit.fitting.events import despiked


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=40), st.sampled_from([1, 3, 5, 9]))
def test_despiking_is_scipys_median_filter(values, width):
    assert despiked(np.array(values), width).tolist() == median_filter(values, width, mode="nearest").tolist()
