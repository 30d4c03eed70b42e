-- What a run prints at its end.

-- name: checks
SELECT
    check_name,
    count(*) AS notes,
    sum(rows_affected)::BIGINT AS rows,
    min(message) AS message,
    min(coalesce(nullif(concat_ws(' ', file, turbine, strftime(month, '%Y-%m')), '') || ': ', ''))
        AS about
FROM data_quality
WHERE severity = 'warning'
GROUP BY check_name
ORDER BY bool_or(stage = 'run') DESC, rows DESC, check_name;

-- name: dynamics
FROM dynamic_health_index
QUALIFY month = max(month) OVER (PARTITION BY turbine)
ORDER BY area_ratio, turbine;

-- name: findings
FROM findings ORDER BY lost_kwh DESC NULLS LAST, finding_id;

-- name: ranking
-- The last month that has an index, or else the last month.
SELECT
    turbine,
    month,
    status,
    fleet_ratio,
    energy_ratio,
    time_availability,
    a.energy_kwh / 1000 AS energy_mwh,
    a.lost_kwh / 1000 AS lost_mwh
FROM health_index
JOIN availability AS a USING (turbine, month)
WHERE month = (SELECT coalesce(max(month) FILTER (status = 'ok'), max(month)) FROM health_index)
ORDER BY fleet_ratio, energy_ratio, turbine;

-- name: site
SELECT
    sites.*,
    (SELECT count(*) FROM turbines) AS turbines,
    (SELECT sum(energy_kwh) / 1000 FROM availability) AS energy_mwh,
    (SELECT sum(lost_kwh) / 1000 FROM availability) AS lost_mwh,
    (SELECT count(*) FROM health_index) AS turbine_months,
    (SELECT count(energy_ratio) FROM health_index) AS indexed
FROM sites;
