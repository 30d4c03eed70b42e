import pytest

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site

SITE = '[site]\nname = "s"\n[turbine_types.a]\nrated_power_kw = 2000\n[[operating_rules]]\n'


def rule(folder, keys, name='name = "bats"'):
    (folder / "site.toml").write_text(f"{SITE}{name}\n{keys}\n", encoding="utf-8")
    return load_site(folder).operating_rules[0]


def test_a_rule_is_read_as_people_write_it(tmp_path):
    read = rule(
        tmp_path, 'hours = "8:00 \u2013 24:00"\nmonths = 6\nturbines = "T1"\nto = 2024-09-30'
    )
    assert (read.hours, read.months, read.turbines) == ("8:00-24:00", (6,), ("T1",))
    assert (read.start, str(read.end)) == (None, "2024-10-01 00:00:00")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('hours = "night"', "hours: 'night' is not a time of day. Write \"20:00-05:00\""),
        ('hours = "20:00-25:00"', "is not a time of day"),
        ('hours = "06:00-06:00"', "ends when it begins"),
        ("months = [6, 13]", "months: [6, 13] is not a list of months"),
        ('months = "June"', "is not a list of months"),
        ("from_deg = 200", "only one of 'from_deg' and 'to_deg'"),
        ("from_deg = 20\nto_deg = 20", "no width"),
        ("wind_below_ms = 5\nwind_above_ms = 7", "no wind is both below 5 and above 7"),
        ('from = "2024-09"\nto = "2024-06"', "'from' is not earlier than 'to'"),
        ('from = "June"', "'June' is not a time"),
        ("wind_below = 6", "Did you mean 'wind_below_ms'?"),
    ],
)
def test_a_mistake_gets_its_place_and_remedy(tmp_path, keys, words):
    with pytest.raises(ConfigError, match=r"site.toml, operating_rules\[1\]") as raised:
        rule(tmp_path, keys)
    assert words in str(raised.value)


def test_a_rule_needs_a_name(tmp_path):
    with pytest.raises(ConfigError, match="name: is required"):
        rule(tmp_path, "months = [6]", name="")
