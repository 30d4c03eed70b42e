-- Where did the energy go each year?
WITH potential AS (
    SELECT
        year(month) AS year,
        -- Unknown if over 1 % of the time has an unknown loss. greatest() skips a NULL potential.
        CASE
            WHEN sum(unknown_loss_hours) <= 0.01 * sum(available_hours + unavailable_hours)
            THEN sum(greatest(potential_kwh, energy_kwh))
        END AS potential_kwh
    FROM availability
    GROUP BY year
),
losses AS (
    SELECT year(month) AS year, cause, sum(hours) AS hours, sum(lost_kwh) AS lost_kwh
    FROM energy_loss
    GROUP BY year, cause
)
SELECT
    year,
    cause,
    hours,
    lost_kwh / 1000 AS lost_mwh,
    100 * lost_kwh / nullif(potential_kwh, 0) AS potential_pct
FROM losses
JOIN potential USING (year)
ORDER BY year, lost_mwh DESC NULLS LAST;
