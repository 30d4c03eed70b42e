"""The data behind the charts, and the page on sites that lack something."""

import shutil
from collections import namedtuple
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.report.pages import (
    HOSTILE,
    changed,
    data,
    multiplied,
    section,
    text,
    turbine_page,
    without_code,
)
from tests.sites import query
from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.report import wording
from windvitals.report.layout import lay_out
from windvitals.report.page import render

Position = namedtuple("Position", "turbine latitude longitude")


def test_the_scatter_holds_every_record_of_the_month(demo_site, demo_report):
    rows = pd.read_parquet(demo_site / "out/parquet/records/2024-12.parquet")
    for state, records in rows[rows.turbine == "T03"].groupby("state"):
        points = np.reshape(data(turbine_page(demo_report, 2), f'data-state="{state}"'), (-1, 2))
        assert points[:, 0] == pytest.approx(records.normalised_wind_ms.to_numpy(), abs=0.0051)
        assert points[:, 1] == pytest.approx(records.power_kw.to_numpy(), abs=0.51)


def test_the_deviation_is_taken_from_the_warranted_curve(demo_site, demo_report):
    warranted = pd.read_csv(demo_site / "warranted.csv").to_numpy()
    bins = query(
        demo_site,
        "FROM power_curves WHERE turbine = 'T03' AND period = '2024-12' AND method = 'iec_bins'",
    ).set_index("bin_ms")
    shown = data(turbine_page(demo_report, 2), 'data-for="deviation"')["deviations"]
    bins = bins.loc[shown["bin_ms"]]
    expected_kw = bins.power_kw - np.interp(bins.wind_speed_ms, *warranted.T)
    assert shown["deviation_kw"] == pytest.approx(expected_kw.tolist(), abs=0.01)
    # At full load the planted 5 % shows whatever the weather.
    assert shown["deviation_kw"][-1] - shown["others_kw"][-1] == pytest.approx(-102, abs=10)


def test_120_turbines_fit_in_a_mail_and_on_the_first_screen(demo_site, tmp_path):
    html = render(multiplied(demo_site, tmp_path, copies=15))
    size_mb = len(html.encode()) / 1e6
    print(f"120 turbines, 24 months: {size_mb:.1f} MB")
    assert size_mb < 25
    assert data(html)["names"][8:10] == ["T01-9", "T01-10"]
    assert "45 turbines need attention" in section(html, "summary")
    assert section(html, "summary").split("39 more")[0].count("has made") == 6


def test_a_month_without_results_keeps_its_place(demo_site, tmp_path):
    gap = "DELETE FROM availability WHERE month = '2024-03-01'"
    shown = data(render(changed(demo_site, tmp_path, gap, months=())))
    assert shown["months"][14] == "2024-03-01"
    assert shown["history"]["coverage"][0][13:16] == [1, None, 1]


def test_each_empty_section_says_what_it_needs(lone_site):
    html = render(lone_site / "out")
    page = text(without_code(html))
    for need in ("[[alarms]]", "warranted_curve", "[[high_frequency]]", "at least two turbines"):
        assert need in page
    assert "Needs 10-minute" not in page


def test_high_frequency_results_alone_make_a_report(high_frequency_site):
    summary = section(render(high_frequency_site / "out"), "summary")
    assert "[[scada]]" in summary
    assert "T1 has its first dynamic power curve, from January 2024" in summary


def test_a_site_without_any_results_renders(demo_site, tmp_path):
    names = query(demo_site, "SHOW TABLES").name
    empty = ";".join(f"DELETE FROM {name}" for name in names if name != "sites")
    out = changed(demo_site, tmp_path, empty, months=())
    assert "No 10-minute results" in section(render(out), "summary")
    with pytest.raises(ConfigError, match="empty"):
        render(out, date(2024, 1, 1))


def test_what_was_set_aside_is_listed_with_its_reason(demo_site, tmp_path):
    note = """
        INSERT INTO data_quality BY NAME
        SELECT 'error' AS severity, 'file_set_aside' AS check_name, 'a<b>.csv' AS file,
            'Line 7 is cut off.' AS message
    """
    quality = section(render(changed(demo_site, tmp_path, note, months=())), "quality")
    assert "Set aside File set aside. a<b>.csv: Line 7 is cut off." in quality


def test_markup_in_a_name_never_reaches_the_page_as_markup(awkward_site):
    html = render(awkward_site / "out")
    assert "<b>Éole" not in html
    assert HOSTILE in data(html)["names"]
    assert f"{HOSTILE} tripped" in section(html, "farm")


def test_any_folder_name_gives_the_same_report_beside_another_reader(lone_site, tmp_path):
    out = shutil.copytree(lone_site / "out", tmp_path / "l'été [1] {a} $b" / "state=x")
    with duckdb.connect(out / "results.duckdb", read_only=True):
        is_same = render(out) == render(lone_site / "out")
    assert is_same


def test_a_damaged_file_gets_one_message(lone_site, tmp_path):
    out = changed(lone_site, tmp_path, months=["2022-01"])
    for file in ("parquet/records/2022-01.parquet", "results.duckdb"):
        (out / file).write_bytes(b"damaged" * 100)
        with pytest.raises(WindvitalsError, match="cannot be read"):
            render(out)


def test_the_map_is_in_kilometres_even_across_the_date_line():
    layout = lay_out(
        [Position("A", 60, 179.99), Position("B", 60.01, -179.99), Position("C", None, None)]
    )
    assert layout.x == pytest.approx([0, 1.11, None], abs=0.01)
    assert layout.y == pytest.approx([0, 1.11, None], abs=0.01)


@given(st.integers(1, 150), st.sampled_from([None, 0.0]))
def test_without_positions_each_turbine_has_its_own_place_in_a_grid(count, degrees):
    layout = lay_out([Position(f"T{n}", degrees, degrees) for n in range(count)])
    assert layout.is_grid
    assert len(set(zip(layout.x, layout.y, strict=True))) == count


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (wording.deviation(0.9999), "0.0 %"),
        (wording.deviation(0.95), "−5.0 %"),
        (wording.energy(9_960), "10 MWh"),
        (wording.energy(1_204_400), "1,204 MWh"),
        (wording.energy(None), "–"),
        (wording.listed(list("ABCDEF")), "A, B, C and 3 more"),
        (
            wording.months_name(date(2023, 11, 1), date(2024, 2, 1)),
            "November 2023 to February 2024",
        ),
    ],
)
def test_figures_read_as_a_person_would_write_them(written, expected):
    assert text(written) == expected
