"""An asset table: a row for each turbine, with its position and data sheet."""

import re
from dataclasses import dataclass
from pathlib import Path

from windvitals.config.errors import InputError
from windvitals.config.sources import Stamp
from windvitals.readers.formats.archives import Part
from windvitals.readers.formats.grids import open_grids
from windvitals.readers.formats.layout import Row, plain, unaccented
from windvitals.readers.formats.preamble import as_zone
from windvitals.readers.sources.columns import NOT_A_TURBINE
from windvitals.readers.values.names import clean_name
from windvitals.readers.values.numbers import NO_VALUE, likeliest_decimal, parse_number

# For each fact, patterns of its header from the surest to the weakest.
HEADERS: dict[str, tuple[str, ...]] = {
    "name": (
        r"^(wind ?)?(turbine|wtg|wea|wec|wt|anlagen?|eolienne|aerogenerador|turbina|asset|device)"
        r" ?(name|id)?$",
        r"^(name|title|nom|nombre|nome|naam|bezeichnung|label)$",
        r"^(?!.*(type|typ|model|farm|park|site)).*(turbine|wtg|wea|eolienne|aerogen|unit|station)",
        r"^(id|no|nr|number|code)$",
    ),
    "latitude": (r"^(gps |wgs ?84 )?(lat\b|latitud|breite|geogr\w* breite)",),
    "longitude": (
        r"^(gps |wgs ?84 )?(lon\b|long$|long (deg|wgs|dd)|lng|longitud|lange|geogr\w* lange)",
    ),
    "position": (r"^(gps|coordinates|koordinaten|coordonnees|position|lat ?lon\w*)$",),
    "rated_power_kw": (
        r"(rated|nominal|nameplate) ?(power|capacity|kw|mw)|nennleistung|capacity|"
        r"(puissance|potencia|potenza) nominal|^rating|^p ?(nom|rated)",
    ),
    "hub_height_m": (r"hub ?height|nabenhohe|hauteur (du |de )?(moyeu|mat)|altura (de )?buje",),
    "rotor_diameter_m": (r"diamet|durchmesser",),
    "elevation_m": (r"elevation|altitud|gelandehohe|ground level",),
    "model": (r"model|^(turbine |wtg |wea |anlagen)?(type|typ|tipo)$",),
    "timezone": (r"^time ?zone$",),
    "stamp": (r"^time ?(format|stamp (position|convention))$",),
}
MAX_TITLE_ROWS = 50
NUMBERS = ("rated_power_kw", "hub_height_m", "rotor_diameter_m", "elevation_m")
ANGLE = re.compile(
    r"([nsew])?\s*([-+−]?\d+(?:[.,]\d+(?:e[-+]\d+)?)?)\s*(?:[°o]\s*(?:(\d+(?:[.,]\d+)?)\s*['′’]\s*"
    r"(?:(\d+(?:[.,]\d+)?)\s*(?:\"|′′|”|'')?)?)?)?\s*([nsew])?"
)
# A rating below the first number is in MW, one above the second in W.
MW_BELOW, W_ABOVE = 30, 50_000


@dataclass(frozen=True)
class Asset:
    """What the table says about one turbine."""

    name: str
    latitude: float | None = None
    longitude: float | None = None
    rated_power_kw: float | None = None
    hub_height_m: float | None = None
    rotor_diameter_m: float | None = None
    elevation_m: float | None = None
    model: str | None = None
    timezone: str | None = None
    stamp: Stamp | None = None


def read_assets(path: Path) -> tuple[Asset, ...]:
    """The turbines of the first asset table in the file."""
    for part, grid in open_grids(path):
        if assets := assets_in(part, grid):
            return assets
    raise InputError(
        path,
        "it has no header with a turbine's name and its position or rated power",
        "Head the columns Turbine, Latitude and Longitude, in a table of up to 1 MB.",
    )


def assets_in(part: Part, grid: list[Row]) -> tuple[Asset, ...]:
    """The turbines of a table. None if it is no asset table."""
    first = next((n for n, row in enumerate(grid[:MAX_TITLE_ROWS], 1) if _is_header(row)), None)
    if first is None:
        return ()
    header, columns = grid[first - 1], _columns(grid[first - 1])
    decimal = likeliest_decimal(cell for row in grid[first:] for cell in row)
    assets: dict[str, Asset] = {}
    for line, row in enumerate(grid[first:], first + 1):
        cells = {key: row[n] for key, n in columns.items() if n < len(row)}
        cells = {key: text for key, text in cells.items() if text.lower() not in NO_VALUE}
        if "name" not in cells or len(row) == 1 or row == header:
            continue
        if NOT_A_TURBINE.fullmatch(cells["name"]):
            continue
        try:
            if any(row[len(header) :]):
                raise ValueError("the row has more cells than the header")
            asset = _asset(cells, decimal)
            if assets.setdefault(plain(asset.name), asset) != asset:
                raise ValueError(f"'{asset.name}' is listed a second time, with other values")
        except ValueError as error:
            raise part.error(str(error), "Correct that row.", f"line {line}") from None
    return tuple(assets.values())


def _is_header(row: Row) -> bool:
    keys = _columns(row).keys()
    return "name" in keys and bool(keys & {"latitude", "position", "rated_power_kw"})


def _columns(header: Row) -> dict[str, int]:
    words = [" ".join(re.findall(r"[^\W_]+", unaccented(plain(cell)))) for cell in header]
    columns = {}
    for key, patterns in HEADERS.items():
        found = (n for p in patterns for n, text in enumerate(words) if re.search(p, text))
        if (column := next(found, None)) is not None:
            columns[key] = column
    return columns


def _asset(cells: dict[str, str], decimal: str) -> Asset:
    pair = re.fullmatch(r"(-?\d+\.\d+)[\s,;/]+(-?\d+\.\d+)", cells.get("position", ""))
    if pair:
        cells = {"latitude": pair[1], "longitude": pair[2]} | cells
    latitude, longitude = _degrees(cells, "latitude", 90), _degrees(cells, "longitude", 180)
    if latitude is None or longitude is None or latitude == longitude == 0:
        latitude = longitude = None
    rating, hub_m, diameter_m, elevation_m = (
        parse_number(re.sub(r"(?i)\s*(m|[km]w)$", "", cells.get(key, "")), decimal)
        for key in NUMBERS
    )
    if rating:
        rating = round(rating * (1e3 if rating < MW_BELOW else 1e-3 if rating > W_ABOVE else 1), 6)
    stamps: dict[str, Stamp] = {"start": "start", "begin": "start", "end": "end"}
    return Asset(
        name=clean_name(cells["name"]),
        latitude=latitude,
        longitude=longitude,
        rated_power_kw=_positive(rating),
        hub_height_m=_positive(hub_m),
        rotor_diameter_m=_positive(diameter_m),
        elevation_m=elevation_m,
        model=cells.get("model"),
        timezone=as_zone(cells.get("timezone")),
        stamp=stamps.get(cells.get("stamp", "").lower()),
    )


def _positive(value: float | None) -> float | None:
    return value if value and value > 0 else None


def _degrees(cells: dict[str, str], key: str, most: float) -> float | None:
    """Decimal degrees, or degrees, minutes and seconds with a compass letter."""
    if key not in cells:
        return None
    if match := ANGLE.fullmatch(cells[key].lower().replace("−", "-").lstrip("'")):
        degrees, minutes, seconds = (
            float((n or "0").replace(",", ".")) for n in match.groups()[1:4]
        )
        value = abs(degrees) + minutes / 60 + seconds / 3600
        if value <= most:
            is_negative = match[2].startswith("-") or (match[1] or match[5]) in ("s", "w")
            return -value if is_negative else value
    raise ValueError(f"'{cells[key]}' is not a {key} in degrees")
