import numpy as np
import pytest

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import from_bytes, to_bytes


def test_nested_models_come_back_as_they_were():
    curve = PointCurve(np.array([3.0, 4.0]), np.array([0.0, np.nan]))
    named, number = from_bytes(to_bytes(({"array": curve, "class": None}, np.float64(1.5))))
    assert (named["class"], number) == (None, 1.5)
    np.testing.assert_array_equal(named["array"].power_kw, [0.0, np.nan])


def test_loading_builds_nothing_but_models():
    with pytest.raises(ValueError, match="not a windvitals model"):
        from_bytes(b'{"class": "pathlib:Path", "fields": {}}\n')
