-- Writing results.duckdb and the Parquet files.

-- name: attach
-- The oldest storage format, which the DuckDB 1.x drivers inside BI tools can open.
ATTACH {file} AS published (STORAGE_VERSION 'v1.0.0');

-- name: comment
COMMENT ON {what} published.main.{name} IS {comment};

-- name: detach
DETACH DATABASE IF EXISTS published;

-- name: flush
-- Unlike detaching, this fails aloud when the disk is full.
CHECKPOINT published;

-- name: parquet
COPY published.main.{table} TO {file} (FORMAT parquet, COMPRESSION zstd);

-- name: repeated_keys
SELECT count(*) - count(DISTINCT row({key})) FROM results.{table};

-- name: table
CREATE TABLE published.main.{table} AS
SELECT $site::VARCHAR AS site, * FROM results.{table} ORDER BY {key};

-- name: unpublished
SELECT DISTINCT month FROM unpublished;

-- name: records
COPY (
    SELECT
        $site::VARCHAR AS site,
        t.turbine,
        l.time,
        l.month,
        $states[l.state + 1] AS state,
        coalesce(l.wind_speed_ms, l.bad_wind_speed_ms) AS wind_speed_ms,
        coalesce(l.power_kw, l.bad_power_kw) AS power_kw,
        e.expected_power_kw,
        CASE
            WHEN r.cause IS NOT NULL THEN coalesce(l.power_kw, 0) + r.lost_kw
            WHEN e.month IS NOT NULL THEN l.power_kw
        END AS potential_power_kw,
        $states[r.cause + 1] AS loss_cause,
        l.normalised_wind_ms,
        l.wind_direction_deg,
        l.temperature_c,
        l.air_density_kgm3,
        l.pitch_deg,
        l.mast_wind_speed_ms,
        l.alarm_s,
        s.replaced_signals,
        s.distrusted_signals,
        l.rotor_speed_rpm,
        l.nacelle_direction_deg,
        l.wind_speed_std_ms,
        nullif(w.wind_factor, 1) AS wind_factor
    FROM (FROM labels WHERE month = $month) AS l
    JOIN turbines AS t USING (turbine_id)
    LEFT JOIN (FROM estimates WHERE month = $month) AS e USING (turbine_id, time)
    LEFT JOIN (FROM record_losses WHERE month = $month) AS r USING (turbine_id, time)
    LEFT JOIN (
        SELECT
            turbine_id,
            time,
            string_agg(signal, ', ' ORDER BY signal) FILTER (value IS NOT NULL) AS replaced_signals,
            string_agg(signal, ', ' ORDER BY signal) FILTER (value IS NULL) AS distrusted_signals
        FROM repairs
        WHERE month = $month
        GROUP BY ALL
    ) AS s USING (turbine_id, time)
    LEFT JOIN (FROM results.wind_ties WHERE month = $month) AS w
        ON w.turbine = t.turbine AND l.time >= w.start_time AND l.time < w.end_time
    ORDER BY l.turbine_id, l.time
) TO {file} (FORMAT parquet, COMPRESSION snappy);
