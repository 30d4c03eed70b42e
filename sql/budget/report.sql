-- What the report shows of the budget analysis.

-- name: month
FROM budget_variance WHERE month = $month ORDER BY position;

-- name: steps
-- From $first to $month. Wind is called the remainder if it is that in any of those months.
SELECT step, max(basis) FILTER (basis = 'remainder') AS basis, sum(energy_kwh) AS energy_kwh
FROM budget_variance
WHERE month BETWEEN $first AND $month
GROUP BY step, position
ORDER BY position;

-- name: energy
FROM farm_energy WHERE month = $month;

-- name: yield
-- It is fitted on all months, so an earlier month's report leaves it out.
FROM long_term_yield WHERE $is_latest;

-- name: fits
FROM yield_fits ORDER BY product;

-- name: points
SELECT product, month, wind_ms, gross_30_days_kwh, fitted_kwh FROM yield_months
WHERE $is_latest
ORDER BY product, wind_ms;
