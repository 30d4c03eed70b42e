"""The [[events]] of site.toml."""

from datetime import date
from pathlib import Path

import pytest

from windvitals.config.errors import ConfigError
from windvitals.config.events import Event
from windvitals.config.loading import load_site

SITE = """
[site]
name = "Hill"
[turbine_types.main]
rated_power_kw = 2000
[[scada]]
files = "*.csv"
timezone = "UTC"
columns = { time = "t", turbine = "n", power_kw = "p", wind_speed_ms = "v" }
rename = { "WTG 03" = "T3" }
"""


def read(folder: Path, *entries: dict[str, str]) -> tuple[Event, ...]:
    usual = {"name": '"kit"', "kind": '"upgrade"', "date": "2024-03-15"}
    tables = ("\n".join(f"{k} = {v}" for k, v in (usual | entry).items()) for entry in entries)
    text = SITE + "".join(f"[[events]]\n{table}\n" for table in tables)
    (folder / "site.toml").write_text(text, encoding="utf-8")
    return load_site(folder).events


@pytest.mark.parametrize(
    ("keys", "first", "last"),
    [
        ({"date": "2024-03-15"}, "2024-03-15", "2024-03-15"),
        ({"date": '" 2024-03-15"'}, "2024-03-15", "2024-03-15"),
        ({"date": "2024-03-15T23:30:00"}, "2024-03-15", "2024-03-15"),
        ({"date": '"2024-02"'}, "2024-02-01", "2024-02-29"),
        ({"date": '"2024-02"', "until": "2024-02-10"}, "2024-02-01", "2024-02-10"),
        ({"until": '"2024-04"'}, "2024-03-15", "2024-04-30"),
        ({"until": '"2024-03-18 00:00"'}, "2024-03-15", "2024-03-18"),
    ],
)
def test_dates_are_read_as_days(
    tmp_path: Path, keys: dict[str, str], first: str, last: str
) -> None:
    [event] = read(tmp_path, keys)
    assert (event.day, event.last_day) == (date.fromisoformat(first), date.fromisoformat(last))


def test_turbines_are_matched_whatever_their_case_spacing_or_name_in_the_export(
    tmp_path: Path,
) -> None:
    [event] = read(tmp_path, {"turbines": '["wtg  03", " t1"]', "kind": '"Repair"'})
    assert [event.is_about(name) for name in ("T1", "T2", "T3")] == [True, False, True]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": '"service"'}, "events[1].kind: 'service' is no kind of event. Write upgrade,"),
        ({"date": '"01/03/2024"'}, "events[1].date: '01/03/2024' is not a date. Write the year"),
        ({"date": '"2024-02-30"'}, "events[1].date: '2024-02-30' is not a date."),
        ({"date": "2024"}, "events[1].date: '2024' is not a date."),
        ({"date": "0224-03-15"}, "events[1].date: '0224-03-15' is not a date."),
        ({"until": "2024-03-14"}, "events[1]: 'until' (2024-03-14) is before 'date' (2024-03-15)"),
        ({"name": '" "'}, "events[1].name: is empty."),
        ({"turbines": "[1, 2]"}, "events[1].turbines: [1, 2] is not a list of names."),
        ({"turbine": '"T1"'}, "unknown key 'turbine'. Did you mean 'turbines'?"),
        ({"acknowledges": '"T1/first_day"'}, "'acknowledges' is only for the kind note"),
        ({"kind": '"repair"', "toggle": '"a.csv"'}, "'toggle' is only for the kind upgrade"),
        ({"kind": '"sensor"', "signal": '"wind_dir"'}, "Did you mean 'wind_direction_deg'?"),
        ({"references": '"T2"'}, "none can be a reference"),
        ({"turbines": '"T1"', "references": '["T2", "t1"]'}, "'t1' is under both"),
        ({"turbines": '"T3"', "references": '"WTG 03"'}, "'T3' is under both"),
    ],
)
def test_a_mistake_gets_one_message(tmp_path: Path, keys: dict[str, str], message: str) -> None:
    with pytest.raises(ConfigError) as refusal:
        read(tmp_path, keys)
    [line] = str(refusal.value).splitlines()
    assert message in line


def test_two_events_cannot_share_a_name(tmp_path: Path) -> None:
    with pytest.raises(ConfigError, match="entries 1 and 3 are both named 'Kit'"):
        read(tmp_path, {}, {"name": '"wash"'}, {"name": '"Kit"'})
