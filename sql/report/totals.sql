-- The farm from $first to $month. Ratios are made from sums, never averaged.
SELECT
    count(*) AS turbine_months,
    sum(energy_kwh) AS energy_kwh,
    sum(lost_kwh) AS lost_kwh,
    sum(lost_value) AS lost_value,
    sum(unknown_loss_hours) AS unknown_loss_hours,
    sum(energy_kwh) / nullif(sum(rated_power_kw * period_hours), 0) AS capacity_factor,
    sum(available_hours) / nullif(sum(available_hours + unavailable_hours), 0) AS time_availability,
    CASE WHEN sum(potential_kwh) > 0 THEN greatest(sum(energy_kwh), 0) / sum(potential_kwh) END
        AS production_availability,
    sum(covered_hours) / nullif(sum(period_hours), 0) AS coverage
FROM availability
LEFT JOIN turbines USING (turbine)
WHERE month BETWEEN $first AND $month;
