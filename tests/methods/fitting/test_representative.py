import numpy as np
import pytest
from scipy.stats import multivariate_normal

from windvitals.methods.fitting.representative import representative_points


def test_each_point_is_the_record_of_highest_normal_density():
    rng = np.random.default_rng(1)
    wind_ms = rng.uniform(3.5, 9.5, 900)
    records = np.column_stack([wind_ms, wind_ms**3 + rng.normal(0, 20, 900)])
    curve = representative_points(*records.T)
    assert curve.bin_ms.tolist() == [4, 5, 6, 7, 8, 9]
    for i, centre_ms in enumerate(curve.bin_ms):
        inside = records[np.abs(wind_ms - centre_ms) < 0.5]
        density = multivariate_normal(inside.mean(axis=0), np.cov(inside.T)).pdf(inside)
        assert (curve.wind_speed_ms[i], curve.power_kw[i]) == tuple(inside[density.argmax()])
        assert curve.n[i] == len(inside)


@pytest.mark.parametrize(
    ("wind_ms", "power_kw", "point"),
    [
        ([14.7, 15.1, 15.4], [2000, 2000, 2000], (15.1, 2000)),
        ([5, 5, 5], [90, 104, 110], (5, 104)),
        ([4.6, 5.1, 5.4], [460, 510, 540], (5.1, 510)),
    ],
    ids=["level power", "one speed", "straight line"],
)
def test_a_singular_interval_gives_its_most_central_record(wind_ms, power_kw, point):
    curve = representative_points(np.array(wind_ms, float), np.array(power_kw, float))
    assert (*curve.wind_speed_ms, *curve.power_kw) == point


@pytest.mark.parametrize("wind_ms", [[], [5.0], [np.nan] * 9])
def test_too_few_records_give_no_points(wind_ms):
    assert representative_points(np.array(wind_ms), np.ones(len(wind_ms))).n.size == 0
