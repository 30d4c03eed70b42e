import pytest

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site, results_hash

SITE = """[site]
name = "Éole"
timezone = "europe/paris"

[turbine_types.A]
rated_power_kw = 2000

[[scada]]
files = "data/*.csv"
timezone = "UTC"

[scada.columns]
time = "t"
power_kw = "p"
wind_speed_ms = "v"
"""


def loaded(folder, text, encoding="utf-8"):
    (folder / "site.toml").write_bytes(text.encode(encoding))
    return load_site(folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_reads_the_file_however_an_editor_saved_it(tmp_path, encoding, newline):
    site = loaded(tmp_path, SITE.replace("\n", newline), encoding).site
    assert (site.name, site.timezone) == ("Éole", "Europe/Paris")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rated_power_kw", "rated_power", "turbine_types.A: .*Did you mean 'rated_power_kw'"),
        ("wind_speed_ms", "windspeed_ms", r"scada\[1\].columns: .*Did you mean 'wind_speed_ms'"),
        ("[site]", "[sites]", "Did you mean 'site'"),
        ("europe/paris", "Paris", "site.timezone: .*Did you mean 'Europe/Paris'"),
        ("= 2000", "= -5", "rated_power_kw: .*greater than 0, but it is -5"),
        ("= 2000", "= 2000,5", "not valid TOML.*line 6"),
        ('name = "Éole"', "", "site.name: is required"),
        ("[[scada]]", "[scada]", r"Write \[\[scada\]\]"),
        ("[[scada]]", '[turbines.T1]\ntype = "a"\n[[scada]]', "Did you mean 'A'"),
        ("[[scada]]", '[baseline]\nfrom = "2020-05"\nto = "2020-01"\n[[scada]]', "Swap"),
        ("[[scada]]", '[baseline]\nfrom = "May 2020"\n[[scada]]', "baseline.from: .*YYYY-MM"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_remedy(tmp_path, old, new, message):
    with pytest.raises(ConfigError, match=message) as caught:
        loaded(tmp_path, SITE.replace(old, new))
    assert str(caught.value).startswith(str(tmp_path / "site.toml"))


def test_a_code_page_is_refused_rather_than_guessed(tmp_path):
    with pytest.raises(ConfigError, match="line 2: not UTF-8"):
        loaded(tmp_path, SITE, "cp1252")


def test_a_missing_file_points_to_init(tmp_path):
    with pytest.raises(ConfigError, match="windvitals init"):
        load_site(tmp_path)


def test_only_settings_that_change_results_change_the_hash(tmp_path):
    before = results_hash(loaded(tmp_path, SITE))
    assert results_hash(loaded(tmp_path, SITE + "[run]\nworkers = 3\n")) == before
    assert results_hash(loaded(tmp_path, SITE.replace("2000", "2100"))) != before
