import numpy as np
import pytest
from scipy.optimize import curve_fit

from tests.farm_readings import before, la_haute_borne, monitored
from windvitals.config.farm import FarmSettings
from windvitals.methods.farm.curve import smooth
from windvitals.methods.farm.monitoring import fit_farm, shared_findings
from windvitals.methods.farm.totals import complete


@pytest.fixture(scope="module")
def readings(real_data):
    return la_haute_borne(real_data)


@pytest.fixture(scope="module")
def fit(readings):
    return fit_farm(before(readings, "2015"), FarmSettings())


def test_ten_models_are_scored_and_filtering_helps_even_on_the_same_rows(fit):
    table = fit.comparison.set_index("model")
    filtered, same_rows = table.loc["k-NN-P1-F"], table.loc["k-NN-P1 on filtered records"]
    assert table["mre_pct"].drop(same_rows.name).count() >= 10
    assert filtered["mre_pct"] < same_rows["mre_pct"] < table.loc["k-NN-P1", "mre_pct"]
    assert filtered["scored_on"] == same_rows["scored_on"] != table.loc["k-NN-P1", "scored_on"]
    assert table.groupby("scored_on")["n"].nunique().tolist() == [1, 1]


def test_the_published_parameters_cost_within_a_per_cent_of_scipys(fit, readings):
    def formula(x, a, m, n, tau):
        return a * (1 + m * np.exp(-x / tau)) / (1 + n * np.exp(-x / tau))

    totals = complete(fit.model.shares, before(readings, "2015"))
    free = np.isfinite(totals.power_kw) & ~totals.restricted
    component = fit.model.curve.components.project(totals.wind_speed_ms[free], 1)[:, 0]
    x, power_kw = smooth(component, totals.shared_power_kw[free])
    ours = fit.curve.loc[0, ["a_kw", "m", "n", "tau"]]
    scipys, _ = curve_fit(formula, x, power_kw, [8200, 0, 5, 1])
    cost, least = (((formula(x, *p) - power_kw) ** 2).sum() for p in (ours, scipys))
    assert cost <= 1.01 * least
    assert ours["a_kw"] == pytest.approx(4 * 2050, rel=0.05)


def test_the_seasons_of_a_real_farm_are_no_underperformance(fit, readings):
    _, runs = monitored(fit.model, readings)
    assert "underperformance" not in {finding.kind for finding in shared_findings(runs)}
