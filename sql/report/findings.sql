-- The findings as they stood at the end of $month, costliest first. An episode that went on
-- beyond it is cut there: its size and loss are worked out again from the months up to it.
WITH known AS (
    SELECT
        * REPLACE (least(last_month, $month) AS last_month),
        last_month > $month AS is_cut,
        last_month >= $month OR ongoing AS is_current
    FROM findings
    WHERE detected_month <= $month AND first_month <= $month
),
causes (kind, cause) AS (
    VALUES ('downtime', 'alarm'), ('downtime', 'stopped'), ('derating', 'derated'), ('icing', 'icing')
),
losses AS (
    SELECT
        finding_id,
        sum(l.hours) AS hours,
        sum(l.unknown_hours) AS unknown_hours,
        sum(l.lost_kwh) AS lost_kwh,
        sum(l.lost_kwh) FILTER (l.month = $month) AS month_lost_kwh
    FROM known AS f
    JOIN causes USING (kind)
    JOIN energy_loss AS l USING (turbine, cause)
    WHERE l.month BETWEEN f.first_month AND f.last_month
    GROUP BY finding_id
),
-- The ratio in which each kind of change shows, during the episode and in the year before it.
ratios AS (
    SELECT
        finding_id,
        month,
        month >= f.first_month AS during,
        CASE
            WHEN kind = 'anemometer_shift' THEN [neighbour_wind_run_km, neighbour_expected_run_km]
            WHEN t.neighbours IS NULL THEN [h.energy_kwh, h.reference_kwh]
            ELSE [fleet_energy_kwh, fleet_expected_kwh]
        END AS ratio,
        a.* EXCLUDE (site, turbine, month)
    FROM known AS f
    JOIN turbines AS t USING (turbine)
    JOIN availability AS a USING (turbine)
    LEFT JOIN health_index AS h USING (turbine, month)
    WHERE month BETWEEN f.first_month - INTERVAL 12 MONTH AND f.last_month
),
sums AS (
    SELECT
        finding_id,
        sum(ratio[1]) FILTER (during) / nullif(sum(ratio[2]) FILTER (during), 0) AS level,
        sum(ratio[1]) FILTER (NOT during) / nullif(sum(ratio[2]) FILTER (NOT during), 0) AS earlier,
        count(*) FILTER (NOT during) AS months_before,
        sum(covered_hours) FILTER (during) / sum(period_hours) FILTER (during) AS coverage,
        sum(potential_kwh) FILTER (during) AS potential_kwh,
        sum(operating_kwh) FILTER (during) AS operating_kwh,
        sum(operating_kwh) FILTER (month = $month) AS month_operating_kwh
    FROM ratios
    GROUP BY finding_id
),
sized AS (
    SELECT
        f.*,
        s.* EXCLUDE (finding_id),
        l.hours,
        l.unknown_hours,
        l.lost_kwh AS caused_kwh,
        l.month_lost_kwh AS month_caused_kwh,
        kind IN ('underperformance', 'improvement') AS is_change,
        CASE
            WHEN NOT is_cut THEN size_pct
            WHEN turbine IS NULL THEN NULL
            WHEN kind = 'data_gap' THEN 100 * (coverage - 1)
            WHEN l.hours IS NOT NULL THEN -100 * l.lost_kwh / nullif(potential_kwh, 0)
            -- With no months before it, the size comes from the baseline and stays as it is.
            WHEN months_before = 0 THEN size_pct
            ELSE 100 * (level / coalesce(earlier, 1) - 1)
        END AS known_pct,
        100 / nullif(100 + known_pct, 0) - 1 AS lost_per_kwh
    FROM known AS f
    LEFT JOIN losses AS l USING (finding_id)
    LEFT JOIN sums AS s USING (finding_id)
),
costed AS (
    SELECT
        turbine,
        kind,
        first_month,
        last_month,
        is_current,
        is_cut,
        known_pct AS size_pct,
        CASE WHEN NOT is_cut THEN low_pct END AS low_pct,
        CASE WHEN NOT is_cut THEN high_pct END AS high_pct,
        CASE WHEN NOT is_cut THEN evidence END AS evidence,
        hours,
        coalesce(unknown_hours, 0) AS unknown_hours,
        CASE
            WHEN NOT is_cut OR kind = 'anemometer_shift' THEN lost_kwh
            WHEN is_change THEN operating_kwh * lost_per_kwh
            ELSE caused_kwh
        END AS lost_kwh,
        CASE
            WHEN first_month = $month AND NOT is_cut THEN lost_kwh
            WHEN is_change THEN month_operating_kwh * lost_per_kwh
            ELSE month_caused_kwh
        END AS month_lost_kwh,
        finding_id
    FROM sized
)
SELECT
    * EXCLUDE (finding_id, month_lost_kwh),
    CASE WHEN abs(month_lost_kwh) > abs(lost_kwh) THEN lost_kwh ELSE month_lost_kwh END
        AS month_lost_kwh,
    -- For the order alone, an hour of unknown loss counts as an hour of a typical turbine.
    coalesce(lost_kwh, 0) + unknown_hours * (
        SELECT coalesce(sum(energy_kwh) / nullif(sum(covered_hours), 0), 0)
        FROM availability
        WHERE month <= $month
    ) AS weight_kwh
FROM costed
ORDER BY weight_kwh DESC, finding_id;
