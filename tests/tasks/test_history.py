"""A stored row goes only when the user says so, or when a newer version of its file covers it."""

import hashlib
import re
import shlex
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from tests.tasks.exports import Site, at, events, records
from windvitals.cli.main import app
from windvitals.config.errors import ConfigError
from windvitals.expectations.validator import Validator
from windvitals.methods.records.calendar import Span
from windvitals.tasks.inputs.forget import forget_rows
from windvitals.tasks.inputs.periods import interval_of
from windvitals.warehouse.series import counted_rows

UTC = 'timezone = "UTC"'


@pytest.fixture(scope="module")
def validator():
    return Validator()


@pytest.fixture
def site(tmp_path, validator):
    return Site(tmp_path, validator)


def forget(site, *arguments):
    done = CliRunner().invoke(app, ["forget", str(site.folder), *arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    site.load()
    return " ".join(done.output.split())


def follow(site, check):
    """Runs the command that a note gives."""
    [command] = re.findall("`windvitals forget SITE (.*)`", site.notes[check])
    forget(site, *shlex.split(command))
    assert check not in site.notes


def test_a_rolling_export_that_ends_earlier_loses_nothing_until_its_notes_are_followed(site):
    site.edit('"Tiny"', '"Tiny"\ntimezone = "Asia/Kolkata"')
    site.save("my export.csv", records(range(6)))
    site.load()
    site.save("my export.csv", records(range(2, 9), kw=700))
    site.load()
    assert "export_covers_less" not in site.notes
    site.save("my export.csv", records(range(4, 7), kw=800))
    site.load()
    assert site.powers == [600, 601, 702, 703, 804, 805, 806, 707, 708]
    with site.opened() as warehouse:
        notes = "SELECT rows_affected FROM results.data_quality WHERE message LIKE '%forget%'"
        assert warehouse.connection.sql(notes).fetchall() == [(4,), (2,)]
    [command] = re.findall("`windvitals forget SITE (.*)`", site.notes["export_covers_less"])
    assert "2 rows of T1, 2024-01-10 06:40 to 2024-01-10 06:50" in forget(
        site, *shlex.split(command)
    )
    follow(site, "export_moved_on")
    assert site.powers == [804, 805, 806]


WHOLE = records(range(5), kw=700)


@pytest.mark.parametrize(
    ("version", "powers"),
    [
        (records([0, 1, 4], kw=700), [700, 701, 602, 603, 704]),
        (records([0, 1, 2], kw=700) + "T1,2031-01-01 00:00:00,8,1\n", [700, 701, 702, 603, 604, 1]),
        (WHOLE.replace("8.2,702", ","), [700, 701, 602, 703, 704]),
        (WHOLE.replace("8.2,702", "8.2,"), [700, 701, 602, 703, 704]),
        (WHOLE[: WHOLE.index(",8.3")], [700, 701, 702, 603, 604]),
        (WHOLE[: WHOLE.index("703") + 2], [700, 701, 702, 603, 604]),
        (WHOLE[:-2], [700, 701, 702, 703, 604]),
    ],
    ids=["hole", "stray", "empty row", "no power", "cut line", "cut value", "cut last value"],
)
def test_what_a_version_does_not_cover_stays(site, edit_source, version, powers):
    site.load(a_csv=records(range(5)))
    site.load(a_csv=version)
    assert site.powers == powers
    edit_source("readers/values/numbers.py")
    site.load()
    assert site.powers == powers
    assert "export_covers_less" in site.notes
    assert "old_settings" not in site.notes
    site.load(a_csv=WHOLE)
    assert site.powers[:5] == [700, 701, 702, 703, 704]


def test_other_turbines_and_the_mast_keep_their_rows(site):
    def mast(values):
        return "time,deg\n" + "".join(f"{at(n)},{deg}\n" for n, deg in values.items())

    site.load(a_csv=records(range(3), ["T1", "T2"]), a_mast=mast({0: 10, 1: 11, 2: 12, 3: 13}))
    site.load(a_csv=records(range(3), kw=700), a_mast=mast({0: 20, 1: "", 2: 22}))
    assert site.powers == [700, 701, 702, 600, 601, 602]
    assert [deg for *_, deg in site.rows["mast"]] == [20, 11, 22, 13]


def test_a_tag_that_a_version_lacks_keeps_its_values(site):
    def tags(**values):
        rows = (f"T1,{at(n)},{tag},{x + n}\n" for tag, x in values.items() for n in range(3))
        return "name,time,tag,value\n" + "".join(rows)

    site.edit('turbine = "name",', 'turbine = "name", tag = "tag", value = "value",')
    site.edit('"kw"', '"kw", temperature_c = "c"')
    site.load(a_csv=tags(ms=8, kw=600, c=10))
    site.load(a_csv=tags(ms=8, kw=700))
    assert site.powers == [700, 701, 702]
    assert "3 rows of T1" in site.notes["export_covers_less"]


def with_temperature(text, value):
    header, *lines = text.splitlines()
    return f"{header},c\n" + "".join(f"{line},{value}\n" for line in lines)


def counted(site, signal):
    with site.opened() as warehouse:
        rows = counted_rows(warehouse, 1, Span(date(2024, 1, 1), date(2024, 1, 1), "UTC"))
    return rows[signal].dropna().tolist()


def test_a_value_that_a_version_lacks_stays_until_it_has_one(site, edit_source):
    site.edit('"kw"', '"kw", temperature_c = "c"')
    site.load(a_csv=with_temperature(records(range(4)), 10))
    for kw in (700, 800):
        blank = with_temperature(records(range(2, 5), kw=kw), "")
        site.load(a_csv=f"{blank}T1,{at(5)},8,{kw + 5},20\n")
    edit_source("readers/values/numbers.py")
    site.load()
    assert counted(site, "power_kw") == site.powers == [600, 601, 802, 803, 804, 805]
    assert counted(site, "temperature_c") == [10, 10, 10, 10, 20]
    assert "2 rows of T1" in site.notes["export_covers_less"]
    site.load(a_csv=with_temperature(records(range(2, 6)), 30))
    assert counted(site, "temperature_c") == [10, 10, 30, 30, 30, 30]
    assert "export_covers_less" not in site.notes


def test_a_signal_that_is_no_longer_mapped_goes_with_its_row(site):
    site.edit('"kw"', '"kw", temperature_c = "c"')
    site.load(a_csv=with_temperature(records(range(3)), 10))
    site.edit(', temperature_c = "c"', "")
    site.load(a_csv=records(range(3), kw=700))
    assert counted(site, "temperature_c") == []
    assert "export_covers_less" not in site.notes


@pytest.mark.parametrize("start", [0, 2], ids=["wholly replaced", "partly replaced"])
def test_a_version_that_is_put_back_does_not_beat_its_correction(site, start):
    site.load(a_csv=records(range(4)))
    site.load(a_csv=records(range(start, 6), kw=700))
    site.load(z_csv=records(range(4)))
    assert counted(site, "power_kw") == [n + (600 if n < start else 700) for n in range(6)]
    said = forget(site, "z.csv", "--dry-run")
    only = "only copy in the warehouse of 2 rows of T1, 2024-01-10 00:00 to 2024-01-10 00:10"
    assert only in said if start else "only copy" not in said
    assert forget(site, "a.csv", "z.csv", "--dry-run").count("of all of them") == 2


def test_a_code_that_no_stored_event_has_gets_a_note(site):
    codes = ", ".join(f'"{key}" = "forced_outage"' for key in ("7", "8*", "71", "9?"))
    site.edit('code = "code" }', f'code = "code" }}\ncodes = {{ {codes} }}')
    site.load(a_log=events([0]), b_log=events([1], code=81))
    (site.folder / "a.log").unlink()
    site.load()
    assert "matches '71' and '9?'." in site.notes["unused_codes"]
    site.load(c_log=events([2], code=71) + events([3], code=95))
    assert "unused_codes" not in site.notes


def test_forget_names_the_events_that_no_other_log_has(site):
    site.load(a_log=events([0, 5, 10]), b_log=events([10, 15]))
    assert "was the only copy in the warehouse of 2 " in forget(site, "a.log")


@pytest.mark.parametrize("clock", [f'{UTC}\nstamp = "end"', 'timezone = "Etc/GMT-1"'])
def test_another_clock_does_not_make_a_rolling_file_lack_rows(site, clock):
    site.load(a_csv=records(range(12)))
    site.load(a_csv=records(range(8, 20)))
    site.edit(UTC, clock)
    site.load()
    assert "old_settings" in site.notes
    assert "export_covers_less" not in site.notes
    with pytest.raises(ConfigError, match=r"earlier versions have 2 rows .* add --earlier"):
        forget(site, "a.csv", "--to", "2024-01-10T00:10")


def test_a_corrected_zone_or_name_leaves_no_second_copy(site):
    site.load(a_csv=records(range(9)))
    site.edit(UTC, 'timezone = "Etc/GMT-1"\nrename = { T1 = "West" }')
    site.load()
    assert site.rows["scada"] == [("West", at(n - 6), 600 + n) for n in range(9)]
    site.edit("West", "East")
    site.load(a_csv=records(range(12)))
    assert site.rows["scada"] == [("East", at(n - 6), 600 + n) for n in range(12)]
    assert not {"old_settings", "export_covers_less", "export_moved_on"} & set(site.notes)


DAYS = range(0, 50, 5)
LOG = events(DAYS)


@pytest.mark.parametrize(
    ("version", "days"),
    [
        (events(range(30, 60, 5)), range(0, 60, 5)),
        (events([0, 5, 10]), DAYS),
        (events([0, 5, 25, 30, 35, 40, 45]), DAYS),
        (events(DAYS, "T2"), [*DAYS, *DAYS]),
        (f"T1,2024-02-19 08:00:00,2024-03-01 00:00:00,7\n{events([52])}", [*DAYS, 52]),
        (LOG.replace(events([20]), ""), [day for day in DAYS if day != 20]),
        (events(DAYS, code=8), DAYS),
        (events(DAYS, hour=7), DAYS),
        (LOG.replace("01-10 08:00", "01-10 08:05"), DAYS),
    ],
    ids=["rolls", "cut", "hole", "other", "running", "withdrawn", "recoded", "zone", "retimed"],
)
def test_a_log_keeps_the_events_that_its_new_version_does_not_cover(site, version, days):
    site.load(a_log=LOG)
    site.load(a_log=version)
    assert site.days == list(days)


def test_forget_takes_the_current_version_unless_told_otherwise(site):
    site.load(a_csv=records(range(3)))
    site.load(a_csv=records(range(3, 6)))
    site.load(a_csv=records(range(6, 9)))
    (site.folder / "a.csv").unlink()
    said = forget(site, "a.csv", "--all-versions", "--dry-run")
    assert "9 rows of T1, 2024-01-10 00:00 to 2024-01-10 01:20" in said
    assert len(site.powers) == 9
    assert "3 rows of T1, 2024-01-10 01:00 to 2024-01-10 01:20" in forget(site, "a.csv")
    assert site.powers == [600, 601, 602, 603, 604, 605]
    with pytest.raises(ConfigError, match="--earlier"):
        forget(site, "a.csv")
    with pytest.raises(ConfigError, match="no rows in that period"):
        forget(site, "a.csv", "--earlier", "--from", "2024-02")
    forget(site, "a.csv", "--all-versions")
    assert site.powers == []


def test_a_forgotten_period_stays_out_of_a_file_that_is_read_again(site):
    site.load(a_csv=records(range(6)))
    forget_rows(
        site.folder, [site.folder / "a.csv"], "current", "2024-01-10T00:10", "2024-01-10 00:30"
    )
    site.edit("2000", "2100")
    (site.folder / "a.csv").rename(site.folder / "b.csv")
    site.load()
    assert site.powers == [600, 604, 605]


def test_a_period_includes_its_last_month_or_day_in_the_sites_zone():
    march = datetime(2024, 2, 29, 23), datetime(2024, 3, 31, 22)
    assert interval_of("2024-03", "2024-03", "Europe/Paris") == march
    assert interval_of("2024-03-01", "2024-03-31", "Europe/Paris") == march
    for first, last in (("March", None), ("2024-02-30", None), ("2024-04", "2024-03")):
        with pytest.raises(ConfigError, match="--from"):
            interval_of(first, last, "UTC")


def test_rows_on_old_settings_are_named_until_their_files_are_put_back(site):
    old, first = records(range(3)), records(range(10, 13))
    site.load(old_csv=old, latest_csv=first)
    (site.folder / "old.csv").unlink()
    site.load(latest_csv=records(range(20, 23)))
    site.edit("2000", "2100")
    site.edit(UTC, f'{UTC}\nrename = {{ T1 = "West" }}')
    site.load()
    assert "old_settings" not in site.notes
    site.edit(UTC, f'{UTC}\nstamp = "end"')
    site.load()
    for words in ("old.csv", "earlier versions of latest.csv", 'stamp was not set and is "end"'):
        assert words in site.notes["old_settings"]
    site.load(old_csv=old, again_csv=first)
    assert "old_settings" not in site.notes
    slots = (0, 1, 2, 10, 11, 12, 20, 21, 22)
    assert site.rows["scada"] == [("West", at(n - 1), 600 + n) for n in slots]
    (site.folder / "old.csv").unlink()
    site.edit("West", "East")
    site.load()
    assert "rename has changed" in site.notes["old_settings"]
    follow(site, "old_settings")


def test_the_first_releases_hash_tells_an_upgrade_from_a_changed_setting(site):
    site.load(a_csv=records(range(3)))
    (site.folder / "a.csv").unlink()
    columns = '{"time":"time","wind_speed_ms":"ms","turbine":"name","power_kw":"kw"}'
    hashed = f'{{"timezone":"UTC","columns":{columns}}}[2000.0]'
    with site.opened() as warehouse:
        stored = hashlib.sha256(hashed.encode()).hexdigest()[:16]
        warehouse.connection.execute("UPDATE files SET settings = NULL, source_hash = ?", [stored])
    site.edit("UTC", "CET")
    site.load()
    assert "a.csv" in site.notes["old_settings"]
    site.edit('"CET"', '"UTC"\nrename = { T1 = "West" }')
    site.load()
    assert "old_settings" not in site.notes


NAMES = st.sampled_from(["a.csv", "b.csv"])
CONTENT = st.fixed_dictionaries(
    {
        "slots": st.builds(lambda a, n: range(a, a + n), st.integers(0, 8), st.integers(3, 10)),
        "hole": st.sets(st.integers(0, 17), max_size=3),
        "empty": st.sets(st.integers(0, 17), max_size=2),
        "names": st.sampled_from([["T1", "T2"], ["T1"], ["T2"]]),
    }
)
STEPS = st.one_of(
    st.tuples(st.just("overwrite"), NAMES, CONTENT),
    st.tuples(st.just("cut"), NAMES, st.floats(0.2, 1)),
    st.tuples(st.just("rename"), NAMES, st.sampled_from(["a.csv", "b.csv", "c.csv"])),
    st.tuples(st.just("archive"), NAMES, st.none()),
)


def exported(kw, slots, hole, empty, names):
    text = records([n for n in slots if n not in hole], names, kw)
    for slot in empty:
        text = re.sub(f"(?<={at(slot)},).*", ",", text)
    return text


@settings(max_examples=20)
@given(CONTENT, CONTENT, st.lists(STEPS, min_size=3, max_size=7))
def test_no_slot_that_once_had_data_has_none(tmp_path_factory, validator, one, other, steps):
    site, had = Site(tmp_path_factory.mktemp("site"), validator), set()
    site.save("b.csv", exported(100, **other))
    with site.opened() as warehouse:
        for number, (action, name, how) in enumerate([("overwrite", "a.csv", one), *steps], 2):
            file = site.folder / name
            if action == "overwrite":
                site.save(name, exported(100 * number, **how))
            elif not file.exists():
                continue
            elif action == "cut":
                text = file.read_text(encoding="utf-8")
                site.save(name, text[: int(how * len(text))])
            elif action == "rename":
                file.replace(site.folder / how)
            else:
                file.unlink()
            site.load_into(warehouse)
            has = {(turbine, time) for turbine, time, _ in site.rows["scada"]}
            assert had <= has
            if action == "overwrite" and "file_set_aside" not in site.notes:
                filled = set(how["slots"]) - how["hole"] - how["empty"]
                saved = {(t, at(n), 100 * number + n) for t in how["names"] for n in filled}
                assert saved <= set(site.rows["scada"])
            had = has
