-- Reading and tidying the results before they are published.

-- name: announced_findings
SELECT
    finding_id,
    turbine,
    kind,
    certainty,
    signal,
    cause,
    strftime(first_month, '%Y-%m') AS first_month,
    strftime(last_month, '%Y-%m') AS last_month,
    strftime(onset_date, '%Y-%m-%d') AS onset_date,
    round(size_pct, 1) AS size_pct,
    -- Apart, so that an automation that quotes or adds up lost_kwh claims nothing in doubt.
    CASE WHEN certainty IS DISTINCT FROM 'unconfirmed' THEN round(f.lost_kwh) END AS lost_kwh,
    CASE WHEN certainty = 'unconfirmed' THEN round(f.lost_kwh) END AS up_to_kwh,
    event,
    acknowledged_by,
    evidence,
    advice
FROM results.findings AS f
ORDER BY certainty IS NOT DISTINCT FROM 'unconfirmed', f.lost_kwh DESC NULLS LAST, finding_id;

-- name: drop_repeated_notes
-- Two sources can say the same of one file.
DELETE FROM results.data_quality
WHERE rowid IN (
    SELECT rowid
    FROM results.data_quality
    QUALIFY row_number() OVER (
        PARTITION BY file, turbine, month, check_name, message ORDER BY stage, rows_affected
    ) > 1
);

-- name: obstacles
SELECT message
FROM results.data_quality
WHERE stage = 'run' AND (severity = 'error' OR check_name IN ('no_files', 'future_stamps'))
ORDER BY severity, message
LIMIT 10;

-- name: set_aside
SELECT message FROM results.data_quality WHERE severity = 'error' ORDER BY ALL;

-- name: turbine_failures
SELECT message FROM results.data_quality WHERE check_name = 'turbine_failed' ORDER BY turbine;

-- name: baseline_curve
SELECT wind_speed_ms, power_kw
FROM results.power_curves
WHERE turbine = $turbine AND period = 'baseline' AND method = 'iec_bins' AND n > 0
ORDER BY bin_ms;
