-- What the report shows of the health analysis.

-- name: indices
-- Each turbine's indices from $first to $month.
SELECT
    turbine,
    sum(fleet_energy_kwh) / nullif(sum(fleet_expected_kwh), 0) AS fleet_ratio,
    sum(area_kw_ms) / nullif(sum(reference_area_kw_ms), 0) AS area_ratio
FROM health_index
WHERE month BETWEEN $first AND $month AND status = 'ok'
GROUP BY turbine;

-- name: scatter
-- The month's records as JSON text: half a million points need not become Python objects.
SELECT
    turbine,
    state,
    '[' || string_agg(printf('%.2f,%.4g', wind_ms, power_kw), ',') || ']' AS points
FROM (
    SELECT turbine, state, coalesce(normalised_wind_ms, wind_speed_ms) AS wind_ms, power_kw
    FROM read_parquet($records, hive_partitioning = false)
)
-- Impossible values would stretch the axes until nothing else can be seen.
WHERE state <> 'bad_value' AND isfinite(wind_ms) AND isfinite(power_kw)
GROUP BY turbine, state
ORDER BY turbine, state;

-- name: curves
SELECT
    turbine,
    CASE WHEN month IS NULL THEN period ELSE 'measured' END AS curve,
    wind_speed_ms,
    power_kw
FROM power_curves
WHERE period = 'warranted'
    OR (method = 'iec_bins' AND n > 0 AND (period = 'baseline' OR month = $month))
ORDER BY turbine, curve, bin_ms;

-- name: deviations
-- The month's bins less the reference curve, interpolated to their mean wind speeds.
WITH reference AS (
    SELECT turbine, wind_speed_ms, power_kw
    FROM power_curves
    WHERE period = 'warranted' OR (period = 'baseline' AND method = 'iec_bins' AND n > 0)
    -- 'warranted' sorts last, and is the reference wherever there is one.
    QUALIFY period = max(period) OVER (PARTITION BY turbine)
),
segments AS (
    SELECT
        turbine,
        wind_speed_ms AS from_ms,
        lead(wind_speed_ms) OVER along AS to_ms,
        power_kw AS from_kw,
        lead(power_kw) OVER along AS to_kw
    FROM reference
    WINDOW along AS (PARTITION BY turbine ORDER BY wind_speed_ms)
),
deviations AS (
    SELECT
        turbine,
        type,
        bin_ms,
        power_kw - from_kw - (to_kw - from_kw) * (wind_speed_ms - from_ms) / (to_ms - from_ms)
            AS deviation_kw,
        uncertainty_kw
    FROM power_curves
    JOIN segments USING (turbine)
    JOIN turbines USING (turbine)
    WHERE month = $month AND method = 'iec_bins' AND n > 0
        AND wind_speed_ms >= from_ms AND wind_speed_ms < to_ms
)
SELECT
    turbine,
    bin_ms,
    deviation_kw,
    uncertainty_kw,
    median(deviation_kw) OVER others AS others_kw
FROM deviations
WINDOW others AS (
    PARTITION BY type, bin_ms
    ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW
)
ORDER BY turbine, bin_ms;

-- name: events
-- The journal's entries that fall on the time lines, a row for each turbine and day.
-- The name comes twice, since a chart's data leaves out the column `turbine`.
SELECT turbine, turbine AS turbine_name, first_day, string_agg(event, ', ' ORDER BY event) AS names
FROM journal
WHERE date_trunc('month', first_day) BETWEEN (SELECT min(month) FROM health_index) AND $month
GROUP BY ALL
ORDER BY first_day, turbine;

-- name: both_curves
-- The indices of the last twelve months, on the binned and on the k-NN curve.
SELECT turbine, month, reference, area_ratio, knn_area_ratio, distance_kw, knn_distance_kw, efficiency
FROM health_index
LEFT JOIN availability USING (turbine, month)
WHERE month <= $month AND month > $month - INTERVAL 12 MONTH AND area_ratio IS NOT NULL
ORDER BY turbine, month DESC;

-- name: representative_points
-- Of the latest year that this report may show.
SELECT turbine, period, round(wind_speed_ms, 2) AS wind_speed_ms, round(power_kw, 1) AS power_kw
FROM (SELECT *, try_cast(period AS INTEGER) AS year FROM power_curves)
WHERE method = 'representative_points'
    AND (make_date(year, 12, 1) <= $month OR ($is_latest AND year <= year($month)))
QUALIFY year = max(year) OVER (PARTITION BY turbine)
ORDER BY turbine, bin_ms;
