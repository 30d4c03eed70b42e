"""A manufacturer's power curve: wind speeds down the first column, a column for each density."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windvitals.config.errors import InputError
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.arrays import FloatArray
from windvitals.readers.formats.archives import Part
from windvitals.readers.formats.grids import open_grids
from windvitals.readers.formats.layout import Row, plain, unaccented
from windvitals.readers.values.numbers import NO_VALUE, likeliest_decimal, parse_number
from windvitals.readers.values.units import stated_unit

MIN_POINTS = 4
MAX_CURVES = 60
MAX_WIND_MS = 50
DENSITIES_KGM3 = (0.8, 1.45)
# Power modes and boosts put a curve's top this far from the nameplate.
TOP_OF_RATED = (0.7, 1.3)
# A curve from cut-in to rated rises at least this many times; a thrust coefficient falls.
MIN_RISE = 3
NOT_POWER = re.compile(
    r"(?<![a-z])c[tpe](?![a-z])|thrust|coeff|schub|beiwert|rpm|pitch|count|noise"
)
UNIT_BEHIND = re.compile(r"(?<=\d) ?(m/?s|[kM]W)$")
WIND = re.compile(r"wind|speed|^ws|^v\b|m/s|vent|viento|veloc|geschw")
POWER = re.compile(r"power|[km]w|^p\b|leistung|puissance|poten")


@dataclass(frozen=True)
class ListedCurve:
    """One column of the file, in the file's own unit of power."""

    header: str
    density_kgm3: float | None
    wind_speed_ms: FloatArray
    power: FloatArray


def read_warranted_curve(
    path: Path, density_kgm3: float, rated_power_kw: float
) -> tuple[PointCurve, float | None]:
    """The curve for the nearest listed density, and that density if the file names it."""
    curves = read_listed_curves(path)
    curve = min(curves, key=lambda c: abs((c.density_kgm3 or density_kgm3) - density_kgm3))
    top, (low, high) = float(curve.power.max()), TOP_OF_RATED
    for factor in (1, 1e3, 1e-3, rated_power_kw, rated_power_kw / 100):
        is_share = factor not in (1, 1e3, 1e-3)
        if low <= top * factor / rated_power_kw <= high and (not is_share or top in (1, 100)):
            power_kw = np.round(curve.power * factor, 9)
            return PointCurve(curve.wind_speed_ms, power_kw), curve.density_kgm3
    raise InputError(
        path,
        f"the curve reaches {top:g}, which is not near the rated {rated_power_kw:g} kW",
        "Check that it is this turbine type's curve, and rated_power_kw.",
    )


def read_listed_curves(path: Path) -> list[ListedCurve]:
    """The curves of the first table in the file that has any."""
    refusal = None
    for part, grid in open_grids(path):
        try:
            return curves_in(part, grid)
        except InputError as error:
            refusal = refusal or error
    raise refusal or InputError(path, "it holds no power curve", "Name a table of up to 1 MB.")


def curves_in(part: Part, grid: list[Row]) -> list[ListedCurve]:
    """The power columns of a table. Blank cells are left out, so the line runs through them."""
    grid = [[UNIT_BEHIND.sub("", cell) for cell in row] for row in grid]
    decimal = likeliest_decimal(cell for row in grid for cell in row)
    if len([row for row in grid if len(row) > MIN_POINTS * 2]) > len(grid) / 2 < MIN_POINTS:
        width = max(map(len, grid))
        grid = [
            list(cells) for cells in zip(*(r + [""] * (width - len(r)) for r in grid), strict=True)
        ]
    numbers = [[parse_number(cell, decimal) for cell in row] for row in grid]
    wind_column, rows = _wind_column(part, grid, numbers)
    width = max(len(grid[row]) for row in rows)
    above = [row for row in grid[: rows[0]] if any(row)]
    header_rows = [row for row in above[-3:] if sum(map(bool, row)) > 1 or not row[0]]
    headers = [" ".join(r[n] for r in header_rows if n < len(r)).strip() for n in range(width)]
    named = max(map(len, header_rows), default=width)
    if long := [row for row in rows if any(grid[row][named:])]:
        raise part.error(
            "the row has more cells than the header",
            "Separate the cells with semicolons if numbers have decimal commas.",
            f"line {long[0] + 1}",
        )
    unit = stated_unit("wind_speed_ms", headers[wind_column])
    wind_ms = np.array([numbers[row][wind_column] for row in rows]) * (unit.factor if unit else 1)
    curves = []
    for n in range(width):
        is_named = POWER.search(plain(headers[n])) or _density(headers[n])
        if (n > wind_column or (is_named and n < wind_column)) and not NOT_POWER.search(
            plain(headers[n])
        ):
            power = _cells(part, grid, rows, n, decimal, bool(POWER.search(plain(headers[n]))))
            curves += _curve(part, headers[n], wind_ms, power, rows)
    return _told_apart(part, curves, " ".join(" ".join(row) for row in above))


def _wind_column(
    part: Part, grid: list[Row], numbers: list[list[float | None]]
) -> tuple[int, list[int]]:
    """The first column of plausible speeds, unless a later one is named as the wind speed."""
    found = []
    for n in range(min(max(map(len, grid), default=0), MAX_CURVES)):
        rows = [r for r, row in enumerate(numbers) if n < len(row) and row[n] is not None]
        rows = [r for r in rows if len(grid[r]) > 1 or r > rows[0]]
        if len(rows) >= MIN_POINTS:
            above = [plain(row[n]) for row in grid[: rows[0]] if len(row) > max(n, 1)]
            found.append((not any(WIND.search(unaccented(text)) for text in above), n, rows))
    if not found:
        raise part.error(
            f"no column has {MIN_POINTS} or more wind speeds",
            "Give wind speed in the first column and power in the next.",
        )
    _, n, rows = min(found)
    for row in range(rows[0], rows[-1]):
        if row not in rows and any(value is not None for value in numbers[row]):
            raise part.error("the row has no wind speed", "Correct it.", f"line {row + 1}")
    return n, rows


def _cells(
    part: Part, grid: list[Row], rows: list[int], n: int, decimal: str, is_power: bool
) -> FloatArray:
    texts = [grid[row][n] if n < len(grid[row]) else "" for row in rows]
    values = _numbers(texts, decimal)
    # With whole wind speeds, only the curve's shape shows that 1.250 follows 889.
    other = _numbers(texts, "," if decimal == "." else ".")
    if (
        _roughness(other) < _roughness(values) / 1.2
        and np.isnan(other).sum() <= np.isnan(values).sum()
    ):
        values = other
    holds_numbers = is_power or np.isfinite(values).sum() >= MIN_POINTS
    for row, text, value in zip(rows, texts, values, strict=True):
        if np.isnan(value) and text.lower() not in NO_VALUE and holds_numbers:
            raise part.error(f"'{text}' is not a number", "Correct it.", f"line {row + 1}")
    return np.where(values <= -99, np.nan, values)


def _numbers(texts: list[str], decimal: str) -> FloatArray:
    return np.array([parse_number(text, decimal) for text in texts], dtype=float)


def _roughness(values: FloatArray) -> float:
    """The largest step, as a share of the top."""
    known = values[values > 0]
    return float(np.abs(np.diff(known)).max() / known.max()) if len(known) > 1 else np.inf


def _curve(
    part: Part, header: str, wind_ms: FloatArray, power: FloatArray, rows: list[int]
) -> list[ListedCurve]:
    known = np.isfinite(power)
    if known.sum() < MIN_POINTS:
        return []
    points, first = np.unique(np.c_[wind_ms, power][known], axis=0, return_index=True)
    wind_ms, power = points.T
    lines = np.array(rows)[known][first] + 1
    if (wrong := (wind_ms < 0) | (wind_ms > MAX_WIND_MS)).any():
        cause = f"{wind_ms[wrong][0]:g} m/s is no wind speed of a power curve"
        raise part.error(cause, "Put wind speed first, then power.", f"line {lines[wrong][0]}")
    if (twice := np.diff(wind_ms) == 0).any():
        cause = f"{wind_ms[1:][twice][0]:g} m/s is listed with two powers"
        raise part.error(cause, "Keep one curve a column.", f"line {lines[1:][twice][0]}")
    if power.max() <= 0 or power.max() < MIN_RISE * power[0]:
        return []
    return [ListedCurve(header, _density(header), wind_ms, power)]


def _density(header: str) -> float | None:
    """1.225, 1,225, or the digits alone as in ad_1225 and ad_106."""
    for whole, decimals in re.findall(
        r"(?<![\d.,])([01])[.,_p]?(\d{1,4})(?!\d)(?!\s*[kKM]W)", header
    ):
        if DENSITIES_KGM3[0] <= (density := float(f"{whole}.{decimals}")) <= DENSITIES_KGM3[1]:
            is_marked = f"{whole}{decimals}" not in header
            if is_marked or re.search(
                r"(?<![a-z])(ad|d)[_ ]?\d|rho|ρ|dens|dicht|^\d+$", header, re.I
            ):
                return density
    return None


def _told_apart(part: Part, curves: list[ListedCurve], preamble: str) -> list[ListedCurve]:
    with_density = [curve for curve in curves if curve.density_kgm3]
    chosen = with_density or [c for c in curves if POWER.search(plain(c.header))] or curves
    if not chosen:
        raise part.error(
            "no column rises with the wind as power does",
            "Give wind speed in the first column and power in the next.",
        )
    if len({curve.density_kgm3 for curve in chosen}) < len(chosen):
        headers = ", ".join(f"'{curve.header}'" for curve in chosen[:6])
        raise part.error(
            f"several columns may be the power: {headers}",
            "Keep one, or head each with its air density, such as 1.225.",
        )
    stated = re.search(r"(?:dens|dichte|rho|ρ)\D{0,20}?([01][.,]\d+)", preamble, re.I)
    if stated and not with_density:
        (curve,) = chosen
        return [ListedCurve(curve.header, _density(stated[1]), curve.wind_speed_ms, curve.power)]
    return chosen
