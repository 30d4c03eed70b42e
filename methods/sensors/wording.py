"""A sensor fault in an operator's words: what was seen, what follows, and what to do."""

from windvitals.config.signals import SIGNALS
from windvitals.methods.sensors.faults import POWER, TIME, WIND, Symptom

# Each signal as it is spoken of, and the part that measures it.
NAMES = {
    "power_kw": ("power", "power meter"),
    "wind_speed_ms": ("wind speed", "anemometer"),
    "wind_speed_std_ms": ("wind speed's standard deviation", "anemometer"),
    "wind_direction_deg": ("wind direction", "vane"),
    "nacelle_direction_deg": ("nacelle direction", "yaw encoder"),
    "temperature_c": ("temperature", "thermometer"),
    "pressure_hpa": ("air pressure", "barometer"),
    "humidity_pct": ("humidity", "hygrometer"),
    "air_density_kgm3": ("air density", "density signal"),
    "pitch_deg": ("pitch angle", "pitch encoder"),
    "rotor_speed_rpm": ("rotor speed", "speed sensor"),
    "power_setpoint_kw": ("power set point", "set point signal"),
    "downtime_s": ("downtime", "downtime counter"),
    TIME: ("time", "clock"),
}
UNITS_OF_FACTORS = {
    POWER: {-1: "with its sign reversed", 1e-3: "in MW", 1000: "in W", 1 / 6: "in kWh per record"},
    WIND: {1.944: "in knots", 2.237: "in miles an hour", 3.6: "in km/h"},
}
REPAIR = "Have the {part} checked, and repaired or replaced."
EXPORT_AGAIN = "Export the period again with its gaps left empty, and check the logger's link."
CHECK_UNIT = (
    "Check the signal's unit in the export. Export the period again in one unit, or give it a "
    "source of its own in site.toml."
)
# For each symptom: what was seen, and the remedy.
TEXTS = {
    Symptom.ZEROS: ("A gap in the records was filled with zeros", EXPORT_AGAIN),
    Symptom.LINE: ("A gap in the {name} was filled with a straight line", EXPORT_AGAIN),
    Symptom.STUCK: ("The {name} was stuck at {value}", REPAIR),
    Symptom.DEAD: ("The {name} read next to nothing, against all other signs,", REPAIR),
    Symptom.RESCALED: ("The {name} read {factor} times what it should{as_if}", CHECK_UNIT),
    Symptom.MISREADS: (
        "The wind speed read {factor} times what both its power and the rest of the site show",
        REPAIR,
    ),
    Symptom.OFFSET: ("The {name} read {amount} {side} the rest of the site", REPAIR),
    Symptom.OUT_OF_SEASON: (
        "The {name} read {amount} above the same month of the baseline, as if in °F",
        CHECK_UNIT,
    ),
    Symptom.IMPOSSIBLE: (
        "The {name} had impossible values of about {value}",
        "Check the signal's unit in the export, and then the {part}.",
    ),
    Symptom.SILENT: (
        "The records came without the {name}",
        "Check that the export still has its column, and then the {part}.",
    ),
    Symptom.ASTRAY: (
        "The {name} did not follow the rest of the site",
        "Check the signal's sign and unit in the export, and then the {part}.",
    ),
    Symptom.ACROSS_NORTH: (
        "The {name} was averaged across north, so that northerly wind reads as any other",
        "Have the logger average directions as vectors.",
    ),
    Symptom.CLOCK: (
        "The clock ran {minutes} minutes {lead} the rest of the site",
        "Set the clock, and export the period again with corrected time stamps.",
    ),
}
HELD = ("The logger repeated its last record ({value})", EXPORT_AGAIN)


def describe(signal: str, symptom: Symptom, size: float, whole_record: bool) -> tuple[str, str]:
    """The start of a sentence on what was seen, and a sentence on the remedy."""
    name, part = NAMES.get(signal, (signal, "sensor"))
    unit = SIGNALS[signal].unit if signal in SIGNALS else ""
    as_if = UNITS_OF_FACTORS.get(signal, {}).get(size)
    words = {
        "name": name,
        "part": part,
        "value": f"{size:.4g} {unit}",
        "amount": f"{abs(size):.3g} {unit}",
        "side": "above" if size > 0 else "below",
        "factor": f"{size:.3g}",
        "as_if": f", as if {as_if}," if as_if else "",
        "minutes": f"{abs(size):.0f}",
        "lead": "ahead of" if size > 0 else "behind",
    }
    seen, remedy = HELD if symptom is Symptom.STUCK and whole_record else TEXTS[symptom]
    return seen.format(**words), remedy.format(**words)


def consequence(signal: str, certain: bool, is_replaced: bool) -> str:
    """A sentence on what the results make of the records."""
    if signal == TIME:
        return "The records stay as stamped, and no energy is counted as lost."
    if not certain:
        return "The values stay in use."
    if signal == POWER:
        return "Those records count as no data: neither as energy made nor as energy lost."
    if signal == WIND:
        return "Performance is not judged in those records. Their energy still counts."
    if is_replaced:
        return "The rest of the site stands in for it, and no energy is counted as lost."
    return "Those values are not used, and no energy is counted as lost."
