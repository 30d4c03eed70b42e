-- How do my sites compare, year by year? Needs no database: run it in the folder that holds the
-- sites' folders. union_by_name allows for sites that run different versions of windvitals.
WITH years AS (
    SELECT
        site,
        year(month) AS year,
        count(DISTINCT turbine) AS turbines,
        sum(energy_kwh) / 1000 AS energy_mwh,
        sum(lost_kwh) / 1000 AS lost_mwh,
        -- Unknown if over 1 % of the time has an unknown loss. greatest() skips a NULL potential.
        CASE
            WHEN sum(unknown_loss_hours) <= 0.01 * sum(available_hours + unavailable_hours)
                AND sum(greatest(potential_kwh, energy_kwh)) > 0
            THEN greatest(sum(energy_kwh), 0) / sum(greatest(potential_kwh, energy_kwh))
        END AS production_availability
    FROM read_parquet('*/out/parquet/availability.parquet', union_by_name = true)
    GROUP BY site, year
),
findings AS (
    FROM read_parquet('*/out/parquet/findings.parquet', union_by_name = true)
    -- Release 0.1.0 had no such column, and confirmed nothing.
    UNION ALL BY NAME SELECT NULL::VARCHAR AS certainty WHERE false
),
detected AS (
    SELECT
        site,
        year(detected_month) AS year,
        count(*) FILTER (certainty = 'confirmed') AS confirmed,
        count(*) - confirmed AS unconfirmed
    FROM findings
    GROUP BY site, year
)
SELECT
    years.*,
    coalesce(confirmed, 0) AS new_findings,
    coalesce(unconfirmed, 0) AS unconfirmed_findings
FROM years
LEFT JOIN detected USING (site, year)
ORDER BY site, year;
