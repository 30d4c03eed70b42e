-- What the frame of the report reads. A section's queries are in <analysis>/report.sql.

-- name: open
SET TimeZone = 'UTC';
SET enable_progress_bar = false;
ATTACH {file} AS published (READ_ONLY);
USE published;

-- name: analyses
SELECT analysis FROM analyses ORDER BY position;

-- name: site
SELECT
    site AS name,
    timezone,
    price_per_mwh,
    currency,
    (SELECT arg_max(version, run_id) FROM runs) AS version
FROM sites;

-- name: months
-- Every month with results. One that has only high-frequency results has no recorded_hours.
WITH recorded AS (
    SELECT month, turbine, sum(records) / 6 AS hours
    FROM filter_summary
    WHERE state <> 'missing'
    GROUP BY ALL
),
ten_minute AS (
    SELECT month, coalesce(max(hours), 0) AS recorded_hours
    FROM availability
    LEFT JOIN recorded USING (month, turbine)
    GROUP BY month
)
SELECT month, recorded_hours
FROM ten_minute
FULL JOIN (SELECT DISTINCT month FROM dynamic_health_index) USING (month)
ORDER BY month;

-- name: turbines
-- Every turbine with its figures of the month, weakest first.
SELECT
    t.*,
    h.status,
    h.reference,
    h.in_baseline,
    h.area_ratio,
    h.fleet_ratio,
    h.fleet_ratio_low,
    h.fleet_ratio_high,
    a.energy_kwh,
    a.lost_kwh,
    a.time_availability,
    a.coverage,
    -- A turbine that joins the farm later is not missed before it does.
    coalesce(since.month <= $month, true) AS is_due
FROM turbines AS t
LEFT JOIN (FROM health_index WHERE month = $month) AS h USING (turbine)
LEFT JOIN (FROM availability WHERE month = $month) AS a USING (turbine)
LEFT JOIN (
    SELECT turbine, min(month) AS month
    FROM (
        SELECT turbine, month FROM availability
        UNION SELECT turbine, month FROM dynamic_health_index
    )
    GROUP BY turbine
) AS since USING (turbine)
ORDER BY h.fleet_ratio NULLS LAST, h.area_ratio NULLS LAST, turbine;

-- name: totals
-- The farm from $first to $month. Ratios are made from sums, never averaged.
SELECT
    count(*) AS turbine_months,
    sum(energy_kwh) AS energy_kwh,
    sum(lost_kwh) AS lost_kwh,
    sum(lost_value) AS lost_value,
    sum(unknown_loss_hours) AS unknown_loss_hours,
    sum(energy_kwh) / nullif(sum(rated_power_kw * period_hours), 0) AS capacity_factor,
    sum(available_hours) / nullif(sum(available_hours + unavailable_hours), 0) AS time_availability,
    -- Unknown if over 1 % of the time has an unknown loss. greatest() skips a NULL potential.
    CASE
        WHEN sum(unknown_loss_hours) <= 0.01 * sum(available_hours + unavailable_hours)
            AND sum(greatest(potential_kwh, energy_kwh)) > 0
        THEN greatest(sum(energy_kwh), 0) / sum(greatest(potential_kwh, energy_kwh))
    END AS production_availability,
    sum(covered_hours) / nullif(sum(period_hours), 0) AS coverage
FROM availability
LEFT JOIN turbines USING (turbine)
WHERE month BETWEEN $first AND $month;

-- name: causes
SELECT cause, sum(lost_kwh) AS lost_kwh
FROM energy_loss
WHERE month BETWEEN $first AND $month
GROUP BY cause
HAVING sum(lost_kwh) > 0
ORDER BY lost_kwh DESC, cause;

-- name: history
-- Ten years are as many as a chart can show.
SELECT
    turbine,
    month,
    area_ratio,
    fleet_ratio,
    fleet_ratio_low,
    fleet_ratio_high,
    coverage
FROM availability
LEFT JOIN health_index USING (turbine, month)
WHERE month <= $month AND month > $month - INTERVAL 10 YEAR
ORDER BY turbine, month;

-- name: findings
-- The findings as they stood at the end of $month, costliest first and the unconfirmed last. One
-- that went on beyond it is cut there: it has the size of that month in finding_months, and the sum
-- of the losses up to it.
WITH so_far AS (
    SELECT
        finding_id,
        last(size_pct ORDER BY month) AS size_pct,
        sum(lost_kwh) AS lost_kwh,
        sum(lost_kwh) FILTER (month = $month) AS month_lost_kwh,
        sum(lost_kwh) FILTER (month >= $first) AS year_lost_kwh,
        sum(hours) AS hours,
        sum(unknown_hours) AS unknown_hours,
        -- A tenth of a change is within its error.
        CASE WHEN last(share ORDER BY month) < 0.9 * max(share) THEN last(share ORDER BY month) END
            AS share_left
    FROM finding_months
    WHERE month <= $month
    GROUP BY finding_id
),
known AS (
    SELECT
        finding_id,
        turbine,
        kind,
        certainty,
        -- Release 0.1.0 gave no certainty, but its evidence says when the anemometer is ruled out.
        coalesce(certainty = 'unconfirmed', kind IN ('underperformance', 'improvement') AND NOT regexp_matches(
            coalesce(f.evidence, ''),
            'rotor, not the anemometer|an anemometer (explains|alone does not explain)'
        )) AS is_unconfirmed,
        signal,
        onset_date,
        advice,
        cause,
        -- A rule is drawn from all of its months, and may name the last.
        CASE WHEN f.last_month <= $month THEN suggested_rule END AS suggested_rule,
        event,
        acknowledged_by,
        first_month,
        detected_month,
        least(f.last_month, $month) AS last_month,
        -- A loss of this month calls for attention even if it is over. A sensor that is back does not.
        ongoing OR f.last_month > $month OR (f.last_month = $month AND kind <> 'sensor_fault')
            AS is_current,
        f.last_month > $month AS is_cut,
        CASE WHEN is_cut THEN m.size_pct ELSE f.size_pct END AS size_pct,
        CASE WHEN ongoing OR is_cut THEN 100 * ((1 + f.size_pct / 100) ^ m.share_left - 1) END
            AS left_pct,
        CASE WHEN NOT is_cut THEN low_pct END AS low_pct,
        CASE WHEN NOT is_cut THEN high_pct END AS high_pct,
        CASE WHEN NOT is_cut OR kind = 'sensor_fault' THEN evidence END AS evidence,
        m.year_lost_kwh,
        m.hours,
        coalesce(m.unknown_hours, 0) AS unknown_hours,
        CASE WHEN is_cut THEN m.lost_kwh ELSE f.lost_kwh END AS lost_kwh,
        CASE WHEN f.last_month < $month THEN 0 ELSE m.month_lost_kwh END AS month_lost_kwh
    FROM findings AS f
    LEFT JOIN so_far AS m USING (finding_id)
    WHERE detected_month <= $month AND first_month <= $month
)
SELECT
    *,
    -- Never shown. For the order alone, an hour of unknown loss counts as a typical turbine's.
    coalesce(lost_kwh, 0) + unknown_hours * (
        SELECT coalesce(sum(energy_kwh) / nullif(sum(covered_hours), 0), 0)
        FROM availability
        WHERE month <= $month
    ) AS weight_kwh
FROM known
ORDER BY is_unconfirmed, weight_kwh DESC, finding_id;

-- name: notes
-- The notes that bear on the months from $first, and whatever is set aside, gravest first.
-- Equal messages are counted together, and each check keeps its ten latest.
WITH messages AS (
    SELECT
        severity,
        check_name,
        message,
        min(file) AS file,
        count(DISTINCT file) AS files,
        min(turbine) AS turbine,
        count(DISTINCT turbine) AS turbines,
        min(month) AS first_month,
        max(month) AS last_month,
        sum(rows_affected) AS rows_affected
    FROM data_quality
    WHERE month IS NULL OR ((month <= $month OR $is_latest) AND (month >= $first OR severity = 'error'))
    GROUP BY severity, check_name, message
)
SELECT
    *,
    count(*) OVER same_check AS check_messages,
    sum(rows_affected) OVER same_check AS check_rows,
    row_number() OVER (
        same_check ORDER BY last_month DESC NULLS FIRST, rows_affected DESC, turbine, message
    ) AS place
FROM messages
WINDOW same_check AS (PARTITION BY severity, check_name)
QUALIFY place <= 10
ORDER BY list_position(['error', 'warning', 'info'], severity), check_name, place;

-- What stands in for the tables and columns that an earlier release did not publish.

-- name: published_columns
SELECT table_name, column_name FROM duckdb_columns() WHERE database_name = 'published';

-- name: stand_in
-- A temporary view is found before a published table of its name.
CREATE TEMPORARY VIEW {table} AS SELECT * FROM ({rows});

-- name: older_analyses
-- Those whose tables release 0.1.0 published.
SELECT *
FROM unnest([
    'filters', 'health', 'curves', 'losses', 'pairs',
    'warranty', 'dynamics', 'fleet', 'farm', 'findings'
]) WITH ORDINALITY AS known (analysis, position)

-- name: older_finding_months
-- A finding with a known cause has its months in energy_loss. Of any other, only the size at its
-- end is known, and the loss if it lasted one month or lost nothing.
WITH months AS (
    SELECT *, unnest(generate_series(first_month, last_month, INTERVAL 1 MONTH))::DATE AS month
    FROM published.main.findings
),
causes (kind, cause) AS (
    VALUES ('downtime', 'alarm'), ('downtime', 'stopped'), ('derating', 'derated'), ('icing', 'icing')
),
losses AS (
    SELECT
        turbine,
        month,
        kind,
        sum(lost_kwh) AS lost_kwh,
        sum(hours) AS hours,
        sum(unknown_hours) AS unknown_hours
    FROM published.main.energy_loss
    JOIN causes USING (cause)
    GROUP BY ALL
)
SELECT
    finding_id,
    month,
    CASE WHEN month = last_month THEN size_pct END AS size_pct,
    CASE WHEN first_month = last_month OR f.lost_kwh = 0 THEN f.lost_kwh ELSE l.lost_kwh END
        AS lost_kwh,
    l.hours,
    l.unknown_hours,
    NULL::DOUBLE AS share
FROM months AS f
LEFT JOIN losses AS l USING (turbine, month, kind)
