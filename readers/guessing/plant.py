"""Tables of the whole farm: a revenue meter, or a reanalysis."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windvitals.config.plant_sources import product_in
from windvitals.readers.guessing import words
from windvitals.readers.guessing.inventory import Family
from windvitals.readers.guessing.kinds import Mapping, mapping_of, split_columns
from windvitals.readers.guessing.profiles import Column
from windvitals.readers.guessing.signals import Guess, map_signals
from windvitals.readers.guessing.words import TURBINE_NAME, says, words_of
from windvitals.readers.values.units import stated_unit

METER = r"\bmeter(s|ed|ing)?\b(?<!\d meters)|zahler|compteur|contador|contatore|revenue|settlement"
DELIVERED = (
    r"\bexport(ed)?\b|einspeis|\bfeed ?in|\bnet\b|inject|deliver|lieferung|\bpoc\b|\bpcc\b|\bsold"
)
DRAWN = r"\bimport|bezug|consum|verbrauch|soutir|\bdrawn"
ENERGY = r"energ|\b[kmg]?wh\b|produ[ckz]|generation|ertrag|yield|\bcounter|\breading|\bindex\b"
NO_ENERGY = (
    rf"{words.MODELLED}|{words.EXTREME}|{words.DEVIATION}|\blos[st]|curtail|react|blind|\b[km]?var|"
    r"price|\beur\b|\bgbp\b|\busd\b|\bid\b|\bno\b|number|nummer|serial|status|quality|flag|\bplan"
)
PAPERWORK = (
    r"invoice|issue|\bdue\b|\bpaid|payment|posted|booked|rechnung|beleg|fallig|factur|fattur"
)
REANALYSIS = r"reanaly|\bvortex|\bcfsr|\bnewa\b|\bcerra\b|\bconwx|\bnasa power"
# As the providers name them, with the height if there is one.
SPEED = re.compile(r"(?:ws|si|wind speed|windspeed|wnd|speed) ?(\d+)?(?: m)?(?: m ?s.*| km h)?")
COMPONENT = re.compile(words.WIND_COMPONENT)
WEATHER = {
    "temperature_c": r"^(t|temp\w*) ?(\d+ ?m)?( [ck])?$|^2 m temp",
    "pressure_hpa": r"^(sp|ps)( h?pa)?$|surf\w* pres",
    "air_density_kgm3": r"^(dens|rho)",
}


def map_plant(family: Family, hub_height_m: float, is_unused: bool) -> Mapping | None:
    """The family as a meter or a reanalysis. Plain energy is a meter's only if it `is_unused`."""
    stamp, turbine, rest = split_columns(family.columns)
    if not stamp or family.tags or family.hints.subject or (turbine and len(turbine.distinct) > 1):
        return None
    files = [" ".join(entry.name.split("/")[-2:]) + f" {entry.sheet}" for entry in family.entries]
    named = [column.header for column in rest] + [name.partition(" ")[2] for name in files]
    numbers = [column for column in rest if column.values.size and not column.is_text]
    if wind := _reanalysis(numbers, files, hub_height_m):
        return mapping_of("reanalysis", stamp | wind)
    has_wind = any(says(words.WORDING["wind_speed_ms"].sure, c.header) for c in numbers)
    is_of_a_turbine = any(map(TURBINE_NAME.search, named)) or (
        turbine is not None and says(r"turb|\bwtg|\bwea\b", turbine.header)
    )
    if is_of_a_turbine or not (family.is_regular or is_unused) or (has_wind and not is_unused):
        return None
    stamp, doubts = _period_stamp(stamp, family.columns)
    meter = _meter(stamp, numbers, any(says(METER, text) for text in (*files, *named)), is_unused)
    return meter and replace(meter, remarks=[*meter.remarks, *doubts])


def _period_stamp(
    stamp: dict[str, Guess], columns: Sequence[Column]
) -> tuple[dict[str, Guess], list[str]]:
    """An invoice has a date of its own beside that of the period which it bills."""
    dates = [column for column in columns if column.is_day]
    if list(stamp) != ["time"] or not stamp["time"].column.is_day:
        return stamp, []
    best = max(dates, key=lambda c: (not says(PAPERWORK, c.header), says(words.START, c.header)))
    doubt = f"CHECK: '{best.header}' must be the start of the period that each row measures."
    is_sure = not says(PAPERWORK, best.header) and (
        len(dates) == 1 or says(words.START, best.header)
    )
    return {"time": Guess(best, "name, values")}, [] if is_sure else [doubt]


def _reanalysis(
    columns: Sequence[Column], files: Sequence[str], hub_height_m: float
) -> dict[str, Guess]:
    if any(says(rf"{words.POWER}|\b[km]wh?\b", column.header) for column in columns):
        return {}
    parts = {
        (match[1] or match[4], float(match[2] or match[3] or 0)): column
        for column in columns
        if (match := COMPONENT.fullmatch(words_of(column.header)))
    }
    pairs = [height for part, height in parts if part == "u" and ("v", height) in parts]
    texts = [*files, *(column.header for column in columns)]
    # A sonic anemometer has components too, but names no height of a model.
    is_named = any(product_in([text]) or says(REANALYSIS, text) for text in texts)
    if not (is_named or {50, 100} & set(pairs)) or any(says(words.MAST, t) for t in texts):
        return {}
    speeds = {
        float(match[1] or 0): column
        for column in columns
        if (match := SPEED.fullmatch(words_of(column.header)))
    }
    # Their names speak against a measurement, which is the point here.
    plain = {_unnamed(column.header): column for column in columns}
    others = [replace(column, header=header) for header, column in plain.items()]
    usual = map_signals(others, ["wind_speed_ms", *WEATHER], hub_height_m)
    found = {key: Guess(plain[guess.column.header], "name") for key, guess in usual.items()}
    for key, pattern in WEATHER.items():
        if own := next((column for column in columns if says(pattern, column.header)), None):
            found.setdefault(key, Guess(own, "name"))
    height = min(
        (*speeds, *pairs), key=lambda m: abs(np.log((m or 1) / hub_height_m)), default=None
    )
    if height in speeds:
        found["wind_speed_ms"] = Guess(speeds[height], "name, nearest the hub")
    elif height is not None:
        found.pop("wind_speed_ms", None)
        found |= {f"wind_{p}_ms": Guess(parts[p, height], "name, nearest the hub") for p in "uv"}
    is_wind = {key: guess for key, guess in found.items() if key.startswith("wind_")}
    return is_wind and is_wind | found


def _unnamed(header: str) -> str:
    return re.sub(r"(?i)era[ _-]?5|merra[ _-]?2?|long[ _-]?term", " ", header).strip(" _-")


def _meter(
    stamp: dict[str, Guess], columns: Sequence[Column], is_named: bool, is_unused: bool
) -> Mapping | None:
    def merit(column: Column) -> float:
        header, unit = column.header, stated_unit("energy_kwh", column.header, column.unit_row)
        is_energy = says(ENERGY, header) or bool(unit and unit.is_energy)
        is_any = is_named and (unit is not None or len(columns) == 1 or says(METER, header))
        return 2 * says(DELIVERED, header) + is_energy + 0.5 * is_any

    usable = [column for column in columns if not says(NO_ENERGY, column.header)]
    drawn = [column for column in usable if says(DRAWN, column.header)]
    ranked = sorted((c for c in usable if c not in drawn and merit(c)), key=merit, reverse=True)
    if not ranked or not (is_named or is_unused or merit(ranked[0]) >= 3):
        return None
    best, remarks = ranked[0], []
    if not (is_named or says(DELIVERED, best.header)):
        if len(ranked) > 1:
            return None
        remarks.append("CHECK: taken for the farm's meter. Remove this source if it is not.")
    guesses = {"energy_kwh": Guess(best, "name")}
    if len(drawn) == 1 and not says(r"\bnet\b", best.header):
        guesses["import_kwh"] = Guess(drawn[0], "name")
    if rivals := [column.header for column in ranked[1:] if merit(column) == merit(best)]:
        remarks.append(
            f"CHECK: '{rivals[0]}' is not read. If it is another meter of this farm, give it a "
            "[[meter]] table with a name of its own."
        )
    if not stated_unit("energy_kwh", best.header, best.unit_row):
        remarks.append("CHECK: no unit is stated, so it is read as kWh. Or set units.energy_kwh.")
    return mapping_of("meter", stamp | guesses, remarks=remarks)
