"""Public exports are read after `init`, and their energy equals a plain sum by pandas."""

import zipfile

import pandas as pd
import pytest

from windvitals.cli.init import init
from windvitals.config.loading import load_site
from windvitals.readers.formats.files import find_files
from windvitals.readers.sources.exports import read_export


def member(path, ending):
    with zipfile.ZipFile(path) as archive:
        (name,) = [n for n in archive.namelist() if n.endswith(ending) and "__MACOSX" not in n]
        with archive.open(name) as file:
            return pd.read_csv(file)


def read_site(site, files, rated_power_kw):
    init(site, files, "UTC", rated_power_kw)
    config, frames = load_site(site), {}
    for kind in ("scada", "mast", "alarms"):
        for source in getattr(config, kind):
            for path in find_files(source, site):
                read_export(path, source, [rated_power_kw], site / "rows.parquet")
                frames.setdefault(kind, []).append(pd.read_parquet(site / "rows.parquet"))
    return frames


FARMS = {
    "la-haute-borne/*.gz": (2050, lambda p: pd.read_csv(p)["P_avg"]),
    "la-haute-borne/*.zip": (2050, lambda p: member(p, "2018.csv")["P_avg"]),
    "derated-pair/wind*": (3465, lambda p: pd.read_csv(p)["Power"]),
    "dirty-turbine/*.zip": (1500, lambda p: member(p, "4cols.csv")["kw"]),
    "res-marge/*.parquet": (1900, lambda p: pd.read_parquet(p)["ActivePowerMean"]),
    "pcwg/*.dat": (2000, lambda p: pd.read_csv(p, sep="\t", na_values=[-99.99])["Turbine Power"]),
}


@pytest.mark.parametrize("pattern", FARMS)
def test_energy_equals_a_plain_sum(real_data, tmp_path, pattern):
    rated_power_kw, power_of = FARMS[pattern]
    files = sorted(real_data.glob(pattern))
    rows = pd.concat(read_site(tmp_path, files, rated_power_kw)["scada"])
    # Extra records between the slots are left out; dirty-turbine has a few, of a standing turbine.
    assert rows["power_kw"].sum() == pytest.approx(sum(power_of(p).sum() for p in files), abs=30)


def test_logs_and_masts_lose_no_row(real_data, tmp_path):
    frames = read_site(tmp_path, [real_data / n for n in ("event-logs", "greenbyte", "mast")], 2050)
    assert sorted(map(len, frames["alarms"])) == [5, 8, 11, 1849, 5604]
    for mast in frames["mast"]:
        assert (len(mast), mast["wind_speed_ms"][0]) == (188, 8.37)
        assert set(mast["time"].dt.month) == {1}
