"""One before-and-after test by wind-up, for `benchmarks.uplift`. It runs in wind-up's interpreter.

    python uplift_windup.py RECORDS.parquet TURBINE DATE

Prints the uplift and its standard error in per cent. The data have no rotor speed, no standard
deviations and no reanalysis. So constants stand in for the first two, which idles wind-up's filters
on them, and the references' median wind and direction for the last. That direction also stands for
each nacelle's, in place of wind-up's search for jumps of north, which takes minutes.
"""

import logging
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import numpy as np
import pandas as pd
from wind_up import main_analysis
from wind_up.combine_results import combine_results
from wind_up.interface import AssessmentInputs
from wind_up.main_analysis import run_wind_up_analysis
from wind_up.models import PlotConfig, WindUpConfig
from wind_up.reanalysis_data import ReanalysisDataset

YEAR, RECORD = pd.Timedelta(days=365), pd.Timedelta(minutes=10)
MM82 = {
    "turbine_type": "MM82",
    "rotor_diameter_m": 82,
    "rated_power_kw": 2050,
    "normal_operation_pitch_range": (-10, 35),
    "normal_operation_genrpm_range": (0, 2000),
}
BOOTSTRAP_RUNS = 50
DIRECTION = "100_m_hwd_mean_deg-n_true"


def scada_of(rows: pd.DataFrame, weather: pd.DataFrame) -> pd.DataFrame:
    """The records under wind-up's names. A stop is downtime."""
    columns = {
        "TurbineName": rows.turbine,
        "ActivePowerMean": rows.power_kw,
        "ActivePowerSD": 50.0,
        "WindSpeedMean": rows.wind_speed_ms,
        "WindSpeedSD": 1.0,
        "YawAngleMean": weather[DIRECTION].reindex(rows.index).to_numpy(),
        "PitchAngleMean": rows.pitch_deg,
        "GenRpmMean": 1500.0,
        "AmbientTemp": rows.temperature_c,
        "ShutdownDuration": 600.0 * rows.state.isin(["stopped", "alarm"]),
    }
    return pd.DataFrame(columns).rename_axis("TimeStamp_StartFormat")


def weather_of(rows: pd.DataFrame) -> pd.DataFrame:
    """The medians of these turbines."""
    angle = np.radians(rows.wind_direction_deg)
    parts = pd.DataFrame({"ms": rows.wind_speed_ms, "x": np.cos(angle), "y": np.sin(angle)})
    median = parts.groupby(level=0).median().interpolate()
    columns = {
        "100_m_hws_mean_mps": median.ms,
        DIRECTION: np.degrees(np.arctan2(median.y, median.x)) % 360,
    }
    return pd.DataFrame(columns).rename_axis("datetime_start_utc")


def config_of(rows: pd.DataFrame, tested: str, day: pd.Timestamp, out: Path) -> WindUpConfig:
    """The months after the work against the same a year earlier, with all others as references."""
    turbines = {name: {"name": name, "turbine_type": MM82} for name in rows.turbine.unique()}
    first, last = day - YEAR, rows.index.max()
    return WindUpConfig(
        assessment_name="benchmark",
        out_dir=out,
        asset={"name": "farm", "wtgs": list(turbines.values())},
        test_wtgs=[turbines[tested]],
        ref_wtgs=[turbine for name, turbine in turbines.items() if name != tested],
        ignore_turbine_anemometer_data=True,
        missing_scada_data_fields=["YawAngleMin", "YawAngleMax"],
        bootstrap_runs_override=BOOTSTRAP_RUNS,
        ws_bin_width=1,
        years_offset_for_pre_period=1,
        years_for_lt_distribution=1,
        years_for_detrend=1,
        upgrade_first_dt_utc_start=day,
        analysis_first_dt_utc_start=first,
        analysis_last_dt_utc_start=last,
        lt_first_dt_utc_start=first,
        lt_last_dt_utc_start=day - RECORD,
        detrend_first_dt_utc_start=first,
        detrend_last_dt_utc_start=day - RECORD,
        prepost={
            "pre_first_dt_utc_start": first,
            "pre_last_dt_utc_start": last - YEAR,
            "post_first_dt_utc_start": day,
            "post_last_dt_utc_start": last,
        },
    )


def main(file: str, tested: str, day: str) -> None:
    """Runs wind-up with its plots unsaved."""
    matplotlib.use("agg")
    logging.disable(logging.WARNING)
    # This plot fails on a wind speed outside its bins, and has no part in the result.
    main_analysis.plot_yaw_direction_pre_post = lambda *arguments, **options: None
    rows = pd.read_parquet(file).set_index("time").tz_localize("UTC")
    places = rows.groupby("turbine")[["latitude", "longitude"]].first().rename_axis("Name")
    stamps = {"TimeZone": "UTC", "TimeSpanMinutes": 10, "TimeFormat": "Start"}
    weather = weather_of(rows[rows.turbine != tested])
    with TemporaryDirectory() as out:
        inputs = AssessmentInputs.from_cfg(
            config_of(rows, tested, pd.Timestamp(day, tz="UTC"), Path(out)),
            PlotConfig(save_plots=False, skip_per_turbine_plots=True, plots_dir=out),
            scada_df=scada_of(rows, weather),
            metadata_df=places.rename(columns=str.title).reset_index().assign(**stamps),
            reanalysis_datasets=[ReanalysisDataset("references", weather.iloc[::6])],
        )
        results = combine_results(run_wind_up_analysis(inputs)).set_index("test_wtg")
    print(100 * results.p50_uplift[tested], 100 * results.sigma[tested])


if __name__ == "__main__":
    main(*sys.argv[1:])
