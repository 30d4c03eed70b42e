"""The wind's step against the simulator's truth, and the steps and the yield worked by hand."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from windvitals.config.budget import Budget
from windvitals.methods.budget.long_term import fit_line, long_term_yield
from windvitals.methods.budget.reanalysis import Product, product_of
from windvitals.methods.budget.variance import month_steps, variance
from windvitals.methods.budget.wind import WindFit, best_first, fit_wind
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import CalmSpell
from windvitals.simulator.plant import reanalysis

JANUARY = pd.Timestamp("2024-01-01")


def product(rows, step):
    start = rows.index.to_numpy("M8[us]")
    end = (rows.index + pd.tseries.frequencies.to_offset(step)).to_numpy("M8[us]")
    signals = rows.wind_speed_ms.to_numpy(), rows.air_density_kgm3.to_numpy()
    return product_of("model", start, end, *signals, "UTC")


def load_and_fit(spec, step):
    farm = simulate(spec)
    load = pd.Series(
        farm.truth("T01").healthy_kw / spec.rated_power_kw, pd.DatetimeIndex(farm.time)
    )
    days, months = (load["2022"].resample(rule).mean() for rule in ("D", "MS"))
    fit = fit_wind(product(reanalysis(farm, 0, step), step), days, months, date(2022, 12, 1))
    return load["2023"].mean(), fit


@pytest.mark.parametrize("step", ["h", "D"])
@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_calm_year_shows_as_wind(seed, step):
    spec = FarmSpec(turbines=1, seed=seed)
    calm_spec = replace(spec, faults=(CalmSpell(None, "2023-01", by_pct=10),))
    (usual, usual_fit), (calm, calm_fit) = (load_and_fit(s, step) for s in (spec, calm_spec))
    found = calm_fit.load["2023"].mean() - usual_fit.load["2023"].mean()
    assert found == pytest.approx(calm - usual, rel=0.1)
    assert calm_fit.usual_load is None


def test_the_wind_of_another_place_is_not_used():
    _, fit = load_and_fit(FarmSpec(turbines=1), "D")
    elsewhere = product(reanalysis(simulate(FarmSpec(turbines=1, seed=9)), 0, "D"), "D")
    days = pd.Series(np.arange(365) % 7 / 10, pd.date_range("2022", periods=365))
    wrong = fit_wind(elsewhere, days, days[:0], date(2022, 12, 1))
    assert best_first([wrong, fit]) == [fit]


def month(**changes):
    """A farm of 1,000 kWh at full load: it made 270, lost 20 to stops and 10 as a weak turbine."""
    row = {"Index": JANUARY, "full_load_kwh": 1000, "turbines_kwh": 270, "unrecorded_kwh": 0}
    row |= {"lost_kwh": 20, "weak_kwh": 10, "gross_kwh": 290, "blank_share": 0}
    row |= {"actual_kwh": 264, "electrical_kwh": 6, "electrical_loss": 6 / 270}
    return SimpleNamespace(**row | {"meter_coverage": 1, "measured_at": "meter"} | changes)


def steps(row, usual=0.4, has_wind=True):
    usual_load = usual and pd.Series({1: usual})
    fit = WindFit("ERA5", pd.Series({JANUARY: 0.31}), usual_load, 1, 0) if has_wind else None
    found = month_steps(row, 400, {"alarm": row.lost_kwh}, fit, kept=0.95)
    assert np.nansum([s.energy_kwh for s in found[:-1]]) == pytest.approx(found[-1].energy_kwh)
    return {s.step: round(s.energy_kwh, 6) for s in found}, {s.step: s.basis for s in found}


def test_the_steps_of_a_month():
    assert steps(month())[0] == {
        "budget": 400,
        "budget_bias": 0.95 * 400 - 400,
        "wind": -85.5,
        "usual_losses": 15.5,
        "alarm": -20,
        "underperformance": -10,
        "electrical": -6,
        "missing_data": 0,
        "unexplained": -10,
        "actual": 264,
    }


def test_a_short_reanalysis_holds_the_wind_against_the_budget():
    kwh, basis = steps(month(), usual=None)
    assert (kwh["wind"], basis["wind"]) == (-105.5, "ERA5 against the budget")
    assert "budget_bias" not in kwh


def test_without_a_reanalysis_the_wind_is_the_remainder_and_says_so():
    kwh, basis = steps(month(), has_wind=False)
    assert (kwh["wind"], kwh["unexplained"], basis["wind"]) == (-100, 0, "remainder")


@pytest.mark.parametrize(("has_wind", "missing_kwh"), [(True, -155), (False, -200)])
def test_half_a_month_without_data_is_not_weak_wind(has_wind, missing_kwh):
    half = {"turbines_kwh": 135, "actual_kwh": 135, "lost_kwh": 10, "weak_kwh": 5}
    no_meter = {"electrical_kwh": np.nan, "meter_coverage": 0}
    kwh, basis = steps(month(**half, **no_meter, gross_kwh=145, blank_share=0.5), 0.4, has_wind)
    assert (kwh["missing_data"], basis["electrical"]) == (missing_kwh, "no meter")


def farm_months(wind_ms, **columns):
    """A farm of 1,000 kW whose load is a tenth of its wind speed above 3 m/s."""
    load = (wind_ms - 3) / 10
    rows = pd.DataFrame(vars(month()), wind_ms.index).drop(columns="Index")
    return rows.assign(
        load=load,
        gross_kwh=load * 720_000,
        lost_kwh=0.05 * load * 720_000,
        weak_kwh=0,
        rated_kw=1000,
        is_fitted=True,
        compared_turbines_kwh=100,
        compared_meter_kwh=98,
        **columns,
    )


def winds(years, first="2005"):
    months = pd.date_range(first, periods=12 * years, freq="MS")
    return pd.Series(np.where(months.month <= 6, 7.0, 5.0), months)


def test_a_monthly_reanalysis_gets_a_line_and_a_long_term_that_later_years_leave_alone():
    wind = pd.concat([winds(12), 0.9 * winds(2, "2017")])
    monthly, load = Product("model", wind[:0], wind, False), farm_months(wind["2016"]).load
    fit = fit_wind(monthly, wind[:0], load, date(2016, 12, 1))
    assert (fit.load["2018-01-01"], fit.usual_load[1]) == pytest.approx((0.33, 0.4))


def test_the_year_to_date_begins_anew_with_the_budgets_year():
    months = farm_months(winds(1, "2024")[:5])
    losses = pd.DataFrame({"month": months.index, "cause": "alarm", "lost_kwh": 20})
    budget = Budget(monthly_mwh=tuple(range(1, 13)), first_month=4)
    rows = variance(months, losses, budget, [], (date(2024, 1, 1), date(2024, 2, 1)))
    so_far = rows.pivot(index="month", columns="step", values="year_to_date_kwh")
    assert so_far.budget.tolist() == [1000, 3000, 6000, 4000, 9000]
    assert so_far.alarm.tolist() == [-20, -40, -60, -20, -40]
    assert so_far.drop(columns="actual").sum(axis=1).tolist() == pytest.approx(list(so_far.actual))


def test_a_windy_year_is_corrected_to_the_long_term():
    history = winds(20)
    measured = 1.1 * winds(1, "2025")
    wind = Product("model", history[:0], pd.concat([history, measured]), False)
    months = farm_months(measured)
    found = long_term_yield([fit_line(wind, months)], months)
    # January to June have 181.25 days. A window of 15 years holds the windy one once.
    usual_kwh, windy_kwh = (
        24_000 * (181.25 * a + 184 * b) * 0.95 * 0.98 for a, b in ((0.4, 0.2), (0.47, 0.25))
    )
    assert found.p50_kwh == pytest.approx((14 * usual_kwh + windy_kwh) / 15, rel=1e-3)
    assert found.p90_one_year_kwh == pytest.approx(usual_kwh)
    assert usual_kwh < found.p90_kwh < found.p50_kwh


@pytest.mark.parametrize(
    ("years", "months", "lack"), [(20, 11, "only 11 months"), (9, 12, "only 9 whole years")]
)
def test_too_little_gives_no_yield(years, months, lack):
    wind = winds(years)
    line = fit_line(Product("model", wind[:0], wind, False), farm_months(wind[-months:]))
    assert lack in line.lack
