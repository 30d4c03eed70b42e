"""The budget, the contracts, and the sources of the whole farm in site.toml."""

from datetime import date

import pytest

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site

SITE = '[site]\nname = "x"\n[turbine_types.A]\nrated_power_kw = 2000\n'
CONTRACT = '[[contracts]]\nname = "c"\nfrom = "2023-01"\nguarantee_pct = 97\n'
WIND = '[[reanalysis]]\nfiles = "{}"\ncolumns = {{ time = "t", wind_speed_ms = "w" }}\n'


def load(folder, text):
    (folder / "site.toml").write_text(SITE + text, encoding="utf-8")
    return load_site(folder)


def test_a_year_may_have_its_own_budget_and_begin_in_any_month(tmp_path):
    text = f"[budget]\nfirst_month = 4\n[budget.years]\n2025 = {list(range(1, 13))}"
    budget = load(tmp_path, text).budget
    assert (budget.kwh_in(date(2025, 3, 1)), budget.kwh_in(date(2024, 3, 1))) == (3000, None)
    assert budget.year_of(date(2025, 3, 1)) == date(2024, 4, 1)


def test_a_contract_begins_on_any_day_and_its_last_guarantee_goes_on(tmp_path):
    text = CONTRACT.replace('"2023-01"', '2024-02-29\nto = "2027-06"').replace("97", "[95, 97]")
    [contract] = load(tmp_path, text).contracts
    assert [contract.guarantee_in(year) for year in (1, 2, 3)] == [0.95, 0.97, 0.97]
    assert contract.anniversary(1) == date(2025, 3, 1)
    assert contract.last_day_of(4) == date(2027, 6, 30)


def test_reanalyses_without_names_are_never_one_product(tmp_path):
    config = load(tmp_path, "".join(map(WIND.format, ("era5.csv", "a.csv", "b.csv"))))
    assert [source.name for source in config.reanalysis] == ["ERA5", "reanalysis", "reanalysis (2)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[budget]\nmonthly_mwh = [1, 2]", "it has 2 values"),
        ("[budget]\nfirst_month = 1", "monthly_mwh is missing"),
        (CONTRACT.replace("97", "0.97"), "For 97 %, write 97"),
        (CONTRACT * 2, "two are named 'c'"),
        (CONTRACT + 'excluded_categories = ["force major"]', "Did you mean 'force_majeure'"),
        (CONTRACT + "allowance_hours = { service = 40 }", "'service' is not a category"),
        (
            CONTRACT + 'excluded_categories = "suspended"\navailable_categories = ["suspended"]',
            "both available and excluded",
        ),
        (WIND.format("a").replace("wind_speed_ms", "wind_u_ms"), "both wind_u_ms and wind_v_ms"),
        ('[[meter]]\nfiles = "a"\ncolumns = { energy_kwh = "e" }', "map the stamp's column"),
    ],
)
def test_a_mistake_gets_its_remedy(tmp_path, text, message):
    with pytest.raises(ConfigError, match=message):
        load(tmp_path, text)
