-- A finding's evidence, in the report and on its own page.

-- name: series
-- The series of these findings' charts, without the days from $until on. Days count from 1970.
WITH points AS (
    SELECT *, coalesce(day >= $until, false) AS is_later
    FROM finding_points
    WHERE finding_id IN (SELECT unnest($findings))
)
SELECT
    finding_id,
    exhibit,
    title,
    caption,
    x_label,
    y_label,
    series AS name,
    role,
    style,
    bool_or(day IS NOT NULL) AS is_daily,
    bool_or(is_later) AS is_cut,
    list(coalesce(x, day - DATE '1970-01-01') ORDER BY p.place) FILTER (NOT is_later) AS x,
    list(coalesce(x_end, y) ORDER BY p.place) FILTER (NOT is_later) AS y
FROM finding_exhibits AS e
JOIN points AS p USING (finding_id, exhibit)
GROUP BY finding_id, exhibit, e.place, title, caption, x_label, y_label, series, role, style
ORDER BY finding_id, e.place, min(p.place);

-- name: events
-- The journal's entries that had begun by the end of $month, for each turbine.
SELECT turbine, event, first_day, is_site_wide
FROM journal
WHERE date_trunc('month', first_day) <= $month
ORDER BY first_day, event, turbine;

-- name: months
-- The finding's months, and the others that its size rests on.
SELECT
    month,
    m.month IS NOT NULL AS is_inside,
    m.size_pct,
    m.lost_kwh,
    m.hours,
    m.unknown_hours,
    s.tested,
    CASE WHEN s.tested = 'own_ratio' THEN s.own_ratio ELSE s.fleet_ratio END AS ratio,
    CASE WHEN s.tested = 'own_ratio' THEN s.own_error ELSE s.fleet_error END AS error,
    s.strong_ratio,
    s.neighbour_power_ratio,
    s.neighbour_wind_ratio,
    s.weight,
    s.weight * ln(ratio) AS term,
    s.sized_on_kwh,
    s.share
FROM (FROM finding_months WHERE finding_id = $finding) AS m
FULL JOIN (FROM finding_series WHERE finding_id = $finding) AS s USING (month)
ORDER BY month;

-- name: settings
SELECT section, setting, value FROM finding_settings ORDER BY section, setting;

-- name: run
-- The run that published these results, and the code that drew the findings.
SELECT
    run_id,
    version,
    started_at,
    config_hash,
    (SELECT any_value(to_json(a) ->> 'code_hash') FROM analyses AS a WHERE analysis = 'findings')
        AS code_hash
FROM runs
ORDER BY run_id DESC
LIMIT 1;

-- name: scatter
-- An even sample of a turbine's records, in two groups: by the cause of loss, or else by the time.
WITH grouped AS (
    SELECT
        CASE
            WHEN len($causes) = 0 THEN time >= timezone($zone, $onset::TIMESTAMP)
            ELSE coalesce(list_contains($causes, loss_cause), false)
        END AS is_marked,
        time,
        coalesce(normalised_wind_ms, wind_speed_ms) AS wind_ms,
        power_kw
    FROM read_parquet($files, hive_partitioning = false, union_by_name = true)
    WHERE turbine = $turbine AND isfinite(wind_ms) AND isfinite(power_kw)
        AND (state IN ('normal', 'outlier') OR list_contains($causes, loss_cause))
    QUALIFY row_number() OVER (PARTITION BY is_marked ORDER BY hash(time)) <= $most
)
SELECT is_marked, list(wind_ms ORDER BY time) AS x, list(power_kw ORDER BY time) AS y
FROM grouped
GROUP BY is_marked
ORDER BY is_marked;

-- name: timeline
-- Hourly means around the onset, of the finding's turbines and of those it is held against.
WITH timed AS (
    SELECT
        *,
        floor(epoch(time - timezone('UTC', timezone($zone, $onset::TIMESTAMP))) / 3600) / 24 AS x,
        turbine = $turbine OR $is_farm AS is_own,
        CASE WHEN state NOT IN ('missing', 'bad_value', 'frozen') THEN power_kw END AS usable_kw
    FROM read_parquet($files, hive_partitioning = false, union_by_name = true)
    WHERE list_contains($turbines, turbine)
)
SELECT
    x,
    avg(usable_kw) FILTER (is_own) AS made_kw,
    avg(potential_power_kw) FILTER (is_own) AS possible_kw,
    avg(usable_kw) FILTER (NOT is_own) AS others_kw
FROM timed
WHERE x >= -$days_before AND x < $days_after
GROUP BY x
ORDER BY x;

-- name: write_records
-- A spreadsheet takes a text that starts with one of these signs for a formula.
COPY (
    SELECT
        regexp_replace(turbine, '^(\s*[=+\-@]|[\t\r])', '''\1') AS turbine,
        CASE WHEN turbine = $turbine OR $is_farm THEN 'subject' ELSE 'reference' END AS role,
        CASE
            WHEN time < timezone($zone, $onset::TIMESTAMP) THEN 'before'
            WHEN month <= $last THEN 'during'
            ELSE 'after'
        END AS period,
        * EXCLUDE (site, turbine) REPLACE (
            round(expected_power_kw, 3) AS expected_power_kw,
            round(potential_power_kw, 3) AS potential_power_kw,
            round(normalised_wind_ms, 4) AS normalised_wind_ms,
            round(air_density_kgm3, 5) AS air_density_kgm3
        )
    FROM read_parquet($files, hive_partitioning = false, union_by_name = true) AS r
    WHERE list_contains($turbines, r.turbine)
) TO $file (FORMAT csv, HEADER, USE_TMP_FILE false);
