-- What a run prints at its end.

-- name: checks
-- Once a turbine goes on under another name, the empty months of the old one are no news.
SELECT stage, file, turbine, month, check_name, rows_affected, message
FROM data_quality AS note
WHERE severity = 'warning' AND NOT EXISTS (
    FROM data_quality AS renamed
    WHERE renamed.check_name = 'renamed_turbine' AND note.stage <> 'run'
        AND renamed.turbine = note.turbine AND renamed.month <= note.month
)
ORDER BY stage <> 'run', check_name, month, turbine, file, message;

-- name: dynamics
FROM dynamic_health_index
QUALIFY month = max(month) OVER (PARTITION BY turbine)
ORDER BY area_ratio, turbine;

-- name: event_tests
FROM event_tests ORDER BY event_date DESC, event, turbine;

-- name: findings
SELECT findings.*, coalesce(unknown_hours, 0) AS unknown_hours
FROM findings
LEFT JOIN (
    SELECT finding_id, sum(unknown_hours) AS unknown_hours FROM finding_months GROUP BY finding_id
) USING (finding_id)
ORDER BY
    -- As in the report: for the order alone, an hour of unknown loss counts as a typical turbine's.
    coalesce(lost_kwh, 0) + coalesce(unknown_hours, 0) * (
        SELECT coalesce(sum(energy_kwh) / nullif(sum(covered_hours), 0), 0) FROM availability
    ) DESC,
    ongoing DESC,
    finding_id;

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

-- name: restatements
-- Those of the last run that matter: energy and whole findings first, then by size.
FROM restatements
WHERE matters AND run_id = (SELECT max(run_id) FROM runs)
ORDER BY
    figure NOT IN ('energy_kwh', 'finding'),
    abs(coalesce(new_value, 0) - coalesce(old_value, 0)) DESC,
    month,
    subject,
    figure;

-- name: site
SELECT
    sites.*,
    (SELECT count(*) FROM turbines) AS turbines,
    (SELECT sum(energy_kwh) / 1000 FROM availability) AS energy_mwh,
    (SELECT sum(lost_kwh) / 1000 FROM availability) AS lost_mwh,
    (SELECT count(*) FROM health_index) AS turbine_months,
    (SELECT count(energy_ratio) FROM health_index) AS indexed
FROM sites;
