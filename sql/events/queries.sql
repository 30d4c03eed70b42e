-- What the before-and-after tests read, from the warehouse or from the published results.

-- name: designs
SELECT event, signature FROM event_designs;

-- name: findings
SELECT
    finding_id, turbine, kind, first_month, last_month, detected_month, ongoing, evidence,
    certainty, signal, onset_date, cause
FROM {findings}
ORDER BY finding_id;

-- name: site
SELECT first_month, last_month FROM published.main.sites;

-- name: turbines
SELECT turbine AS name, rated_power_kw, cut_in_ms, latitude, longitude FROM published.main.turbines;

-- name: records
-- A bad or frozen record is published with its power as read. That power was measured only if it
-- also stands as the potential power: then it is the anemometer that failed.
SELECT
    time,
    list_position($states, state) - 1 AS state,
    CASE
        WHEN state NOT IN ('bad_value', 'frozen') OR potential_power_kw = power_kw THEN power_kw
    END AS power_kw,
    normalised_wind_ms,
    COLUMNS('_direction_deg$'),
    temperature_c,
    alarm_s
FROM read_parquet($files, union_by_name = true)
WHERE turbine = $turbine;
