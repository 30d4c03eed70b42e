"""Lets today's queries read results that an earlier release published.

Temporary views stand in for what such a file lacks, and the file itself stays as it is.
"""

from collections import defaultdict

import duckdb

from windvitals.sql import identifier, statement

# The columns added since release 0.1.0 that the report reads, with their types, such as
# "findings": {"advice": "VARCHAR"}. A missing column is NULL, and a missing table has no rows.
ADDED: dict[str, dict[str, str]] = {
    "verification": {"assumed": "VARCHAR"}
    | dict.fromkeys(("mean_wind_ms", "normalised_share"), "DOUBLE")
    | dict.fromkeys(("warranted_turbulence", "measured_turbulence"), "DOUBLE"),
    "filter_comparison": {"rejected_in_wind_share": "DOUBLE"},
    "health_index": dict.fromkeys(("knn_area_ratio", "knn_distance_kw"), "DOUBLE"),
    "farm_control_chart": {"first_component": "DOUBLE"},
    "farm_model_comparison": dict.fromkeys(("re_min_pct", "re_max_pct"), "DOUBLE"),
    "farm_predictions": {"time": "TIMESTAMP", "power_kw": "DOUBLE", "predicted_kw": "DOUBLE"},
    "farm_outliers": {"quantity": "VARCHAR", "n": "INTEGER"}
    | dict.fromkeys(("mean", "std", "min", "max"), "DOUBLE"),
    "restatements": {
        "run_id": "INTEGER",
        "figure": "VARCHAR",
        "subject": "VARCHAR",
        "month": "DATE",
        "turbine": "VARCHAR",
        "old_value": "DOUBLE",
        "new_value": "DOUBLE",
        "old_finding": "VARCHAR",
        "new_finding": "VARCHAR",
        "reason": "VARCHAR",
        "matters": "BOOLEAN",
    },
    "journal": {
        "event": "VARCHAR",
        "turbine": "VARCHAR",
        "kind": "VARCHAR",
        "first_day": "DATE",
        "last_day": "DATE",
        "is_site_wide": "BOOLEAN",
        "tied_to": "VARCHAR",
        "wind_factor": "DOUBLE",
        "wind_change_pct": "DOUBLE",
        "wind_error_pct": "DOUBLE",
        "is_final": "BOOLEAN",
    },
    # Without any test, the report reads no other column or table of the tests.
    "event_tests": dict.fromkeys(("event", "turbine"), "VARCHAR")
    | dict.fromkeys(("event_date", "after_to"), "DATE")
    | dict.fromkeys(("uplift_pct", "low_pct", "high_pct"), "DOUBLE"),
    "event_months": {"event": "VARCHAR", "turbine": "VARCHAR", "month": "DATE"}
    | dict.fromkeys(("uplift_pct", "low_pct", "high_pct"), "DOUBLE"),
    "curtailment": {
        "turbine": "VARCHAR",
        "month": "DATE",
        "reason": "VARCHAR",
        "hours": "DOUBLE",
        "lost_kwh": "DOUBLE",
    },
    "finding_exhibits": {
        "finding_id": "VARCHAR",
        "exhibit": "VARCHAR",
        "place": "INTEGER",
        "title": "VARCHAR",
        "caption": "VARCHAR",
        "x_label": "VARCHAR",
        "y_label": "VARCHAR",
    },
    "finding_points": {
        "finding_id": "VARCHAR",
        "exhibit": "VARCHAR",
        "place": "INTEGER",
        "series": "VARCHAR",
        "role": "VARCHAR",
        "style": "VARCHAR",
        "x": "DOUBLE",
        "day": "DATE",
        "y": "DOUBLE",
        "x_end": "DOUBLE",
    },
    "ageing": {"turbine": "VARCHAR", "month": "DATE", "months": "INTEGER"}
    | dict.fromkeys(("ratio", "ratio_low", "ratio_high"), "DOUBLE"),
    "north_offsets": {"turbine": "VARCHAR", "basis": "VARCHAR"}
    | dict.fromkeys(("offset_deg", "error_deg"), "DOUBLE"),
    "finding_settings": {"section": "VARCHAR", "setting": "VARCHAR", "value": "VARCHAR"},
    "finding_series": {"finding_id": "VARCHAR", "month": "DATE", "tested": "VARCHAR"}
    | dict.fromkeys(
        (
            "fleet_ratio",
            "fleet_error",
            "strong_ratio",
            "neighbour_power_ratio",
            "neighbour_wind_ratio",
            "own_ratio",
            "own_error",
            "weight",
            "sized_on_kwh",
            "share",
        ),
        "DOUBLE",
    ),
    "findings": {
        "certainty": "VARCHAR",
        "signal": "VARCHAR",
        "onset_date": "DATE",
        "advice": "VARCHAR",
        "cause": "VARCHAR",
        "suggested_rule": "VARCHAR",
        "event": "VARCHAR",
        "acknowledged_by": "VARCHAR",
    },
}

# Added tables of which an older file can tell a part, and the statement that gives those rows.
DERIVED = {
    "analyses": "report/older_analyses",
    "finding_months": "report/older_finding_months",
}


def fill_in_additions(connection: duckdb.DuckDBPyConnection) -> None:
    """Makes a view for each table of the attached results that lacks something."""
    present = defaultdict(set)
    for table, name in connection.execute(statement("report/published_columns")).fetchall():
        present[table].add(name)
    for table in DERIVED | ADDED:
        unknown = [
            f"NULL::{kind} AS {identifier(name)}"
            for name, kind in ADDED.get(table, {}).items()
            if name not in present[table]
        ]
        if present[table] and not unknown:
            continue
        if present[table]:
            sources = [f"FROM published.main.{identifier(table)}"]
        else:
            sources = [statement(DERIVED[table])] if table in DERIVED else []
        if unknown:
            sources.append(f"SELECT {', '.join(unknown)} WHERE false")
        rows = " UNION ALL BY NAME ".join(f"({source})" for source in sources)
        connection.execute(statement("report/stand_in").format(table=identifier(table), rows=rows))
