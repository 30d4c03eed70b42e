"""Warranted curves and asset tables."""

import pytest

from tests.readers.samples import saved, workbook
from windvitals.config.errors import InputError
from windvitals.readers.sources.assets import Asset, read_assets
from windvitals.readers.sources.warranted import read_warranted_curve

POINTS = [(3, 0), (5, 200), (7, 590), (9, 1250), (11, 1900), (13, 2000), (25, 2000)]


def lines(pattern, points=POINTS):
    return "".join(pattern(ms, kw) + "\n" for ms, kw in points)


CURVES = {
    "plain": "ws,kw\n" + lines(lambda ms, kw: f"{ms},{kw}"),
    "no header": lines(lambda ms, kw: f"{ms}\t{kw}"),
    "falling order": "ws,kw\n" + lines(lambda ms, kw: f"{ms},{kw}", POINTS[::-1]),
    "megawatts": "Curve\nv;P [MW]\n" + lines(lambda ms, kw: f"{ms};{kw / 1000}".replace(".", ",")),
    "thousands points": "v;P\n" + lines(lambda ms, kw: f"{ms};{kw:,}".replace(",", ".")),
    "thrust first": "Wind,Ct,Power\nm/s,-,kW\n" + lines(lambda ms, kw: f"{ms},{3 / ms:.2f},{kw}"),
    "row numbers": ",wind speed,power\n" + lines(lambda ms, kw: f"{ms // 2},{ms},{kw}"),
    "blank cell": "ws,kw\n" + lines(lambda ms, kw: f"{ms},{kw}").replace("9,", "8,\n9,"),
}


@pytest.mark.parametrize("form", CURVES)
def test_a_curve_in_any_form(tmp_path, form):
    curve, density = read_warranted_curve(saved(tmp_path, CURVES[form]), 1.2, 2000)
    assert list(zip(curve.wind_speed_ms, curve.power_kw, strict=True)) == POINTS
    assert density is None


@pytest.mark.parametrize("header", ["ws,ad_1225,ad_106", "ws,1.225,1.06", "v,P 1.225 kg/m3,P 1.06"])
def test_the_nearest_density_is_chosen(tmp_path, header):
    path = saved(tmp_path, f"{header}\n" + lines(lambda ms, kw: f"{ms},{kw},{kw * 0.9:g}"))
    curve, density = read_warranted_curve(path, 1.1, 2000)
    assert (density, curve.power_kw[1]) == (1.06, 180)


def test_a_density_in_the_title_of_a_workbook(tmp_path):
    path = workbook(tmp_path, {"Curve": [["Air density: 1.15 kg/m³"], ["Wind", "Power"], *POINTS]})
    assert read_warranted_curve(path, 1.225, 2000)[1] == 1.15


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CURVES["plain"].replace("590", "5g0"), "line 4.*not a number"),
        (CURVES["plain"].replace("7,", "x,"), "line 4.*no wind speed"),
        (CURVES["plain"] + "9,1300\n", "two powers"),
        ("ws,kw\n" + lines(lambda ms, kw: f"{ms},{kw * 2}"), "not near the rated"),
        ("ws,mode 0,mode 1\n" + lines(lambda ms, kw: f"{ms},{kw},{kw}"), "several columns"),
        ("ws,kw\n3,0\n", "4 or more"),
    ],
)
def test_a_doubtful_curve_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_warranted_curve(saved(tmp_path, text), 1.2, 2000)


def test_an_asset_table_in_german(tmp_path):
    text = (
        "Windpark Süd\nWEA;Typ;Breitengrad;Längengrad;Nennleistung [MW];Nabenhöhe\n"
        "1;E-82;52,5;-8,25;2,3;98\n2;E-82;52°30'36\"S;8°15'W;;\n3;;;;;\n"
    )
    assert read_assets(saved(tmp_path, text.encode("cp1252"))) == (
        Asset("1", 52.5, -8.25, rated_power_kw=2300, hub_height_m=98, model="E-82"),
        Asset("2", pytest.approx(-52.51), -8.25, model="E-82"),
        Asset("3"),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Lat,Lon\nT1,5812345,412345\n", "line 2.*not a latitude"),
        ("Name,Lat,Lon\nT1,50,4\nt1,51,4\n", "line 3.*second time"),
        ("Name,Lat,Lon\nT1,50,5,4,5\n", "more cells"),
        ("Name,Colour\nT1,white\n", "no header"),
    ],
)
def test_a_doubtful_asset_table_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_assets(saved(tmp_path, text))
