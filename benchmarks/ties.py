"""How closely a changed anemometer is tied anew, on La Haute Borne.

python -m benchmarks.ties

Each turbine's wind speeds are multiplied by a known gain from the 10th of a month of 2015. The miss
is the tie's factor times that gain, less 1.
"""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd

from windvitals.config.events import Event
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import Span
from windvitals.methods.ties.course import Course, Place
from windvitals.methods.ties.factors import Tie
from windvitals.methods.ties.measures import Station
from windvitals.methods.ties.stretches import stretches_of

YEARS = Span(date(2014, 1, 1), date(2015, 12, 1), "UTC")
BASELINE = Baseline(date(2014, 1, 1), date(2014, 12, 1), provisional=False)
RATED_KW = 2050
GAINS = (1.03, 0.97, 1.06, 0.94, 1.045)
CASES = ("one of four", "all at once", "lone turbine")


def la_haute_borne(real_data: Path) -> dict[str, Station]:
    """ENGIE's four turbines on the slots of YEARS (Open Licence 2.0)."""
    table = pd.read_csv(next((real_data / "la-haute-borne").glob("*2014*.csv.gz")))
    table.index = pd.to_datetime(table["Date_time"], utc=True).dt.tz_localize(None)
    stations = {}
    for name, rows in table.groupby("Wind_turbine_name"):
        rows = rows[~rows.index.duplicated()].reindex(YEARS.time)
        wind_ms, power_kw, direction_deg = rows[["Ws_avg", "P_avg", "Wa_avg"]].to_numpy().T
        celsius = rows["Ot_avg"].where(rows["Ot_avg"] > -40).to_numpy()
        stations[name] = Station(YEARS.time, wind_ms, power_kw / RATED_KW, direction_deg, celsius)
    return stations


def with_gain(station: Station, day: date, gain: float) -> Station:
    """Its anemometer reads so many times as much from that day on."""
    return station.times(np.where(station.time >= np.datetime64(day), gain, 1))


def course_of(
    stations: Mapping[str, Station], events: Sequence[Event], whole: Span, baseline: Baseline
) -> Course:
    """The stations cover the slots of `whole`. One without a load is a mast."""

    def read(name: str, span: Span) -> Station:
        station, slots = stations[name], whole.slot_of(span.time)
        inside = (slots >= 0) & (slots < station.time.size)
        columns = {
            key: np.where(inside, values.take(slots, mode="clip"), np.nan)
            for key, values in vars(station).items()
            if key != "time" and values is not None
        }
        return replace(station, time=span.time, **columns)

    fitted = Span(baseline.first, baseline.last, whole.zone)
    places = {
        name: Place(
            stretches_of(name, events, baseline),
            whole.months,
            fitted,
            [other for other in stations if other != name],
        )
        for name, station in stations.items()
        if station.load is not None
    }
    return Course(places, read)


def ties_after(
    stations: Mapping[str, Station], gains: Mapping[str, float], day: date
) -> dict[str, list[Tie]]:
    """For each turbine of `gains`, its tie as it stood in each month since the change."""
    event = Event(name="new cups", kind="sensor", turbines=list(gains), date=day)
    changed = {name: with_gain(stations[name], day, gain) for name, gain in gains.items()}
    course, ties = course_of({**stations, **changed}, [event], YEARS, BASELINE), defaultdict(list)
    for month in YEARS.months:
        for stretch, _, tie in course.advance(month):
            ties[stretch.turbine].append(tie)
    return ties


def trials(stations: Mapping[str, Station], case: str) -> Iterator[tuple[float, list[Tie]]]:
    """The gain and its ties, for each turbine and each month from January to September."""
    gains = cycle(GAINS)
    for day in (date(2015, month, 10) for month in range(1, 10)):
        planted = dict(zip(stations, gains, strict=False))
        for group in [list(stations)] if case == "all at once" else [[name] for name in stations]:
            farm = {name: stations[name] for name in group} if case == "lone turbine" else stations
            ties = ties_after(farm, {name: planted[name] for name in group}, day)
            yield from ((planted[name], ties[name]) for name in group)


def main() -> None:
    if not (real_data := os.environ.get("WINDVITALS_REAL_DATA")):
        raise SystemExit("Set WINDVITALS_REAL_DATA to the folder of public data sets.")
    stations = la_haute_borne(Path(real_data))
    print("| Changed | Trials | RMS miss, first month | RMS miss, final | Largest, final |")
    print("|---|---|---|---|---|")
    for case in CASES:
        misses = [[ties[0].factor * g, ties[-1].factor * g] for g, ties in trials(stations, case)]
        pct = 100 * (np.array(misses) - 1)
        first, final = np.sqrt(np.mean(pct**2, axis=0))
        largest = abs(pct[:, 1]).max()
        print(f"| {case} | {len(pct)} | {first:.2f} % | {final:.2f} % | {largest:.2f} % |")


if __name__ == "__main__":
    main()
