-- How did the farm do each month? A farm's ratio comes from sums: a mean of ratios is wrong.
SELECT
    month,
    sum(energy_kwh) / 1000 AS energy_mwh,
    sum(lost_kwh) / 1000 AS lost_mwh,
    sum(energy_kwh) / sum(rated_power_kw * period_hours) AS capacity_factor,
    sum(available_hours) / nullif(sum(available_hours + unavailable_hours), 0) AS time_availability,
    -- Unknown if over 1 % of the time has an unknown loss. greatest() skips a NULL potential.
    CASE
        WHEN sum(unknown_loss_hours) <= 0.01 * sum(available_hours + unavailable_hours)
            AND sum(greatest(potential_kwh, energy_kwh)) > 0
        THEN greatest(sum(energy_kwh), 0) / sum(greatest(potential_kwh, energy_kwh))
    END AS production_availability,
    sum(covered_hours) / sum(period_hours) AS coverage
FROM availability
JOIN turbines USING (site, turbine)
GROUP BY month
ORDER BY month;
